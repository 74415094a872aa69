package provider

import (
	"strings"
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Klogs verifies Klogs' card storage webhooks with the webhook secret. Decode
// them into a [KlogsCardStored].
//
// Klogs appends /{type}/{id} to your URL. Route parameters of those names
// become the event's type and id, neither of which is signed.
func Klogs(secrets ...string) core.Provider {
	return core.NewProvider(klogs("ownerId,cardId,tenantId,timestamp", "cardId,tenantId,timestamp"), secrets...)
}

// KlogsFields is like [Klogs], for deliveries whose hashFields is another
// comma-separated list. The request never gets to choose: if it could, signed
// values could be moved under other names.
func KlogsFields(hashFields string, secrets ...string) core.Provider {
	if hashFields == "" {
		return Klogs(secrets...)
	}
	return core.NewProvider(klogs(hashFields), secrets...)
}

func klogs(lists ...string) scheme.Scheme {
	s := scheme.Scheme{
		Name:      "klogs",
		Signature: scheme.First(scheme.Field("hash"), scheme.Header("X-Webhook-Signature")),
		Separator: "|",
		Unit:      scheme.Milliseconds,
		ID:        scheme.Param("id"),
		Type:      scheme.Param("type"),
		RetrySpan: 8 * time.Hour,
		Ack:       jsonReply(`{"success":true}`),
	}
	for _, list := range lists {
		v := scheme.Variant{Name: "hashFields " + list, FieldList: scheme.Field("hashFields")}
		for name := range strings.SplitSeq(strings.ReplaceAll(list, " ", ""), ",") {
			if v.Signs = append(v.Signs, scheme.Field(name)); name == "timestamp" {
				v.Timestamp = scheme.Field(name)
			}
		}
		s.Variants = append(s.Variants, v)
	}
	return s
}

// A KlogsCardStored is the body of a Klogs card storage delivery.
type KlogsCardStored struct {
	// OwnerID may be empty. Check Event.Signed("ownerId") before relying on it.
	OwnerID   string `json:"ownerId"`
	CardID    string `json:"cardId"`
	TenantID  string `json:"tenantId"`
	Timestamp int64  `json:"timestamp"` // Unix milliseconds
}
