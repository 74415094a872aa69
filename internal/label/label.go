// Package label makes text from a request fit for a log line or a text column.
package label

import "strings"

const maxBytes = 200

// Clip returns text cut to a modest length, as valid UTF-8 without NUL.
func Clip(text string) string {
	if len(text) > maxBytes {
		text = text[:maxBytes] + "…"
	}
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
