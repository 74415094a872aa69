package provider

import (
	"slices"
	"strings"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// MercadoPago verifies Mercado Pago's notifications with the webhook secret.
//
// The body is not signed. Take the resource's id from Event.Query().Get("data.id"),
// and fetch the resource from their API.
func MercadoPago(secrets ...string) core.Provider {
	resource, ts := scheme.Query("data.id"), scheme.Item("X-Signature", "ts")
	return core.NewProvider(scheme.Scheme{
		Name:      "mercadopago",
		Signature: scheme.Item("X-Signature", "v1"),
		Signs: []scheme.Value{
			scheme.Labelled("id:", scheme.Respelled(resource, asSentOrLowerCase)),
			scheme.Labelled("request-id:", scheme.Header("X-Request-Id")),
			scheme.Labelled("ts:", ts),
			scheme.Text(""), // the text ends with a separator
		},
		Separator: ";",
		Timestamp: ts,
		Unit:      scheme.SecondsOrMilliseconds,
		Tolerance: scheme.NoDefaultTolerance,
		ID:        scheme.Field("id"),
		Type:      scheme.Field("type"),
		RetrySpan: 7 * day,
		Variants: []scheme.Variant{{
			Name: "a body whose data.id is the query's",
			When: func(r scheme.Request) bool { return agree(r, resource, scheme.Field("data.id")) },
		}},
	}, secrets...)
}

// asSentOrLowerCase follows both the SDK and the documentation, which disagree.
func asSentOrLowerCase(id string) []string { return slices.Compact([]string{id, strings.ToLower(id)}) }
