package core

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"
)

// A Queue keeps events to be worked later. Package inbox has a durable one; to
// write another, see [Event.MarshalBinary], [Event.Key] and [Event.Retention].
type Queue interface {
	// Enqueue returns a nil error only once ev is safely stored. It reports a
	// duplicate, and stores nothing, if it has ev's key already.
	Enqueue(ctx context.Context, ev *Event) (duplicate bool, err error)
}

// A Backlog is the work that a queue has yet to finish.
type Backlog struct {
	// Pending counts events that are waiting, running, or due for a retry.
	Pending int
	// OldestAge is how long ago the oldest of them arrived.
	OldestAge time.Duration
	// Dead counts events that will not be tried again unless someone asks.
	Dead int
}

// A receipt carries the result of Enqueue back out to the pipeline, which
// reports it. Timeout middleware can put the two on different goroutines.
type receipt struct {
	verifier *Verifier
	result   atomic.Pointer[enqueued]
}

type enqueued struct {
	outcome Outcome
	err     error
}

// Enqueue stores ev in q and returns the reply to send: the provider's
// acknowledgement once it is stored, or 503 if it cannot be. It is what each
// adapter's Enqueue handler calls. A nil ev gets 500.
func Enqueue(ctx context.Context, q Queue, ev *Event) Reply {
	if ev == nil {
		refusal := &Error{Reason: ErrNotVerified, Hint: "Enqueue and Ack need Verify before them on the same route"}
		if _, ok := unverifiedSampler.admit(Outcome(refusal.Reason)); ok {
			slog.ErrorContext(ctx, refusedMessage, "outcome", refusal.Reason, "hint", refusal.Hint)
		}
		return refusal.reply(defaultRefusalBody)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), enqueueTimeout)
	defer cancel()
	duplicate, err := q.Enqueue(ctx, ev)

	served := ev.extra != nil && ev.extra.receipt.verifier != nil
	result, reply := enqueued{outcome: OutcomeQueued}, ev.Ack()
	switch {
	case err != nil:
		refusal := &Error{Reason: ErrStoreUnavailable, Hint: "the queue could not store the event, so the sender was asked to retry", cause: err}
		result, reply = enqueued{Outcome(refusal.Reason), refusal}, refusal.reply(defaultRefusalBody)
		if served {
			reply = ev.extra.receipt.verifier.refusal(refusal)
		}
	case duplicate:
		result.outcome, reply = OutcomeDuplicate, ev.duplicateAck()
	}
	if served {
		ev.extra.receipt.result.Store(&result)
	}
	return reply
}

// enqueueTimeout is longer than storeTimeout, because bodies can be large.
const enqueueTimeout = 10 * time.Second

// unverifiedSampler serves routes that have no verifier, and so no sampler.
var unverifiedSampler sampler
