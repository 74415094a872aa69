package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// GitHub verifies GitHub's deliveries, JSON or form-encoded, with the webhook's
// secret. Their id and type are not signed; see core.BodyDigest.
func GitHub(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "github",
		Signature: scheme.Item("X-Hub-Signature-256", "sha256"),
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Header("X-GitHub-Delivery"),
		Type:      scheme.Header("X-GitHub-Event"),
		Distinct:  []scheme.Value{scheme.Header("X-GitHub-Delivery")},
		MaxBody:   largeBody,
	}, secrets...)
}
