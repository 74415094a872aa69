package provider

import (
	"strings"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Craftgate verifies Craftgate's webhooks with the merchant hook key, not the API
// secret. Only eventType, eventTimestamp, status and payloadId are signed.
func Craftgate(secrets ...string) core.Provider {
	eventType, at := scheme.Field("eventType"), scheme.Field("eventTimestamp")
	status, payload := scheme.Field("status"), scheme.Field("payloadId")
	return core.NewProvider(scheme.Scheme{
		Name:      "craftgate",
		Signature: scheme.Header("X-Cg-Signature-V1"),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{eventType, at, status, payload},
		Timestamp: at,
		Unit:      scheme.SecondsOrMilliseconds,
		Tolerance: scheme.NoDefaultTolerance,
		Type:      eventType,
		Variants: []scheme.Variant{{
			Name: "a type and a status that are whole words",
			When: func(r scheme.Request) bool {
				const digits = "0123456789"
				before, after := r.Get(eventType), r.Get(status)
				return strings.TrimRight(before, digits) == before && strings.TrimLeft(after, digits) == after &&
					endsCleanly(r, status, payload, "SUCCESS", "FAILURE")
			},
		}},
	}, secrets...)
}
