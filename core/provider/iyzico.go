package provider

import (
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Iyzico verifies iyzico's direct and hosted-page notifications with the API
// secret key. No amount and no time is signed. For subscriptions too, use
// [IyzicoMerchant].
func Iyzico(secrets ...string) core.Provider { return IyzicoMerchant("", secrets...) }

// IyzicoMerchant is like [Iyzico], and also verifies subscription notifications,
// whose signature covers a merchant id that they do not carry.
func IyzicoMerchant(merchantID string, secrets ...string) core.Provider {
	secret, eventType := scheme.Secret(), scheme.Field("iyziEventType")
	conversation, status := scheme.Field("paymentConversationId"), scheme.Field("status")
	subscription, token := scheme.Field("subscriptionReferenceCode"), scheme.Field("token")
	directID, hostedID := scheme.Field("paymentId"), scheme.Field("iyziPaymentId")
	return core.NewProvider(scheme.Scheme{
		Name:      "iyzico",
		Signature: scheme.Header("X-IYZ-SIGNATURE-V3"),
		ID:        scheme.Field("iyziReferenceCode"),
		Type:      eventType,
		RetrySpan: time.Hour,
		Variants: []scheme.Variant{{
			Name: "subscription",
			When: has(subscription),
			Signs: []scheme.Value{
				scheme.Setting("merchant_id", merchantID), secret, eventType,
				subscription, scheme.Field("orderReferenceCode"), scheme.Field("customerReferenceCode"),
			},
		}, {
			Name: "hosted page",
			// With nothing between the values, a direct notification could be
			// recut as this one, leaving its paymentId free to forge.
			When:  func(r scheme.Request) bool { return r.Has(token) && agree(r, directID, hostedID) },
			Signs: []scheme.Value{secret, eventType, hostedID, token, conversation, status},
		}, {
			Name:  "direct",
			Signs: []scheme.Value{secret, eventType, directID, conversation, status},
		}},
	}, secrets...)
}
