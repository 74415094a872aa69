package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Calendly verifies Calendly's webhooks with the signing key.
func Calendly(secrets ...string) core.Provider {
	t := scheme.Item("Calendly-Webhook-Signature", "t")
	return core.NewProvider(scheme.Scheme{
		Name:      "calendly",
		Signature: scheme.Item("Calendly-Webhook-Signature", "v1"),
		Signs:     []scheme.Value{t, scheme.Text("."), scheme.Body()},
		Timestamp: t,
		Type:      scheme.Field("event"),
	}, secrets...)
}
