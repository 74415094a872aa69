package core_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
)

// Verify needs no router. With a clock, it can check a request as of the time
// when it arrived.
func ExampleVerifier_Verify() {
	received := time.Unix(1700000000, 0)
	v, err := core.New(provider.Stripe("whsec_fake"), core.WithClock(func() time.Time { return received }))
	if err != nil {
		log.Fatal(err)
	}
	req := core.Request{
		Header: http.Header{"Stripe-Signature": {"t=1700000000,v1=396b664e6bb01a6ae9d10af7fd8ab31bd7d9af43b432ddce89840ff4d8efc0be"}},
		Body:   []byte(`{"id":"evt_1","type":"invoice.paid"}`),
	}
	ev, err := v.Verify(context.Background(), req)
	fmt.Println(ev.ID(), ev.Type(), err)

	received = received.Add(time.Hour)
	_, err = v.Verify(context.Background(), req)
	fmt.Println(errors.Is(err, core.ErrStaleTimestamp))
	// Output:
	// evt_1 invoice.paid <nil>
	// true
}

func ExampleEvent_Signed() {
	ev := hooktest.NewEvent(provider.MVPay("fake-key"), []byte(`{"processID":"P1","amount":250.50,"status":"success"}`))
	var callback provider.MVPayCallback
	if err := ev.Decode(&callback); err != nil {
		log.Fatal(err)
	}
	fmt.Println(callback.Amount, ev.Signed("amount"))
	fmt.Println(callback.Status, ev.Signed("status"))
	// Output:
	// 250.50 true
	// success false
}
