package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hookvet/hookvet/core/inbox"
)

type inboxCommand struct {
	List   inboxList   `cmd:"" help:"List the dead letters, or the entries in another state."`
	Show   inboxShow   `cmd:"" help:"Show an entry with its headers and body."`
	Retry  inboxRetry  `cmd:"" help:"Try dead letters again."`
	Delete inboxDelete `cmd:"" help:"Remove dead letters for good."`
}

func (inboxCommand) Help() string {
	return example("These start no workers, and are safe while the service runs.", "hookvet inbox list --db webhooks.db")
}

type inboxFlags struct {
	DB string `required:"" env:"HOOKVET_INBOX" placeholder:"DSN" help:"The SQLite file, or a postgres:// URL. Keep a password in the variable or in PGPASSWORD."`
}

func (f inboxFlags) with(ctx context.Context, do func(*inbox.Inbox) error) error {
	in, err := inbox.Attach(ctx, f.DB)
	if err != nil {
		return err
	}
	defer in.Close(ctx) // every change is committed by then
	if err := do(in); err != nil {
		return failure(err.Error())
	}
	return nil
}

type inboxList struct {
	inboxFlags
	State inbox.State `default:"dead" enum:"dead,pending,done" help:"One of: ${enum}."`
	After int64       `placeholder:"ID" help:"Start after this entry."`
	Limit int         `default:"100" help:"The most to list."`
}

func (inboxList) Help() string {
	return example("", "hookvet inbox list --db webhooks.db", "hookvet inbox list --db webhooks.db --state pending")
}

func (c inboxList) Validate() error {
	if c.Limit < 1 || c.Limit > 10_000 {
		return errors.New("--limit must be from 1 to 10000")
	}
	return nil
}

func (c inboxList) Run(ctx context.Context, out *console) error {
	return c.with(ctx, func(in *inbox.Inbox) error {
		entries, err := in.List(ctx, inbox.Filter{State: c.State, After: c.After, Limit: c.Limit})
		if err != nil {
			return err
		}
		if len(entries) == 0 {
			out.line("no %s entries", c.State)
			return nil
		}
		rows := [][]string{{"ID", "RECEIVED", "ENDPOINT", "EVENT", "TYPE", "ATTEMPTS", "LAST ERROR"}}
		for _, e := range entries {
			rows = append(rows, []string{
				fmt.Sprint(e.ID), e.Received.UTC().Format(time.RFC3339), e.Endpoint, e.EventID, e.EventType,
				fmt.Sprint(e.Attempts), fmt.Sprintf("%.80s", e.LastError),
			})
		}
		if out.table(rows...); len(entries) == c.Limit {
			warn("there may be more: add --after %d", entries[len(entries)-1].ID)
		}
		return nil
	})
}

type inboxShow struct {
	inboxFlags
	Body bool  `help:"Print only the body, whole and exact."`
	ID   int64 `arg:"" help:"The entry's ID in the list."`
}

func (inboxShow) Help() string {
	return example("", "hookvet inbox show --db webhooks.db 17", "hookvet inbox show --db webhooks.db --body 17 > event.json")
}

func (c inboxShow) Run(ctx context.Context, out *console) error {
	return c.with(ctx, func(in *inbox.Inbox) error {
		e, ev, err := in.Get(ctx, c.ID)
		if err != nil {
			return err
		}
		if c.Body {
			out.exact(ev.Body())
			return nil
		}
		out.table([][]string{
			{"id", fmt.Sprint(e.ID)}, {"state", string(e.State)}, {"received", e.Received.UTC().Format(time.RFC3339)},
			{"endpoint", e.Endpoint}, {"tenant", e.Tenant}, {"event", e.EventID}, {"type", e.EventType},
			{"attempts", fmt.Sprint(e.Attempts)}, {"last error", e.LastError},
		}...)
		out.line("")
		header := ev.Header()
		for _, name := range slices.Sorted(maps.Keys(header)) {
			out.line("%s: %s", name, strings.Join(header[name], ", "))
		}
		out.line("")
		out.body(ev.Body())
		return nil
	})
}

type deadLetterFlags struct {
	inboxFlags
	IDs []int64 `arg:"" name:"id" help:"The entries' IDs in the list."`
}

// each goes on after a failure, so that one wrong id does not hide the rest.
func (f deadLetterFlags) each(ctx context.Context, out *console, done string, do func(*inbox.Inbox, context.Context, int64) error) error {
	return f.with(ctx, func(in *inbox.Inbox) (outcome error) {
		for _, id := range f.IDs {
			if err := do(in, ctx, id); err != nil {
				warn("%v", err)
				outcome = failure("")
			} else {
				out.line("%d %s", id, done)
			}
		}
		return outcome
	})
}

type inboxRetry struct{ deadLetterFlags }

func (inboxRetry) Help() string { return example("", "hookvet inbox retry --db webhooks.db 17 18") }

func (c inboxRetry) Run(ctx context.Context, out *console) error {
	return c.each(ctx, out, "will be tried again", (*inbox.Inbox).Retry)
}

type inboxDelete struct{ deadLetterFlags }

func (inboxDelete) Help() string { return example("", "hookvet inbox delete --db webhooks.db 17") }

func (c inboxDelete) Run(ctx context.Context, out *console) error {
	return c.each(ctx, out, "deleted", (*inbox.Inbox).Delete)
}
