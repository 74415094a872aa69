// This program stores Stripe's webhooks, acknowledges them at once, and works
// them in the background. It serves Prometheus metrics at /metrics.
//
//	WEBHOOK_SECRET=whsec_fake go run ./examples/inbox
//
// It keeps webhooks.db, or uses the file or postgres:// URL in HOOKVET_INBOX.
package main

import (
	"cmp"
	"context"
	"errors"
	"log"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/inbox"
	"github.com/hookvet/hookvet/core/metrics"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/ginmw"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	in, err := inbox.Open(ctx, cmp.Or(os.Getenv("HOOKVET_INBOX"), "webhooks.db"), work)
	if err != nil {
		return err
	}
	deliveries := metrics.New()
	prometheus.MustRegister(deliveries, metrics.NewBacklog("webhooks", in))
	stripe := provider.Stripe(os.Getenv("WEBHOOK_SECRET"), os.Getenv("OLD_WEBHOOK_SECRET"))

	r := gin.New()
	r.Use(gin.Recovery())
	r.POST("/webhooks/stripe", ginmw.Verify(stripe, core.WithObserver(deliveries.Observe)), ginmw.Enqueue(in))
	r.GET("/metrics", gin.WrapH(promhttp.Handler())) // keep this off the public internet

	server := &http.Server{
		Addr: cmp.Or(os.Getenv("ADDR"), "localhost:8080"), Handler: r,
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
	return errors.Join(server.Shutdown(grace), in.Close(grace)) // in this order, so that the last requests are stored
}

// work may be called more than once for an event, and in any order.
func work(_ context.Context, ev *core.Event) error {
	if ev.Type() != "payment_intent.succeeded" {
		return nil
	}
	var event struct {
		Data struct {
			Object struct {
				Amount int64 `json:"amount"`
			} `json:"object"`
		} `json:"data"`
	}
	if err := ev.Decode(&event); err != nil {
		return inbox.Permanent(err) // any other error would be retried
	}
	log.Printf("fulfilling %q for %d", ev.ID(), event.Data.Object.Amount)
	return nil
}
