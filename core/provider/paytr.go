package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// PayTR verifies PayTR's callbacks with the merchant salt and the merchant key.
// The type is the payment's status. PayTR retries until the reply is exactly
// OK, which Ack sends. The currency and payment_amount are not signed.
func PayTR(merchantSalt string, merchantKeys ...string) core.Provider {
	order, link, status := scheme.Form("merchant_oid"), scheme.Form("callback_id"), scheme.Form("status")
	signs := []scheme.Value{order, scheme.Setting("merchant_salt", merchantSalt), status, scheme.Form("total_amount")}
	return core.NewProvider(scheme.Scheme{
		Name:      "paytr",
		Signature: scheme.Form("hash"),
		Encoding:  scheme.Base64,
		ID:        order,
		Type:      status,
		Ack:       scheme.Reply{Body: "OK"},
		Variants: []scheme.Variant{{
			Name:  "payment link",
			When:  has(link),
			Signs: append([]scheme.Value{link}, signs...),
			// Characters can move between the two, so only their sum is certain.
			Identity: scheme.Join(link, order),
		}, {
			Name:  "payment",
			Signs: signs,
		}},
	}, merchantKeys...)
}
