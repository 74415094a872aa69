package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Mollie verifies Mollie's next-generation webhooks with the signing secret.
// Classic ones are unsigned, and need a route of their own.
func Mollie(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "mollie",
		Signature: scheme.Any(scheme.Item("X-Mollie-Signature", "sha256"), scheme.Header("X-Mollie-Signature")),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Field("id"),
		Type:      scheme.Field("type"),
		RetrySpan: 26 * time.Hour,
	}, secrets...)
}
