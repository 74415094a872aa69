package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Paystack verifies Paystack's webhooks with the account's API secret key.
func Paystack(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "paystack",
		Signature: scheme.Header("X-Paystack-Signature"),
		Algorithm: scheme.HMACSHA512,
		Signs:     []scheme.Value{scheme.Body()},
		Type:      scheme.Field("event"),
		RetrySpan: 3*day + time.Hour,
	}, secrets...)
}
