package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Shopify verifies Shopify's deliveries with the app's client secret or, for
// webhooks made in a store's Notifications settings, the key shown there. Their
// id, topic and shop domain are not signed; see core.BodyDigest.
func Shopify(secrets ...string) core.Provider {
	id := scheme.First(scheme.Header("X-Shopify-Webhook-Id"), scheme.Header("Shopify-Webhook-Id"))
	eventsType := scheme.Join(scheme.Header("Shopify-Topic"), scheme.Labelled("/", scheme.Header("Shopify-Action")))
	return core.NewProvider(scheme.Scheme{
		Name:      "shopify",
		Signature: scheme.Any(scheme.Header("X-Shopify-Hmac-Sha256"), scheme.Header("Shopify-Hmac-Sha256")),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{scheme.Body()},
		ID:        id,
		Type:      scheme.First(scheme.Header("X-Shopify-Topic"), eventsType),
		Distinct:  []scheme.Value{id},
		RetrySpan: 4 * time.Hour,
	}, secrets...)
}
