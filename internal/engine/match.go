package engine

import (
	"net/url"
	"slices"
	"time"

	"github.com/hookvet/hookvet/internal/value"
	"github.com/hookvet/hookvet/internal/wire"
)

// payloadField is where a form or a query carries a JSON document.
const payloadField = "payload"

// A Match is a request whose signature is good. It reads the request again for
// every question, and so is safe for concurrent use.
type Match struct {
	Request
	SecretIndex int
	Timestamp   time.Time // zero if none is signed

	format *format
	key    *key
	signed message
}

func (m *Match) reader() *reader { return &reader{Request: m.Request, verified: m} }

// ID returns the sender's id for the event.
func (m *Match) ID() string { return m.readAll(m.format.id)[0] }

// Type returns the sender's name for the kind of event.
func (m *Match) Type() string { return m.readAll(m.format.eventType)[0] }

// readAll reads n once, or once in each separately signed item.
func (m *Match) readAll(n *value.Node) []string {
	r := m.reader()
	if m.format.each == "" {
		return []string{r.read(n)}
	}
	var texts []string
	for _, r.json = range r.items(m.format) {
		texts = append(texts, r.read(n))
	}
	return texts
}

// Identity returns what tells this event from all the sender's others: its
// signed id, or else a digest of all that is signed and the distinct values.
// Stored duplicate keys are made from it, so it must never change.
func (m *Match) Identity() []string {
	if ids := m.readAll(m.format.identity); !slices.Contains(ids, "") {
		return append([]string{"id"}, ids...)
	}
	signed := m.signed
	if m.format.algorithm.isToken {
		signed = message{body: m.Body}
	}
	identity := []string{"digest", string(signed.digest())}
	for _, n := range m.format.distinct {
		identity = append(identity, m.readAll(n)...)
	}
	return identity
}

// Payload returns the event's JSON, or nil if it has none. A "payload" field
// counts only if it is signed, or anyone could add one.
func (m *Match) Payload() []byte {
	var form wire.Form
	switch {
	case m.format.signsField(value.Query, payloadField):
		form, _ = wire.ParseQuery(wire.RawQuery(m.URL))
	case wire.Sniff(m.Body) == wire.JSON:
		return m.Body
	case m.format.signsBody || m.format.signsField(value.Form, payloadField):
		form, _ = wire.ParseForm(m.Body)
	}
	if payload := []byte(form.Get(payloadField)); wire.Sniff(payload) == wire.JSON {
		return payload
	}
	return nil
}

// Query returns the query parameters that the signature covers.
func (m *Match) Query() url.Values {
	signed := url.Values{}
	query, _ := wire.ParseQuery(wire.RawQuery(m.URL))
	for _, p := range query {
		if m.format.covers(&value.Node{Kind: value.Query, Name: p.Name}) {
			signed.Add(p.Name, p.Value)
		}
	}
	return signed
}

// Coverage returns the parts of the body that the signature covers.
func (m *Match) Coverage() Coverage {
	c := Coverage{Each: m.format.each}
	switch {
	case m.format.signsBody:
		c.Body = true
	case m.format.signsPayload():
		c.Payload = true
	}
	for _, n := range m.format.signs {
		if n = n.Core(); n.Kind == value.Field || n.Kind == value.Form {
			c.Fields = append(c.Fields, n.Name)
		}
	}
	return c
}

func (f *format) signsField(kind value.Kind, name string) bool {
	return slices.ContainsFunc(f.signs, (&value.Node{Kind: kind, Name: name}).Same)
}

func (f *format) signsPayload() bool {
	return f.signsField(value.Form, payloadField) || f.signsField(value.Query, payloadField)
}
