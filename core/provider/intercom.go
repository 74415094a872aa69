package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Intercom verifies Intercom's notifications with the app's client secret. Its
// ping reaches the handler, with the type "ping".
func Intercom(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "intercom",
		Signature: scheme.Item("X-Hub-Signature", "sha1"),
		Algorithm: scheme.HMACSHA1,
		Signs:     []scheme.Value{scheme.Body()},
		ID:        scheme.Field("id"),
		Type:      scheme.Field("topic"),
	}, secrets...)
}
