package provider

import "github.com/hookvet/hookvet/core"

// Clerk verifies Clerk's webhooks with the signing secret; see [StandardWebhooks].
func Clerk(secrets ...string) core.Provider {
	return core.NewProvider(standard("clerk", standardSecret, "Svix", "Webhook"), secrets...)
}
