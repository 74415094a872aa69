// Package storetest checks a [core.Store] against its contract. The built-in
// stores pass it, and yours should:
//
//	func TestStore(t *testing.T) { storetest.Run(t, newStore(t)) }
package storetest

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hookvet/hookvet/core"
)

// brief is a lease or a retention that the tests wait out.
const brief = 100 * time.Millisecond

// Run tests store, which need not be empty: every case uses random keys. It
// takes a few seconds, since it waits for real leases to end.
func Run(t *testing.T, store core.Store) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			first := core.Claim{
				Key: sha256.Sum256([]byte(rand.Text())), Owner: rand.Text(), Lease: time.Hour, Retention: time.Hour,
				Endpoint: "storetest", EventID: `evt_'"; --é`,
			}
			second := first
			second.Owner = rand.Text()
			c.run(checker{t, store}, first, second)
		})
	}
}

// Each case gets claims by two owners on one new key.
var cases = []struct {
	name string
	run  func(c checker, first, second core.Claim)
}{
	{"a running claim keeps others out", func(c checker, first, second core.Claim) {
		c.claim(first, core.ClaimGranted)
		c.claim(second, core.ClaimInProgress)
		c.lost(second)
		c.claim(second, core.ClaimInProgress)
	}},
	{"keys are separate", func(c checker, first, second core.Claim) {
		second.Key[0]++
		c.claim(first, core.ClaimGranted)
		c.claim(second, core.ClaimGranted)
	}},
	{"an owner may ask twice", func(c checker, first, _ core.Claim) {
		c.claim(first, core.ClaimGranted)
		c.claim(first, core.ClaimGranted)
	}},
	{"an unclaimed key has no owner", func(c checker, first, second core.Claim) {
		c.lost(first)
		c.claim(second, core.ClaimGranted)
	}},
	{"a finished key stays finished", func(c checker, first, second core.Claim) {
		c.claim(first, core.ClaimGranted)
		first.Lease = brief
		c.ok(c.store.Finish, first)
		c.lost(first)
		time.Sleep(2 * brief)
		c.claim(second, core.ClaimFinished)
		c.claim(first, core.ClaimFinished)
	}},
	{"a finished key expires", func(c checker, first, second core.Claim) {
		first.Retention = brief
		c.claim(first, core.ClaimGranted)
		c.ok(c.store.Finish, first)
		time.Sleep(2 * brief)
		c.claim(second, core.ClaimGranted)
	}},
	{"a released key is free", func(c checker, first, second core.Claim) {
		c.claim(first, core.ClaimGranted)
		c.ok(c.store.Release, first)
		c.lost(first)
		c.claim(second, core.ClaimGranted)
	}},
	{"a former owner changes nothing", func(c checker, first, second core.Claim) {
		first.Lease = brief
		c.claim(first, core.ClaimGranted)
		time.Sleep(2 * brief)
		c.lost(first)
		c.claim(second, core.ClaimGranted)
		c.lost(first)
		c.claim(first, core.ClaimInProgress)
		c.ok(c.store.Finish, second)
	}},
	{"renewing outlasts the first lease", func(c checker, first, second core.Claim) {
		first.Lease, first.Retention = 2*time.Second, brief
		c.claim(first, core.ClaimGranted)
		first.Lease = time.Hour
		c.ok(c.store.Renew, first)
		time.Sleep(2*time.Second + brief)
		c.claim(second, core.ClaimInProgress)
		c.ok(c.store.Finish, first)
	}},
	{"one of many rivals wins a new key", func(c checker, first, _ core.Claim) { c.race(first) }},
	{"one of many rivals wins a lapsed key", func(c checker, first, second core.Claim) {
		first.Lease = brief
		c.claim(first, core.ClaimGranted)
		time.Sleep(2 * brief)
		c.race(second)
	}},
}

type checker struct {
	*testing.T
	store core.Store
}

func (c checker) claim(claim core.Claim, want core.ClaimState) {
	c.Helper()
	if got, err := c.store.Claim(c.Context(), claim); got != want || err != nil {
		names := map[core.ClaimState]string{core.ClaimInProgress: "InProgress", core.ClaimGranted: "Granted", core.ClaimFinished: "Finished"}
		c.Fatalf("Claim = %s, %v; want %s", names[got], err, names[want])
	}
}

func (c checker) ok(write func(context.Context, core.Claim) error, claim core.Claim) {
	c.Helper()
	if err := write(c.Context(), claim); err != nil {
		c.Fatalf("the owner's write failed: %v", err)
	}
}

func (c checker) lost(claim core.Claim) {
	c.Helper()
	for name, write := range map[string]func(context.Context, core.Claim) error{
		"Renew": c.store.Renew, "Finish": c.store.Finish, "Release": c.store.Release,
	} {
		if err := write(c.Context(), claim); !errors.Is(err, core.ErrClaimLost) {
			c.Fatalf("%s without a lease = %v; want ErrClaimLost", name, err)
		}
	}
}

func (c checker) race(claim core.Claim) {
	c.Helper()
	var granted atomic.Int32
	var rivals sync.WaitGroup
	for range 16 {
		rival := claim
		rival.Owner = rand.Text()
		rivals.Go(func() {
			switch state, err := c.store.Claim(c.Context(), rival); {
			case err != nil || state == core.ClaimFinished:
				c.Errorf("Claim = %d, %v; want Granted or InProgress", state, err)
			case state == core.ClaimGranted:
				granted.Add(1)
			}
		})
	}
	rivals.Wait()
	if granted.Load() != 1 {
		c.Fatalf("%d rivals were granted the key; want 1", granted.Load())
	}
}
