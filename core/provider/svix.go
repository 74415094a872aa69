package provider

import "github.com/hookvet/hookvet/core"

// Svix verifies webhooks sent through Svix; see [StandardWebhooks].
func Svix(secrets ...string) core.Provider {
	return core.NewProvider(standard("svix", standardSecret, "Svix", "Webhook"), secrets...)
}
