package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Adyen verifies Adyen's standard and header-signed webhooks with the HMAC key,
// in hex. In a standard one, eight fields of each item are signed and nothing
// else; the id and type are the first item's.
func Adyen(secrets ...string) core.Provider {
	header, code, reference := scheme.Header("HmacSignature"), scheme.Field("eventCode"), scheme.Field("pspReference")
	account, success := scheme.Field("merchantAccountCode"), scheme.Field("success")
	return core.NewProvider(scheme.Scheme{
		Name:      "adyen",
		Encoding:  scheme.Base64,
		Key:       scheme.HexKey(),
		RetrySpan: 30 * day,
		Ack:       scheme.Reply{Body: "[accepted]"},
		Variants: []scheme.Variant{{
			Name:      "standard",
			When:      func(r scheme.Request) bool { return !r.Has(header) && r.Has(scheme.Field("notificationItems")) },
			Each:      "notificationItems.#.NotificationRequestItem",
			Signature: scheme.Field("additionalData.hmacSignature"),
			Signs: []scheme.Value{
				reference, scheme.Field("originalReference"), account,
				scheme.Free(scheme.Field("merchantReference")),
				scheme.Respelled(scheme.Field("amount.value"), emptyOrZero), scheme.Field("amount.currency"),
				code, success,
			},
			Separator: ":",
			ID:        scheme.Join(code, scheme.Text(":"), reference),
			Type:      code,
			// A report's reference is a file name, which accounts can share. A
			// success that follows a failure is news, not a duplicate.
			Identity: []scheme.Value{account, code, reference, success},
		}, {
			Name:      "JSON with an HmacSignature header",
			When:      scheme.Request.IsJSON,
			Signature: header,
			Signs:     []scheme.Value{scheme.Body()},
			Type:      scheme.Field("type"),
		}},
	}, secrets...)
}

// emptyOrZero covers both ways in which Adyen's SDKs sign a missing amount.
func emptyOrZero(amount string) []string {
	if amount == "" {
		return []string{"", "0"}
	}
	return []string{amount}
}
