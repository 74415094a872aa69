package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Bitbucket verifies Bitbucket Cloud and Data Center webhooks with the
// webhook's secret. Their id and type are not signed; see core.BodyDigest.
func Bitbucket(secrets ...string) core.Provider {
	id := scheme.First(scheme.Header("X-Request-UUID"), scheme.Header("X-Request-Id"))
	return core.NewProvider(scheme.Scheme{
		Name:      "bitbucket",
		Signature: scheme.Item("X-Hub-Signature", "sha256"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        id,
		Type:      scheme.Header("X-Event-Key"),
		Distinct:  []scheme.Value{id},
	}, secrets...)
}
