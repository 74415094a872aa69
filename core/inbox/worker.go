package inbox

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/riverqueue/river"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/internal/label"
)

// Permanent marks err as one that retrying cannot cure. If the work function
// returns it, wrapped or not, the event becomes a dead letter at once.
// Permanent(nil) is nil.
func Permanent(err error) error {
	if err == nil {
		return nil
	}
	return permanentError{err}
}

type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

// A storableError has text that Postgres can store, whatever a request put
// into it. One NUL would fail the write for a whole batch of jobs.
type storableError struct{ error }

func (e storableError) Error() string { return label.ClipTo(e.error.Error(), 4<<10) }
func (e storableError) Unwrap() error { return e.error }

type worker struct {
	river.WorkerDefaults[jobArgs]
	inbox *Inbox
	work  func(context.Context, *core.Event) error
}

func (w *worker) Work(ctx context.Context, job *river.Job[jobArgs]) error {
	start := time.Now()
	entry, ev, err := w.inbox.load(ctx, job.JobRow)
	var stack []byte
	if err == nil {
		stack, err = w.call(ctx, ev)
	}

	_, permanent := errors.AsType[permanentError](err)
	level, outcome := slog.LevelInfo, "done"
	switch {
	case err == nil:
	case permanent || job.Attempt >= job.MaxAttempts:
		level, outcome = slog.LevelError, "dead"
	default:
		level, outcome = slog.LevelWarn, "retry"
	}
	attrs := []slog.Attr{
		slog.String("endpoint", entry.Endpoint), slog.String("outcome", outcome),
		slog.String("event_id", entry.EventID), slog.String("event_type", entry.EventType),
		slog.Int64("entry", job.ID), slog.Int("attempt", job.Attempt), slog.Duration("duration", time.Since(start)),
	}
	if err != nil {
		err = storableError{err}
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	if stack != nil {
		attrs = append(attrs, slog.String("stack", string(stack)))
	}
	w.inbox.settings.logger.LogAttrs(ctx, level, "webhook attempt", attrs...)
	if permanent {
		return river.JobCancel(err)
	}
	return err
}

// call turns a panic into an error, so that it is logged like any other.
func (w *worker) call(ctx context.Context, ev *core.Event) (stack []byte, err error) {
	defer func() {
		if value := recover(); value != nil {
			stack, err = debug.Stack(), fmt.Errorf("panic: %v", value)
		}
	}()
	return nil, w.work(ctx, ev)
}

func (w *worker) NextRetry(job *river.Job[jobArgs]) time.Time {
	now, s := time.Now(), w.inbox.settings
	if job.AttemptedAt != nil && now.Sub(*job.AttemptedAt) >= s.rescueAfter() {
		return now // it was cut off by a crash, and has waited long enough
	}
	return now.Add(max(s.backoff(job.Attempt), 0))
}

// warningsOnly drops River's routine lines, which would repeat ours.
func warningsOnly(logger *slog.Logger) *slog.Logger { return slog.New(quietHandler{logger.Handler()}) }

type quietHandler struct{ slog.Handler }

func (h quietHandler) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func (h quietHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return quietHandler{h.Handler.WithAttrs(attrs)}
}

func (h quietHandler) WithGroup(name string) slog.Handler {
	return quietHandler{h.Handler.WithGroup(name)}
}
