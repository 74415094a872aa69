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
	amount := scheme.Form("total_amount")
	signs := []scheme.Value{order, scheme.Setting("merchant_salt", merchantSalt), status, amount}
	wellCut := func(r scheme.Request) bool { return endsCleanly(r, status, amount, "success", "failed") }
	return core.NewProvider(scheme.Scheme{
		Name:      "paytr",
		Signature: scheme.Form("hash"),
		Encoding:  scheme.Base64,
		ID:        order,
		Type:      status,
		Ack:       scheme.Reply{Body: "OK"},
		Variants: []scheme.Variant{{
			Name:  "payment link",
			When:  func(r scheme.Request) bool { return r.Has(link) && wellCut(r) },
			Signs: append([]scheme.Value{link}, signs...),
			// Characters can move between the two, so only their sum is certain.
			Identity: []scheme.Value{scheme.Join(link, order)},
		}, {
			Name:  "payment, its status a whole word",
			When:  wellCut,
			Signs: signs,
		}},
	}, merchantKeys...)
}
