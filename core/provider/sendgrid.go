package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// SendGrid verifies SendGrid's event batches with the verification key, in
// base64. The type is set only if every event in the batch shares it.
func SendGrid(publicKeys ...string) core.Provider {
	ts := scheme.Header("X-Twilio-Email-Event-Webhook-Timestamp")
	return core.NewProvider(scheme.Scheme{
		Name:      "sendgrid",
		Signature: scheme.Header("X-Twilio-Email-Event-Webhook-Signature"),
		Encoding:  scheme.Base64,
		Algorithm: scheme.ECDSASHA256,
		Key:       scheme.Base64Key(""),
		Signs:     []scheme.Value{ts, scheme.Body()},
		Timestamp: ts,
		Tolerance: scheme.NoDefaultTolerance,
		Type:      batchType("", "event"),
		Identity:  []scheme.Value{batchIDs("", "sg_event_id")},
		RetrySpan: day,
		// Or the timestamp's last digits could be passed off as the body's first.
		Variants: []scheme.Variant{{Name: "a JSON body", When: scheme.Request.IsJSON}},
	}, publicKeys...)
}
