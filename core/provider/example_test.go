package provider_test

import (
	"fmt"
	"log"

	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
)

func ExamplePientegra() {
	// In a handler, the event comes from the adapter's Event function.
	ev := hooktest.NewEvent(provider.Pientegra("whsec_fake"), nil)

	var payload provider.PientegraEvent
	if err := ev.Decode(&payload); err != nil {
		log.Fatal(err)
	}
	fmt.Println(ev.Type(), payload.Intent.Amount, payload.Intent.Currency)
	// Output: intent.approved 125000 TRY
}

func ExampleLookup() {
	p, err := provider.Lookup("paytr", map[string]string{"merchant_salt": "fake-salt"}, "fake-key")
	fmt.Println(p, err)
	// Output: paytr <nil>
}
