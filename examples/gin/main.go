// This program receives Pientegra's webhooks on Gin.
//
//	WEBHOOK_SECRET=whsec_fake go run ./examples/gin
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

	"github.com/gin-gonic/gin"

	"github.com/hookvet/hookvet/core"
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

	pientegra := provider.Pientegra(os.Getenv("WEBHOOK_SECRET"), os.Getenv("OLD_WEBHOOK_SECRET"))

	r := gin.New()
	r.Use(gin.Recovery())
	r.POST("/webhooks/pientegra", ginmw.Verify(pientegra, core.WithDedupe(core.NewMemoryStore())), handle)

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

func handle(c *gin.Context) {
	var event provider.PientegraEvent
	if err := ginmw.Event(c).Decode(&event); err != nil {
		_ = c.AbortWithError(http.StatusInternalServerError, err) // Pientegra will send it again
		return
	}
	if event.EventType == "intent.approved" && event.Intent != nil {
		log.Printf("deposit %q of %s approved", event.Intent.ID, event.Intent.Amount)
	}
	ginmw.Ack(c)
}
