package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Square verifies Square's webhooks with the signature key. The URL is signed,
// so behind a proxy set core.WithPublicURL.
func Square(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "square",
		Signature: scheme.Header("X-Square-Hmacsha256-Signature"),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{scheme.URL(), scheme.Body()},
		ID:        scheme.Field("event_id"),
		Type:      scheme.Field("type"),
		RetrySpan: 3 * day,
		Variants:  jsonAfterURL,
	}, secrets...)
}
