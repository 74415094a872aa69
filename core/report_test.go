package core_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
)

func TestEachDeliveryLogsOneLine(t *testing.T) {
	var log logBuffer
	v := newVerifier(t, stripe, core.WithLogger(log.logger()), core.WithName("billing"), core.WithDedupe(core.NewMemoryStore()))
	body := `{"id":"evt_1\n` + strings.Repeat("x", 10_000) + `","type":"paid","card":"private"}`
	for range 20 {
		serve(v, hooktest.NewRequest(stripe, "/", []byte(body)))
	}
	lines := log.lines(t)
	require.Len(t, lines, 20)
	assert.Equal(t, []any{"billing", "handled", "paid", "duplicate"}, []any{lines[0]["endpoint"], lines[0]["outcome"], lines[0]["event_type"], lines[1]["outcome"]})
	assert.Regexp(t, "^evt_1\nx{194}…$", lines[0]["event_id"])
	assert.NotContains(t, log.String(), "private")
}

func TestRefusalsAreSampledPerReason(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log logBuffer
		v := newVerifier(t, stripe, core.WithLogger(log.logger()))
		forge := func() { serve(v, hooktest.NewRequest(stripe, "/", nil, hooktest.Tampered())) }
		for range 1000 {
			forge()
		}
		serve(v, hooktest.NewRequest(stripe, "/", nil, hooktest.At(time.Now().Add(-time.Hour))))
		time.Sleep(time.Minute)
		forge()

		lines := log.lines(t)
		require.Len(t, lines, 12)
		assert.Contains(t, lines[0]["hint"], "the secret is most likely wrong")
		assert.Equal(t, "stale_timestamp", lines[10]["outcome"])
		assert.EqualValues(t, time.Hour, lines[10]["skew"])
		assert.EqualValues(t, 990, lines[11]["skipped"])
	})
}
