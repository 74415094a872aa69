// This program credits each approved Pientegra deposit exactly once, however
// often it is delivered and wherever the process dies.
//
//	WEBHOOK_SECRET=whsec_fake go run ./examples/payments
//
// It keeps payments.db, or uses the file or postgres:// URL in DATABASE.
package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/core/sqlstore"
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

	db, dialect, err := open(cmp.Or(os.Getenv("DATABASE"), "payments.db"))
	if err != nil {
		return err
	}
	defer db.Close()
	store, err := sqlstore.New(ctx, db, dialect)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `CREATE TABLE IF NOT EXISTS balances (
		user_id text, currency text, amount bigint NOT NULL, PRIMARY KEY (user_id, currency))`)
	if err != nil {
		return err
	}

	verify := nethttp.Verify(provider.Pientegra(os.Getenv("WEBHOOK_SECRET"), os.Getenv("OLD_WEBHOOK_SECRET")),
		core.WithDedupe(store),
		core.WithDedupeKey(depositKey),
		// Pientegra's replay API can send an event again long after its retries end.
		core.WithRetention(10*365*24*time.Hour),
	)
	mux := http.NewServeMux()
	mux.Handle("POST /webhooks/pientegra", verify(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := credit(r.Context(), db, store, nethttp.Event(r)); err != nil {
			log.Print(err)
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		nethttp.Ack(w, r)
	})))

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

// depositKey makes two approvals of one intent count as one, even under
// different event ids. Other events keep the default key.
func depositKey(ev *core.Event) string {
	var event provider.PientegraEvent
	if ev.Type() != "intent.approved" || ev.Decode(&event) != nil || event.Intent == nil || event.Intent.ID == "" {
		return ""
	}
	return "intent.approved:" + event.Intent.ID
}

func credit(ctx context.Context, db *sql.DB, store *sqlstore.Store, ev *core.Event) error {
	if ev.Type() != "intent.approved" {
		return nil
	}
	var event provider.PientegraEvent
	if err := ev.Decode(&event); err != nil {
		return err
	}
	if event.Intent == nil {
		return errors.New("the approval has no intent")
	}
	amount, err := event.Intent.Amount.Int64()
	if err != nil {
		return err
	}

	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	// The key and the balance commit together, or not at all.
	if first, err := store.Record(ctx, tx, ev); !first {
		return err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO balances VALUES ($1, $2, $3)
		ON CONFLICT (user_id, currency) DO UPDATE SET amount = balances.amount + excluded.amount`,
		event.Intent.ExternalUserID, event.Intent.Currency, amount)
	if err != nil {
		return err
	}
	return tx.Commit()
}

func open(dsn string) (*sql.DB, sqlstore.Dialect, error) {
	if strings.HasPrefix(dsn, "postgres://") {
		db, err := sql.Open("pgx", dsn)
		return db, sqlstore.Postgres, err
	}
	db, err := sql.Open("sqlite", dsn+"?_pragma=journal_mode(WAL)&_pragma=busy_timeout(5000)&_txlock=immediate")
	return db, sqlstore.SQLite, err
}
