package provider

import (
	"strings"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// GitLab verifies GitLab's webhooks. A secret that starts with whsec_ is a
// signing token, which is the better choice. Any other is a secret token, which
// the request carries in the clear and which signs nothing.
func GitLab(secrets ...string) core.Provider {
	id, ts, dot := scheme.Header("Webhook-Id"), scheme.Header("Webhook-Timestamp"), scheme.Text(".")
	return core.NewProvider(scheme.Scheme{
		Name:     "gitlab",
		Encoding: scheme.Base64,
		Type:     scheme.Header("X-Gitlab-Event"),
		MaxBody:  largeBody,
		Variants: []scheme.Variant{{
			Name:      "signing token",
			Key:       scheme.Key{Decode: gitLabSigningToken},
			Signature: scheme.Versioned("Webhook-Signature", "v1"),
			Signs:     []scheme.Value{id, dot, ts, dot, scheme.Body()},
			Timestamp: ts,
			ID:        id,
		}, {
			Name:      "secret token",
			Key:       scheme.Key{Decode: gitLabSecretToken},
			Signature: scheme.Header("X-Gitlab-Token"),
			Algorithm: scheme.Token,
			ID:        scheme.First(id, scheme.Header("Idempotency-Key")),
		}},
	}, secrets...)
}

func gitLabSigningToken(secret string) ([][]byte, error) {
	if !isGitLabSigningToken(secret) {
		return nil, nil
	}
	return standardSecret(secret)
}

func gitLabSecretToken(secret string) ([][]byte, error) {
	if isGitLabSigningToken(secret) {
		return nil, nil
	}
	return [][]byte{[]byte(secret)}, nil
}

func isGitLabSigningToken(secret string) bool {
	return strings.HasPrefix(strings.TrimPrefix(secret, "v1,"), "whsec_")
}
