package nethttp_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/nethttp"
)

func ExampleVerify() {
	stripe := provider.Stripe("whsec_fake")
	mux := http.NewServeMux()
	mux.Handle("POST /webhooks/stripe", nethttp.Verify(stripe)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Println(nethttp.Event(r).Type())
		nethttp.Ack(w, r)
	})))

	mux.ServeHTTP(httptest.NewRecorder(), hooktest.NewRequest(stripe, "/webhooks/stripe", nil))
	// Output: payment_intent.succeeded
}
