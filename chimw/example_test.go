package chimw_test

import (
	"fmt"
	"net/http/httptest"

	"github.com/go-chi/chi/v5"

	"github.com/hookvet/hookvet/chimw"
	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
)

func ExampleVerify() {
	klogs := provider.Klogs("fake-secret")
	r := chi.NewRouter()
	r.With(chimw.Verify(klogs)).Post("/webhooks/klogs/{type}/{id}", chimw.Ack)

	reply := httptest.NewRecorder()
	r.ServeHTTP(reply, hooktest.NewRequest(klogs, "/webhooks/klogs/recurring/7", nil))
	fmt.Println(reply.Code, reply.Body)
	// Output: 200 {"success":true}
}
