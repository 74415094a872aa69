package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Sentry verifies Sentry's integration webhooks with the client secret. The type
// reads like "issue.created", and its first half is not signed.
func Sentry(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "sentry",
		Signature: scheme.Header("Sentry-Hook-Signature"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Header("Request-ID"),
		Type:      scheme.Join(scheme.Header("Sentry-Hook-Resource"), scheme.Labelled(".", scheme.Field("action"))),
	}, secrets...)
}
