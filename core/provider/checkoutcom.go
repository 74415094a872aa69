package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// CheckoutCom verifies Checkout.com's webhooks with the workflow's signature key.
func CheckoutCom(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "checkoutcom",
		Signature: scheme.Header("Cko-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Field("id"),
		Type:      scheme.Field("type"),
		RetrySpan: 30 * time.Hour,
	}, secrets...)
}
