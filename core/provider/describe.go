package provider

import (
	"strings"
	"time"

	"github.com/hookvet/hookvet/internal/engine"
)

// Info describes a provider, and is worked out from its declaration. Its
// strings are for people to read: their wording may change.
type Info struct {
	Name string
	// AliasOf names the provider whose scheme this one shares, if any.
	AliasOf string
	// Param is the name of its [Lookup] parameter, if it has one.
	Param string
	// Tolerance is the default age limit, or zero if age is not checked by default.
	Tolerance time.Duration
	// RetrySpan is how long the sender retries, or zero if that is brief or unknown.
	RetrySpan time.Duration
	// SignsURL reports whether the URL is signed.
	SignsURL bool
	// TokenOnly reports that requests carry the secret itself, and no signature.
	TokenOnly bool
	// ExactStatus and ExactBody report that the sender counts a delivery as
	// failed unless the reply has the status, or the body, of Event.Ack.
	ExactStatus, ExactBody bool

	// Signature is where the signature is, Algorithm how it is made, and Signs
	// what it covers.
	Signature, Algorithm, Signs string
	// ID, Type and DuplicateKey say where each of those comes from.
	ID, Type, DuplicateKey string
	// Replay says what someone who has captured a request can do with it.
	Replay string
	// Evidence is what the declaration rests on.
	Evidence string
}

// Describe returns the facts about a provider that [Lookup] knows.
func Describe(name string) (Info, error) {
	e, err := find(name)
	if err != nil {
		return Info{}, err
	}
	p := e.build("")
	s, _, err := engine.Provider(p).Open()
	if err != nil { // it cannot do without its parameter
		if s, _, err = engine.Provider(e.build("placeholder")).Open(); err != nil {
			return Info{}, err
		}
	}
	d := s.Describe()
	either := func(list []string) string { return strings.Join(list, "; or ") }
	return Info{
		Name: s.Name, AliasOf: e.aliasOf, Param: e.param, Evidence: e.evidence,
		ExactStatus: e.exactStatus, ExactBody: e.exactBody,
		Tolerance: s.Tolerance, RetrySpan: s.RetrySpan, SignsURL: s.SignsURL, TokenOnly: d.TokenOnly,
		Signature: either(d.Signature), Algorithm: either(d.Algorithm), Signs: either(d.Signs),
		ID: either(d.ID), Type: either(d.Type), DuplicateKey: either(d.Key), Replay: replay(s, d),
	}, nil
}

func replay(s *engine.Scheme, d engine.Description) string {
	const exposed = "the request holds the secret"
	if d.TokenOnly {
		return "yes, and forged too: " + exposed
	}
	text := "at any time"
	if s.Tolerance > 0 {
		text = "for " + strings.Replace(strings.TrimSuffix(s.Tolerance.String(), "0s"), "h0m", "h", 1)
	} else if s.HasTimestamp {
		text += ", unless WithTolerance is set"
	}
	if s.Repeats || d.UnsignedKey {
		text += "; WithDedupe does not stop it"
	}
	if len(s.TokenHeaders) > 0 {
		text += "; with a plain token, " + exposed
	}
	return text
}
