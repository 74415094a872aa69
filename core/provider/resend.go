package provider

import "github.com/hookvet/hookvet/core"

// Resend verifies Resend's webhooks with the signing secret; see [StandardWebhooks].
func Resend(secrets ...string) core.Provider {
	return core.NewProvider(standard("resend", standardSecret, "Svix", "Webhook"), secrets...)
}
