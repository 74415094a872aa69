package core_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/storetest"
)

func TestMemoryStoreContract(t *testing.T) { storetest.Run(t, core.NewMemoryStore()) }

func TestFullMemoryStore(t *testing.T) {
	var log logBuffer
	store := &core.MemoryStore{MaxKeys: 3, Logger: log.logger()}
	key := func(n byte, retention time.Duration) core.Claim {
		return core.Claim{Key: core.Key{n}, Owner: "me", Lease: time.Hour, Retention: retention}
	}
	claim := func(n byte) core.ClaimState {
		state, err := store.Claim(t.Context(), key(n, 0))
		require.NoError(t, err)
		return state
	}
	for n := range byte(3) {
		claim(n)
	}
	_, err := store.Claim(t.Context(), key(3, 0))
	require.ErrorContains(t, err, "full of events in progress")

	require.NoError(t, store.Finish(t.Context(), key(0, 2*time.Hour)))
	require.NoError(t, store.Finish(t.Context(), key(1, time.Hour)))
	assert.Equal(t, core.ClaimGranted, claim(3))
	assert.Equal(t, core.ClaimFinished, claim(0))
	assert.Equal(t, core.ClaimGranted, claim(1), "it would have expired soonest")
	require.NoError(t, store.Renew(t.Context(), key(2, 0)), "a running claim is never forgotten")
	require.Len(t, log.lines(t), 1)
	assert.Contains(t, log.String(), "MaxKeys")
}
