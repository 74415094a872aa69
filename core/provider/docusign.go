package provider

import (
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// DocuSign verifies DocuSign Connect's deliveries with any of the HMAC keys.
func DocuSign(secrets ...string) core.Provider {
	return core.NewProvider(scheme.Scheme{
		Name:      "docusign",
		Signature: scheme.NumberedHeaders("X-DocuSign-Signature-"),
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{scheme.Body()},
		Type:      scheme.Field("event"),
		RetrySpan: 15 * day,
		Identity:  []scheme.Value{digestWithout("retryCount")},
		MaxBody:   largeBody,
	}, secrets...)
}
