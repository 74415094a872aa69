package scheme_test

import (
	"fmt"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/scheme"
)

// A sender that writes "Acme-Signature: ts=<milliseconds>,sig=<base64>", signing
// the timestamp, a colon and the body.
func Example() {
	ts := scheme.Item("Acme-Signature", "ts")
	acme := scheme.Scheme{
		Name:      "acme",
		Signature: scheme.Item("Acme-Signature", "sig"),
		Algorithm: scheme.HMACSHA512,
		Encoding:  scheme.Base64,
		Signs:     []scheme.Value{ts, scheme.Text(":"), scheme.Body()},
		Timestamp: ts,
		Unit:      scheme.Milliseconds,
		ID:        scheme.Field("event.id"),
		Type:      scheme.Field("event.kind"),
	}
	p := core.NewProvider(acme, "fake-secret")

	ev := hooktest.NewEvent(p, []byte(`{"event":{"id":"7","kind":"paid"}}`))
	fmt.Println(ev.Provider(), ev.ID(), ev.Type())
	// Output: acme 7 paid
}
