package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Linear verifies Linear's webhooks with the signing secret.
func Linear(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "linear",
		Signature: scheme.Header("Linear-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Header("Linear-Delivery"),
		Type:      scheme.Field("type"),
		RetrySpan: 8 * time.Hour,
		Timestamp: scheme.Field("webhookTimestamp"),
		Unit:      scheme.Milliseconds,
	}, secrets...)
}
