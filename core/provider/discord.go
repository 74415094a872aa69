package provider

import (
	"net/http"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Discord verifies Discord's interactions and webhook events with the
// application's public key, in hex, and answers the pings of both. Ack suits
// webhook events; an interaction needs an answer from your handler.
func Discord(publicKeys ...string) core.Provider {
	ts, kind := scheme.Header("X-Signature-Timestamp"), scheme.Field("type")
	return core.NewProvider(scheme.Scheme{
		Name:      "discord",
		Signature: scheme.Header("X-Signature-Ed25519"),
		Algorithm: scheme.Ed25519,
		Key:       scheme.HexKey(),
		Signs:     []scheme.Value{ts, scheme.Body()},
		Timestamp: ts,
		ID:        scheme.Field("id"),
		Type:      scheme.First(scheme.Field("event.type"), kind),
		Ack:       scheme.Reply{Status: http.StatusNoContent},
		Handshakes: []scheme.Handshake{{
			When:   is(kind, "0"),
			Answer: answer(scheme.Reply{Status: http.StatusNoContent, ContentType: "application/json"}),
		}, {
			// Type 1 is a ping among interactions, but a real webhook event.
			When:   func(r scheme.Request) bool { return r.Get(kind) == "1" && !r.Has(scheme.Field("event")) },
			Answer: answer(jsonReply(`{"type":1}`)),
		}},
	}, publicKeys...)
}
