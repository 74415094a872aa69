package provider

import (
	"strings"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// WooCommerce verifies WooCommerce's webhooks with the secret as it was typed,
// and answers its unsigned ping. The topic is not signed.
func WooCommerce(secrets ...string) core.Provider {
	signature, topic := scheme.Header("X-WC-Webhook-Signature"), scheme.Header("X-WC-Webhook-Topic")
	return core.NewProvider(scheme.Scheme{
		Name:      "woocommerce",
		Signature: signature,
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{scheme.Body()},
		Type:      topic,
		// A deletion's body is only an id. The delivery id alone would not do:
		// events that are sent in the same second share it.
		Distinct: []scheme.Value{topic, scheme.Header("X-WC-Webhook-Delivery-ID")},
		Handshakes: []scheme.Handshake{{
			Unsigned: true,
			When:     func(r scheme.Request) bool { return !r.Has(signature) && isWooCommercePing(r.Get(scheme.Body())) },
		}},
	}, secrets...)
}

func isWooCommercePing(body string) bool {
	id, ok := strings.CutPrefix(body, "webhook_id=")
	return ok && id != "" && strings.Trim(id, "0123456789") == ""
}
