package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// WorkOS verifies WorkOS' webhooks with the endpoint's secret.
func WorkOS(secrets ...string) core.Provider {
	t := scheme.Item("WorkOS-Signature", "t")
	return core.NewProvider(scheme.Scheme{
		Name:      "workos",
		Signature: scheme.Item("WorkOS-Signature", "v1"),
		Signs:     []scheme.Value{t, scheme.Text("."), scheme.Body()},
		Timestamp: t,
		Unit:      scheme.Milliseconds,
		ID:        scheme.Field("id"),
		Type:      scheme.Field("event"),
		RetrySpan: 3 * day,
	}, secrets...)
}
