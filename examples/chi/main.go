// This program receives Klogs' webhooks on chi.
//
//	WEBHOOK_SECRET=fake-secret go run ./examples/chi
package main

import (
	"cmp"
	"context"
	"log"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/hookvet/hookvet/chimw"
	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/provider"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	klogs := provider.Klogs(os.Getenv("WEBHOOK_SECRET"), os.Getenv("OLD_WEBHOOK_SECRET"))

	r := chi.NewRouter()
	r.Use(middleware.Recoverer)
	// Klogs appends the last two segments to the URL that you register.
	r.With(chimw.Verify(klogs, core.WithDedupe(core.NewMemoryStore()))).Post("/webhooks/klogs/{type}/{id}", handle)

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
	return server.Shutdown(grace)
}

func handle(w http.ResponseWriter, r *http.Request) {
	var card provider.KlogsCardStored
	if err := chimw.Event(r).Decode(&card); err != nil {
		log.Print(err)
		w.WriteHeader(http.StatusInternalServerError) // Klogs will send it again
		return
	}
	log.Printf("card %q stored", card.CardID)
	chimw.Ack(w, r) // {"success":true}
}
