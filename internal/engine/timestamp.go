package engine

import (
	"fmt"
	"strconv"
	"time"

	"github.com/hookvet/hookvet/core/scheme"
)

// firstMillisecond is the year 1973 in milliseconds, and 5138 in seconds.
const firstMillisecond = 100_000_000_000

func (f *format) readTimestamp(r *reader) time.Time {
	text := r.read(f.timestamp)
	at, ok := parseTimestamp(text, f.unit)
	if !ok {
		r.fail(fmt.Errorf("the timestamp (%s) is missing or unreadable", f.timestamp))
	}
	return at
}

func parseTimestamp(text string, unit scheme.Unit) (time.Time, bool) {
	if unit == scheme.RFC3339 {
		at, err := time.Parse(time.RFC3339, text)
		// The zero time would pass for "no timestamp", and so for any age.
		return at, err == nil && !at.IsZero()
	}
	unsigned, err := strconv.ParseUint(text, 10, 62) // leaves time.Unix room for its epoch
	count := int64(unsigned)                         //nolint:gosec // 62 bits
	if unit == scheme.Milliseconds || unit == scheme.SecondsOrMilliseconds && count >= firstMillisecond {
		return time.UnixMilli(count), err == nil
	}
	return time.Unix(count, 0), err == nil
}

func formatTimestamp(at time.Time, unit scheme.Unit) string {
	switch unit {
	case scheme.RFC3339:
		return at.UTC().Format(time.RFC3339Nano)
	case scheme.Milliseconds:
		return strconv.FormatInt(at.UnixMilli(), 10)
	default:
		return strconv.FormatInt(at.Unix(), 10)
	}
}
