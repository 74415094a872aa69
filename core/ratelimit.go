package core

import (
	"math"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// maxTenantLimits bounds memory at about 10 MB, plus the tenants' names.
const maxTenantLimits = 1 << 16

// tenantLimits keeps a token bucket for each recently active tenant. Buckets
// live in two generations: when the newer is full the older is dropped, which
// gives a fresh burst to tenants that have been silent for all that time.
type tenantLimits struct {
	perSecond float64
	burst     int

	mu           sync.Mutex
	newer, older map[string]*rate.Limiter
}

func newTenantLimits(perSecond float64, burst int) *tenantLimits {
	return &tenantLimits{perSecond: perSecond, burst: burst, newer: map[string]*rate.Limiter{}}
}

func (t *tenantLimits) check(tenant string, now time.Time) *Error {
	bucket := t.bucket(tenant)
	if bucket.AllowN(now, 1) {
		return nil
	}
	const longestWait = 24 * 60 * 60
	seconds := math.Ceil((1 - bucket.TokensAt(now)) / t.perSecond)
	return &Error{
		Reason: ErrRateLimited, Hint: "verified requests are arriving faster than WithRateLimit allows",
		retryAfter: time.Duration(min(max(seconds, 1), longestWait)) * time.Second,
	}
}

func (t *tenantLimits) bucket(tenant string) *rate.Limiter {
	t.mu.Lock()
	defer t.mu.Unlock()
	if bucket, ok := t.newer[tenant]; ok {
		return bucket
	}
	bucket, ok := t.older[tenant]
	if !ok {
		bucket = rate.NewLimiter(rate.Limit(t.perSecond), t.burst)
	}
	if len(t.newer) == maxTenantLimits/2 {
		t.newer, t.older = map[string]*rate.Limiter{}, t.newer
	}
	t.newer[tenant] = bucket
	return bucket
}
