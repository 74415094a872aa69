package inbox_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"path/filepath"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/inbox"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/nethttp"
)

func ExampleOpen() {
	dir, err := os.MkdirTemp("", "inbox")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	ctx, worked := context.Background(), make(chan string)
	in, err := inbox.Open(ctx, filepath.Join(dir, "webhooks.db"), func(_ context.Context, ev *core.Event) error {
		worked <- ev.Type()
		return nil
	})
	if err != nil {
		log.Print(err)
		return
	}
	defer in.Close(ctx)

	p := provider.Stripe("whsec_fake")
	reply := httptest.NewRecorder()
	nethttp.Verify(p)(nethttp.Enqueue(in)).ServeHTTP(reply, hooktest.NewRequest(p, "/", nil))
	fmt.Println(reply.Code, <-worked)
	// Output: 200 payment_intent.succeeded
}
