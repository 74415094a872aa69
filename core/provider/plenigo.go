package provider

import (
	"encoding/json"
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Plenigo verifies plenigo (Frisbii Media) callbacks with the callback's secret.
// Decode them into a [PlenigoCallback]. The type reads like "ORDER.CREATION".
// There is no event id: entityId recurs in separate events.
func Plenigo(secrets ...string) core.Provider {
	t := scheme.Item("Plenigo-Signature", "t")
	return core.NewProvider(scheme.Scheme{
		Name:      "plenigo",
		Signature: scheme.Item("Plenigo-Signature", "s"),
		Signs:     []scheme.Value{t, scheme.Text("."), scheme.Body()},
		Timestamp: t,
		Type:      scheme.Join(scheme.Field("entityType"), scheme.Text("."), scheme.Field("callbackType")),
		RetrySpan: 31 * time.Hour,
	}, secrets...)
}

// A PlenigoCallback is the body of a plenigo delivery.
type PlenigoCallback struct {
	EntityType   string `json:"entityType"`   // CUSTOMER, ORDER, SUBSCRIPTION, INVOICE, ...
	CallbackType string `json:"callbackType"` // CREATION, CHANGE, DELETION, CANCELLATION, ...
	EntityID     string `json:"entityId"`
	// Entity depends on EntityType and on the X-Plenigo-Api-Version header; see
	// [PlenigoOrder]. A customer's deletion has none.
	Entity json.RawMessage `json:"entity,omitempty"`
}

// A PlenigoOrder is the core of the Entity in an ORDER callback.
type PlenigoOrder struct {
	OrderID int64 `json:"orderId"`
	// AccumulatedPrice keeps the digits that were sent.
	AccumulatedPrice json.Number `json:"accumulatedPrice,omitempty"`
	Currency         string      `json:"currency"`
}
