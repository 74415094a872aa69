package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Typeform verifies Typeform's webhooks with the webhook's secret.
func Typeform(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "typeform",
		Signature: scheme.Item("Typeform-Signature", "sha256"),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Field("event_id"),
		Type:      scheme.Field("event_type"),
		RetrySpan: 10 * time.Hour,
	}, secrets...)
}
