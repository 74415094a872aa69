package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Craftgate verifies Craftgate's webhooks with the merchant hook key, not the API
// secret. Only eventType, eventTimestamp, status and payloadId are signed.
func Craftgate(secrets ...string) core.Provider {
	eventType, at := scheme.Field("eventType"), scheme.Field("eventTimestamp")
	return core.NewProvider(scheme.Scheme{
		Name:      "craftgate",
		Signature: scheme.Header("X-Cg-Signature-V1"),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{eventType, at, scheme.Field("status"), scheme.Field("payloadId")},
		Timestamp: at,
		Unit:      scheme.SecondsOrMilliseconds,
		Tolerance: scheme.OnRequest,
		Type:      eventType,
	}, secrets...)
}
