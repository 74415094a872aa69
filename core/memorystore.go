package core

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"log/slog"
	"maps"
	"sync"
	"time"
)

const defaultMaxKeys = 1_000_000

var errAllInProgress = errors.New("hookvet: the memory store is full of events in progress: raise its MaxKeys")

// A MemoryStore is a [Store] for a single process. It forgets everything when
// the process ends. The zero value is ready to use; set its fields before that.
//
// When it is full, it forgets the finished key that would have expired
// soonest, and logs a warning at most once a minute: handling an old duplicate
// again is better than refusing new events. It never forgets a running claim.
type MemoryStore struct {
	// MaxKeys bounds the store. The default is 1,000,000, which takes under 100 MB.
	MaxKeys int
	// Logger takes the warning. The default is slog.Default.
	Logger *slog.Logger

	mu        sync.Mutex
	running   map[shortKey]lease
	finished  map[shortKey]struct{}
	expiries  expiries // one for each finished key
	epoch     time.Time
	nextSweep time.Duration
	forgotten int
	warned    time.Time
}

// A shortKey halves the memory. At 128 bits, two keys still never collide.
type shortKey [16]byte

// Times are monotonic, and counted from the store's epoch.
type lease struct {
	owner string
	until time.Duration
}

type expiry struct {
	key shortKey
	at  time.Duration
}

// NewMemoryStore returns an empty store with the default bound.
func NewMemoryStore() *MemoryStore { return new(MemoryStore) }

// Claim implements [Store].
func (m *MemoryStore) Claim(ctx context.Context, c Claim) (ClaimState, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	key, now := shortKey(c.Key[:]), m.now()
	m.expire(now)
	if _, ok := m.finished[key]; ok {
		return ClaimFinished, nil
	}
	held, ok := m.running[key]
	if ok && held.until > now && held.owner != c.Owner {
		return ClaimInProgress, nil
	}
	if !ok && !m.makeRoom(ctx, now) {
		return ClaimInProgress, errAllInProgress
	}
	m.running[key] = lease{c.Owner, now + c.Lease}
	return ClaimGranted, nil
}

// Renew implements [Store].
func (m *MemoryStore) Renew(_ context.Context, c Claim) error {
	return m.asOwner(c, func(key shortKey, now time.Duration) {
		m.running[key] = lease{c.Owner, now + c.Lease}
	})
}

// Finish implements [Store].
func (m *MemoryStore) Finish(_ context.Context, c Claim) error {
	return m.asOwner(c, func(key shortKey, now time.Duration) {
		delete(m.running, key)
		m.finished[key] = struct{}{}
		heap.Push(&m.expiries, expiry{key, max(now+c.Retention, c.Retention)}) // max guards against overflow
	})
}

// Release implements [Store].
func (m *MemoryStore) Release(_ context.Context, c Claim) error {
	return m.asOwner(c, func(key shortKey, _ time.Duration) { delete(m.running, key) })
}

func (m *MemoryStore) asOwner(c Claim, change func(key shortKey, now time.Duration)) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	key, now := shortKey(c.Key[:]), m.now()
	if held := m.running[key]; held.owner != c.Owner || held.until <= now {
		return ErrClaimLost
	}
	change(key, now)
	return nil
}

// now also readies the zero value.
func (m *MemoryStore) now() time.Duration {
	if m.running == nil {
		m.running, m.finished, m.epoch = map[shortKey]lease{}, map[shortKey]struct{}{}, time.Now()
	}
	return time.Since(m.epoch)
}

func (m *MemoryStore) expire(now time.Duration) {
	for len(m.expiries) > 0 && m.expiries[0].at <= now {
		m.forgetSoonest()
	}
	if now >= m.nextSweep {
		m.dropLapsed(now)
	}
}

func (m *MemoryStore) dropLapsed(now time.Duration) {
	maps.DeleteFunc(m.running, func(_ shortKey, held lease) bool { return held.until <= now })
	m.nextSweep = now + time.Minute
}

func (m *MemoryStore) makeRoom(ctx context.Context, now time.Duration) bool {
	limit := cmp.Or(m.MaxKeys, defaultMaxKeys)
	if len(m.running)+len(m.finished) < limit {
		return true
	}
	if len(m.finished) == 0 {
		m.dropLapsed(now)
		return len(m.running) < limit
	}
	m.forgetSoonest()
	if m.forgotten++; time.Since(m.warned) >= time.Minute {
		cmp.Or(m.Logger, slog.Default()).WarnContext(ctx,
			"webhook memory store is full and forgets its oldest keys early: raise MaxKeys, or use Redis or SQL",
			"max_keys", limit, "forgotten", m.forgotten)
		m.forgotten, m.warned = 0, time.Now()
	}
	return true
}

func (m *MemoryStore) forgetSoonest() {
	delete(m.finished, m.expiries[0].key)
	heap.Pop(&m.expiries)
}

// expiries is a heap, soonest first.
type expiries []expiry

func (e *expiries) Len() int           { return len(*e) }
func (e *expiries) Less(i, j int) bool { return (*e)[i].at < (*e)[j].at }
func (e *expiries) Swap(i, j int)      { (*e)[i], (*e)[j] = (*e)[j], (*e)[i] }
func (e *expiries) Push(x any)         { *e = append(*e, x.(expiry)) } //nolint:errcheck // only expiries are pushed
func (e *expiries) Pop() any           { *e = (*e)[:len(*e)-1]; return nil }
