package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Mux verifies Mux's webhooks with the signing secret.
func Mux(secrets ...string) core.Provider {
	t := scheme.Item("Mux-Signature", "t")
	return core.NewProvider(scheme.Scheme{
		Name:      "mux",
		Signature: scheme.Item("Mux-Signature", "v1"),
		Signs:     []scheme.Value{t, scheme.Text("."), scheme.Body()},
		Timestamp: t,
		ID:        scheme.Field("id"),
		Type:      scheme.Field("type"),
		RetrySpan: day,
	}, secrets...)
}
