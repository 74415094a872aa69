// This program receives MVPAY's callbacks for many tenants on one route, each
// with its own keys and its own rate limit.
//
//	TENANT_KEYS='{"shop-a":["fake-a"],"shop-b":["fake-b","fake-b-old"]}' go run ./examples/tenants
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log"
	"log/slog"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/nethttp"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	var keys map[string][]string // in a real service, a table
	if json.Unmarshal([]byte(os.Getenv("TENANT_KEYS")), &keys) != nil {
		return errors.New(`set TENANT_KEYS to JSON such as {"shop-a":["its API key"]}`)
	}
	verify := nethttp.Verify(provider.MVPay(),
		core.WithSecretLookup(func(_ context.Context, r core.Request) (string, []string, error) {
			tenant := r.Param("tenant")
			return tenant, keys[tenant], nil // an unknown tenant has none, and gets 401
		}),
		core.WithRateLimit(50, 100),
		core.WithDedupe(core.NewMemoryStore()),
	)
	mux := http.NewServeMux()
	mux.Handle("POST /webhooks/mvpay/{tenant}", verify(http.HandlerFunc(handle)))

	server := &http.Server{
		Addr: cmp.Or(os.Getenv("ADDR"), "localhost:8080"), Handler: mux,
		ReadHeaderTimeout: 5 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: time.Minute,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.ListenAndServe() }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	return server.Shutdown(grace)
}

func handle(w http.ResponseWriter, r *http.Request) {
	ev := nethttp.Event(r)
	var callback provider.MVPayCallback
	if err := ev.Decode(&callback); err != nil {
		log.Print(err)
		w.WriteHeader(http.StatusInternalServerError)
		return
	}
	// MVPAY does not sign the status, so the callback is only a cue to ask for it.
	slog.InfoContext(r.Context(), "confirm with MVPAY", "tenant", ev.Tenant(), "process", callback.ProcessID, "amount", callback.Amount)
	nethttp.Ack(w, r)
}
