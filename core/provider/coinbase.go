package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Coinbase verifies Coinbase Commerce webhooks with the shared secret.
func Coinbase(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "coinbase",
		Signature: scheme.Header("X-CC-Webhook-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Field("event.id"),
		Type:      scheme.Field("event.type"),
		RetrySpan: 3 * day,
	}, secrets...)
}
