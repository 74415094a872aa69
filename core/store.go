package core

import (
	"context"
	"errors"
	"time"
)

// A Store remembers which events are being handled and which are finished.
// Every method must be atomic across all the processes that share the store.
// Package storetest checks an implementation against this contract.
type Store interface {
	// Claim gives c.Owner the key for c.Lease, unless it is finished or someone
	// else's lease on it is running. An owner that asks twice is granted twice,
	// so that a lost answer can be asked for again.
	Claim(ctx context.Context, c Claim) (ClaimState, error)
	// Renew starts c.Owner's lease afresh.
	Renew(ctx context.Context, c Claim) error
	// Finish ends c.Owner's lease, and keeps the key finished for c.Retention.
	Finish(ctx context.Context, c Claim) error
	// Release ends c.Owner's lease, so that the key can be claimed again.
	Release(ctx context.Context, c Claim) error
}

// ErrClaimLost is what Renew, Finish and Release return, having changed
// nothing, when the owner holds no running lease on the key. It is also the
// cause with which a handler's context is cancelled when its claim is lost.
var ErrClaimLost = errors.New("hookvet: the claim on this event has been lost")

// A Claim is one attempt to handle an event.
type Claim struct {
	Key Key
	// Owner is a random token, new for each attempt.
	Owner            string
	Lease, Retention time.Duration
	// Endpoint and EventID are for people who look into the store. They are
	// short, valid UTF-8, and free of NUL.
	Endpoint, EventID string
}

// A ClaimState is a store's answer to a claim.
type ClaimState int

// The answers. Any other value counts as ClaimInProgress, which loses nothing.
const (
	ClaimInProgress ClaimState = iota // someone else holds the lease
	ClaimGranted                      // the caller now holds it
	ClaimFinished                     // the event has been handled
)
