package wire

import (
	"iter"
	"net/http"
	"strings"
)

// Joined rejoins the values of a header that was repeated, or that a gateway
// split at its commas.
func Joined(values []string) string {
	if len(values) == 1 {
		return trim(values[0])
	}
	return trim(strings.Join(values, ","))
}

// Pieces yields the non-empty pieces of a header's values, split at commas
// and at separator, without the spaces around them.
func Pieces(values []string, separator byte) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, rest := range values {
			for rest != "" {
				var field string
				field, rest = cut(rest, ',')
				for field != "" {
					piece := field
					if field = ""; separator != ',' {
						piece, field = cut(piece, separator)
					}
					if piece = trim(piece); piece != "" && !yield(piece) {
						return
					}
				}
			}
		}
	}
}

// ItemValue returns the value of piece if it has the form key=value.
func ItemValue(piece, key string) (value string, ok bool) {
	if len(piece) <= len(key) || piece[:len(key)] != key && !strings.EqualFold(piece[:len(key)], key) {
		return "", false
	}
	value, ok = strings.CutPrefix(trim(piece[len(key):]), "=")
	return trim(value), ok
}

// Canonical returns h if all its names are in canonical form, and otherwise a
// copy in which they are.
func Canonical(h http.Header) http.Header {
	for name := range h {
		if name == http.CanonicalHeaderKey(name) {
			continue
		}
		canonical := make(http.Header, len(h))
		for name, values := range h {
			name = http.CanonicalHeaderKey(name)
			canonical[name] = append(canonical[name], values...)
		}
		return canonical
	}
	return h
}

func cut(s string, separator byte) (before, after string) {
	if i := strings.IndexByte(s, separator); i >= 0 {
		return s[:i], s[i+1:]
	}
	return s, ""
}

func trim(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	for s != "" && (s[len(s)-1] == ' ' || s[len(s)-1] == '\t') {
		s = s[:len(s)-1]
	}
	return s
}
