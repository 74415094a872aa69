package provider

import (
	"cmp"
	"strings"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
	"github.com/hookvet/hookvet/internal/wire"
)

// Twilio verifies Twilio's form, JSON and GET requests with the auth token or a
// shared key. The URL is signed, so behind a proxy set core.WithPublicURL.
func Twilio(secrets ...string) core.Provider {
	url, digest := scheme.Respelled(scheme.URL(), withAndWithoutPort), scheme.Query("bodySHA256")
	named := scheme.Item("X-Twilio-Webhooks-Signature-Settings", "algorithm")
	// Nothing parts the URL from the form. Moved into the URL, a message's own
	// text could pose as bodySHA256, but it would bring this field along.
	holdsForm := func(r scheme.Request) bool { return strings.Contains(r.Get(scheme.URL()), "AccountSidAC") }
	variants := func(name string, algorithm scheme.Algorithm) []scheme.Variant {
		uses := func(r scheme.Request) bool { return cmp.Or(r.Get(named), "HMAC_SHA1") == name && !holdsForm(r) }
		return []scheme.Variant{{
			Name: name + " with bodySHA256", Algorithm: algorithm,
			When:  func(r scheme.Request) bool { return uses(r) && (r.IsJSON() || r.Has(digest)) },
			Signs: []scheme.Value{url}, BodySHA256: digest,
		}, {
			Name: name + " over a form", Algorithm: algorithm,
			When:  uses,
			Signs: []scheme.Value{url, scheme.SortedForm()},
		}}
	}
	token := scheme.Header("I-Twilio-Idempotency-Token")
	return core.NewProvider(scheme.Scheme{
		Name:      "twilio",
		Signature: scheme.Header("X-Twilio-Signature"),
		Encoding:  scheme.Base64,
		ID:        token,
		// A caller who presses the same key twice makes the same request twice.
		Distinct: []scheme.Value{token},
		Ack:      scheme.Reply{ContentType: "text/xml", Body: "<Response/>"},
		Variants: append(variants("HMAC_SHA1", scheme.HMACSHA1), variants("HMAC_SHA256", scheme.HMACSHA256)...),
	}, secrets...)
}

// withAndWithoutPort is needed because Twilio signs the port only sometimes.
func withAndWithoutPort(url string) []string {
	protocol, host, target := wire.SplitURL(url)
	if colon := strings.LastIndexByte(host, ':'); colon > strings.LastIndexByte(host, ']') {
		host = host[:colon]
	} else if protocol == "http" {
		host += ":80"
	} else {
		host += ":443"
	}
	return []string{url, wire.JoinURL(protocol, host, target)}
}
