package provider

import "github.com/hookvet/hookvet/core"

// Replicate verifies Replicate's webhooks with the signing secret; see [StandardWebhooks].
func Replicate(secrets ...string) core.Provider {
	return core.NewProvider(standard("replicate", standardSecret, "Webhook", "Svix"), secrets...)
}
