package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Razorpay verifies Razorpay's webhooks with the webhook secret, not the API
// secret. Retries keep the secret they began with, so keep an old one for a day.
func Razorpay(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "razorpay",
		Signature: scheme.Header("X-Razorpay-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Header("X-Razorpay-Event-Id"),
		Type:      scheme.Field("event"),
		RetrySpan: day,
	}, secrets...)
}
