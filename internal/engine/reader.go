package engine

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/hookvet/hookvet/core/scheme"
	"github.com/hookvet/hookvet/internal/value"
	"github.com/hookvet/hookvet/internal/wire"
)

// A Request is what a signature is checked against.
type Request struct {
	Method string
	URL    string
	Header http.Header
	Body   []byte
	Param  func(name string) string
}

// A reader reads values from one request. Until the request is verified it is
// strict, and remembers the first thing that was wrong. Afterwards it reads
// what it can: an unknown shape is no reason to turn a genuine event away.
type reader struct {
	Request
	altURL   string // another URL that the sender may have called, or ""
	verified *Match
	err      error

	json      []byte // what a Field is read from: the body, or one item of it
	jsonReady bool
	form      wire.Form
	formReady bool
	sorted    []byte
	canonical bool // Header has no name in another case

	// What is costly, and is asked for more than once.
	stamp      string
	lastHeader string
	lastValues []string
	fields     []foundField

	spelling odometer
	zeros    zeroSpelling
}

// A zeroSpelling is one choice for all the numbers in a message. A choice for
// each would let a request ask for exponential work.
type zeroSpelling uint8

const (
	undecided zeroSpelling = iota
	asWritten
	trimmed
)

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Get implements scheme.Request.
func (r *reader) Get(v scheme.Value) string { return r.read(node(v)) }

// Has implements scheme.Request.
func (r *reader) Has(v scheme.Value) bool {
	n := node(v)
	if n != nil && n.Kind == value.Body {
		return len(r.Body) > 0 // without copying it
	}
	if n == nil || n.Kind != value.Field {
		return r.read(n) != ""
	}
	if r.verified != nil {
		found := gjson.GetBytes(r.document(), n.Query)
		return found.Type != gjson.Null && found.Raw != `""`
	}
	raw := r.strictField(n)
	return len(raw) > 0 && string(raw) != `""`
}

// IsJSON implements scheme.Request.
func (r *reader) IsJSON() bool { return wire.Sniff(r.Body) == wire.JSON }

// MAC implements scheme.Request.
func (r *reader) MAC(text string) []byte {
	if r.verified == nil {
		return nil
	}
	k := r.verified.key
	if k.format.algorithm.newHash == nil || k.format.algorithm.isPlainHash {
		return nil
	}
	return new(hasher).sum(k, &message{text: []byte(text)})
}

// read deals with headers itself, since every request needs them.
func (r *reader) read(n *value.Node) string {
	switch {
	case n == nil:
		return ""
	case n.Kind == value.Header:
		return wire.Joined(r.header(n.Header))
	case n.Kind == value.Item:
		return r.item(n)
	case n.Kind == value.First || n.Kind == value.Any || n.Kind == value.Free:
		for _, arg := range n.Args {
			if text := r.read(arg); text != "" {
				return text
			}
		}
		return ""
	}
	return r.readOther(n)
}

func (r *reader) readOther(n *value.Node) string {
	switch n.Kind {
	case value.Text:
		return n.Text
	case value.Setting:
		if n.Text == "" {
			r.fail(fmt.Errorf("this kind of delivery needs the setting %s, which is empty", n))
		}
		return n.Text
	case value.Method:
		return r.Method
	case value.URL:
		if r.altURL != "" && r.spelling.choose(2) == 1 {
			return r.altURL
		}
		return r.URL
	case value.Body:
		return string(r.Body)
	case value.Query:
		query, err := wire.ParseQuery(wire.RawQuery(r.URL))
		r.fail(err)
		return r.formField(query, n.Name)
	case value.Param:
		if r.Param == nil {
			return ""
		}
		return r.Param(n.Name)
	case value.Form:
		return r.formField(r.bodyForm(), n.Name)
	case value.Field:
		return r.field(n)
	case value.Extract:
		if r.verified == nil {
			return ""
		}
		return n.Extract(r.document())
	default:
		return r.combination(n)
	}
}

func (r *reader) combination(n *value.Node) string {
	switch n.Kind {
	case value.Join:
		var joined strings.Builder
		present := false
		for _, arg := range n.Args {
			text := r.read(arg)
			joined.WriteString(text)
			present = present || text != "" && arg.Kind != value.Text
		}
		if present {
			return joined.String()
		}
	case value.Labelled:
		if text := r.read(n.Args[0]); text != "" {
			return n.Text + text
		}
	case value.Respelled:
		text := r.read(n.Args[0])
		if spellings := n.Respell(text); len(spellings) > 0 {
			return spellings[r.spelling.choose(len(spellings))]
		}
		return text
	}
	return ""
}

// header looks for names in another case only after a miss, because servers
// make them canonical and the search costs more than the rest of the parsing.
func (r *reader) header(name string) []string {
	if name == r.lastHeader {
		return r.lastValues
	}
	values, ok := r.Header[name]
	if !ok && !r.canonical {
		r.Header, r.canonical = wire.Canonical(r.Header), true
		values = r.Header[name]
	}
	r.lastHeader, r.lastValues = name, values
	return values
}

func (r *reader) item(n *value.Node) string {
	for piece := range wire.Pieces(r.header(n.Header), n.Separator) {
		if text, ok := wire.ItemValue(piece, n.Text); ok {
			return text
		}
	}
	return ""
}

func (r *reader) bodyForm() wire.Form {
	if !r.formReady {
		var err error
		r.form, err = wire.ParseForm(r.Body)
		r.formReady = true
		r.fail(err)
	}
	return r.form
}

func (r *reader) formField(form wire.Form, name string) string {
	if r.verified != nil {
		return form.Get(name)
	}
	text, err := form.Only(name)
	r.fail(err)
	return text
}

var errNotForm = errors.New("the signature covers form fields, but the body is not a URL-encoded form")

func (r *reader) sortedForm() []byte {
	if kind := wire.Sniff(r.Body); kind != wire.URLEncoded && kind != wire.Empty {
		r.fail(errNotForm)
	} else if r.sorted == nil {
		r.sorted = r.bodyForm().Sorted()
	}
	return r.sorted
}

// document returns the JSON that fields are read from, or nil if there is none.
func (r *reader) document() []byte {
	if r.jsonReady {
		return r.json
	}
	r.jsonReady = true
	switch {
	case r.verified != nil:
		r.json = r.verified.Payload()
	case r.IsJSON():
		if err := wire.CheckJSON(r.Body); err != nil {
			r.fail(err)
		} else {
			r.json = r.Body
		}
	}
	return r.json
}

// items returns the separately signed items of the document.
func (r *reader) items(f *format) (items [][]byte) {
	if r.document() == nil {
		return nil
	}
	list, err := wire.Find(r.json, f.list)
	r.fail(err)
	for element := range wire.Elements(list) {
		if len(items) == maxItems {
			r.fail(errTooManyItems)
			return nil
		}
		item, err := wire.Find(element, f.itemPath)
		r.fail(err)
		items = append(items, item)
	}
	return items
}

// strictField returns the JSON text of a field of the unverified document.
func (r *reader) strictField(n *value.Node) []byte {
	if r.document() == nil {
		return nil
	}
	for _, found := range r.fields {
		if found.name == n.Name {
			return found.raw
		}
	}
	raw, err := wire.Find(r.json, n.Path)
	r.fail(err)
	r.fields = append(r.fields, foundField{n.Name, raw})
	return raw
}

type foundField struct {
	name string
	raw  []byte
}

// enter makes doc the JSON that fields are read from.
func (r *reader) enter(doc []byte) { r.json, r.fields = doc, r.fields[:0] }

func (r *reader) field(n *value.Node) string {
	if r.verified != nil {
		return r.verifiedField(n)
	}
	text, isNumber, err := wire.Scalar(r.strictField(n))
	if err != nil {
		r.fail(fmt.Errorf("the field %s cannot be signed: %w", n, err))
	}
	if !isNumber || wire.TrimZeros(text) == text {
		return text
	}
	if r.zeros == undecided {
		r.zeros = [...]zeroSpelling{asWritten, trimmed}[r.spelling.choose(2)]
	}
	if r.zeros == trimmed {
		return wire.TrimZeros(text)
	}
	return text
}

// verifiedField gives one text for all the spellings that share a signature,
// such as 7 and 7.0, so that a replay cannot get a new duplicate key.
func (r *reader) verifiedField(n *value.Node) string {
	found := gjson.GetBytes(r.document(), n.Query)
	switch {
	case found.Type == gjson.Number:
		return wire.TrimZeros(found.Raw)
	case found.IsBool():
		return found.Raw
	case found.Type == gjson.String && (strings.Contains(found.Raw, `\`) || !utf8.ValidString(found.Raw)):
		text, _, _ := wire.Scalar([]byte(found.Raw))
		return text
	}
	return found.Str
}
