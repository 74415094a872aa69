package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// LemonSqueezy verifies Lemon Squeezy's webhooks with the signing secret. Only a
// 200 counts as received.
func LemonSqueezy(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "lemonsqueezy",
		Signature: scheme.Header("X-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		Type:      scheme.Field("meta.event_name"),
	}, secrets...)
}
