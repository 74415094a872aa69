package engine

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hookvet/hookvet/internal/value"
	"github.com/hookvet/hookvet/internal/wire"
)

// A message is the signed text. It leaves gaps for the body, which is too big
// to copy, and for the secret, which differs from key to key.
type message struct {
	text, body       []byte
	bodyAt, secretAt int
	hasSecret        bool
	secretFirst      bool // the secret comes before the body
}

// writeTo writes to a hash or a buffer, neither of which can fail.
func (m *message) writeTo(w io.Writer, secret []byte) {
	firstAt, first, secondAt, second := m.bodyAt, m.body, len(m.text), []byte(nil)
	if m.hasSecret {
		secondAt, second = m.secretAt, secret
		if m.secretFirst {
			firstAt, first, secondAt, second = secondAt, second, firstAt, first
		}
	}
	for _, chunk := range [...][]byte{m.text[:firstAt], first, m.text[firstAt:secondAt], second, m.text[secondAt:]} {
		if len(chunk) > 0 {
			_, _ = w.Write(chunk)
		}
	}
}

func (m *message) bytes() []byte {
	text := bytes.NewBuffer(make([]byte, 0, len(m.text)+len(m.body)))
	m.writeTo(text, nil)
	return text.Bytes()
}

// digest leaves the secret out, so that it stays the same through a rotation.
func (m *message) digest() []byte {
	h := sha256.New()
	m.writeTo(h, nil)
	return h.Sum(nil)
}

// compose makes m the signed text, in the spelling that r is set to.
func (f *format) compose(m *message, r *reader) {
	*m = message{text: m.text[:0]}
	started, hasBody := false, false
	for _, part := range f.signs {
		text := f.signedText(part, r)
		if part.Kind == value.Labelled && text == "" {
			continue
		}
		if started {
			m.text = append(m.text, f.separator...)
		}
		started = true
		switch part.Kind {
		case value.Body:
			m.body, m.bodyAt, hasBody = r.Body, len(m.text), true
		case value.SortedForm:
			m.body, m.bodyAt, hasBody = r.sortedForm(), len(m.text), true
		case value.Secret:
			m.hasSecret, m.secretAt, m.secretFirst = true, len(m.text), !hasBody
		default:
			m.text = append(m.text, text...)
		}
	}
	if !hasBody {
		m.bodyAt = len(m.text)
	}
}

var errNotJSON = errors.New("the signature covers JSON fields, but the body is not JSON")

func (f *format) signedText(part *value.Node, r *reader) string {
	switch part.Kind {
	case value.Body, value.SortedForm, value.Secret:
		return ""
	case value.Text:
		return part.Text
	}
	if part.Core().Kind == value.Field && wire.Sniff(r.Body) != wire.JSON {
		r.fail(errNotJSON)
	}
	text := r.read(part)
	if f.separator != "" && strings.Contains(text, f.separator) && !part.Uses(value.Free, value.Setting) {
		r.fail(fmt.Errorf("%s contains the separator %q", part, f.separator))
	}
	return text
}

// maxSpellings bounds both the choices in one message and the messages tried.
const maxSpellings = 8

// An odometer steps through every combination of the choices that composing a
// message runs into.
type odometer struct {
	chosen, options [maxSpellings]uint8
	used            int
}

// choose picks one of n options.
func (o *odometer) choose(n int) int {
	if n < 2 || o.used == len(o.chosen) {
		return 0
	}
	o.options[o.used] = uint8(min(n, maxSpellings)) //nolint:gosec // at most maxSpellings
	o.used++
	return min(int(o.chosen[o.used-1]), n-1)
}

// advance moves to the next combination, or reports that there is none.
func (o *odometer) advance() bool {
	for last := o.used - 1; last >= 0; last-- {
		if o.chosen[last]++; o.chosen[last] < o.options[last] {
			o.used = 0
			return true
		}
		o.chosen[last] = 0
	}
	o.used = 0
	return false
}
