package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Paddle verifies Paddle Billing's webhooks with the destination's secret key.
func Paddle(secrets ...string) core.Provider {
	ts := scheme.SeparatedItem("Paddle-Signature", ';', "ts")
	return core.NewProvider(scheme.Scheme{
		Name:      "paddle",
		Signature: scheme.SeparatedItem("Paddle-Signature", ';', "h1"),
		Signs:     []scheme.Value{ts, scheme.Text(":"), scheme.Body()},
		Timestamp: ts,
		ID:        scheme.Field("event_id"),
		Type:      scheme.Field("event_type"),
		RetrySpan: 3 * day,
	}, secrets...)
}
