// Package adapter holds the few lines that every router's adapter would
// otherwise repeat.
package adapter

import (
	"context"

	"github.com/hookvet/hookvet/core"
)

// MustNew is core.New for code that runs at start-up.
func MustNew(p core.Provider, opts []core.Option) *core.Verifier {
	v, err := core.New(p, opts...)
	if err != nil {
		panic(err)
	}
	return v
}

// Require turns a nil argument into a panic at start-up, rather than one for
// every request.
func Require(ok bool, what string) {
	if !ok {
		panic("hookvet: " + what + " is nil")
	}
}

// Ack returns the acknowledgement for ev. A route without a verifier has no
// event, and gets the same 500 as it would from Enqueue.
func Ack(ctx context.Context, ev *core.Event) core.Reply {
	if ev == nil {
		return core.Enqueue(ctx, nil, nil)
	}
	return ev.Ack()
}
