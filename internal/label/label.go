// Package label makes text from a request fit for a log line or a text column.
package label

import "strings"

// Clip is ClipTo with a length that suits an id or a name.
func Clip(text string) string { return ClipTo(text, 200) }

// ClipTo returns text cut at about size bytes, as valid UTF-8 without NUL.
func ClipTo(text string, size int) string {
	if len(text) > size {
		text = text[:size] + "…"
	}
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
