// This program receives plenigo's callbacks on Fiber.
//
//	WEBHOOK_SECRET=fake-secret go run ./examples/fiber
package main

import (
	"cmp"
	"context"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/gofiber/fiber/v2/middleware/recover"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/fibermw"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	plenigo := provider.Plenigo(os.Getenv("WEBHOOK_SECRET"), os.Getenv("OLD_WEBHOOK_SECRET"))

	app := fiber.New(fiber.Config{
		// Fiber reads the body before any middleware, so these limits come first.
		BodyLimit: 5 << 20, ReadTimeout: 30 * time.Second, WriteTimeout: time.Minute,
	})
	app.Use(recover.New())
	app.Post("/webhooks/plenigo", fibermw.Verify(plenigo, core.WithDedupe(core.NewMemoryStore())), handle)

	failed := make(chan error, 1)
	go func() { failed <- app.Listen(cmp.Or(os.Getenv("ADDR"), "localhost:8080")) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	return app.ShutdownWithTimeout(20 * time.Second)
}

func handle(c *fiber.Ctx) error {
	ev := fibermw.Event(c)
	var callback provider.PlenigoCallback
	if err := ev.Decode(&callback); err != nil {
		log.Print(err)
		return fiber.ErrInternalServerError // Fiber would show err's text to the sender
	}
	log.Printf("%q for %q, API version %q", ev.Type(), callback.EntityID, ev.Header().Get("X-Plenigo-Api-Version"))
	return fibermw.Ack(c)
}
