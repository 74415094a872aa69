package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hookvet/hookvet/core/scheme"
	"github.com/hookvet/hookvet/internal/value"
)

const (
	defaultTolerance = 5 * time.Minute
	defaultMaxBody   = 5 << 20
)

// A Scheme is a declaration that has been checked, with its defaults filled in.
type Scheme struct {
	Name          string
	Tolerance     time.Duration // zero: the age is not checked by default
	HasTimestamp  bool
	SignsURL      bool
	Repeats       bool
	RetrySpan     time.Duration
	MaxBody       int64
	Ack           scheme.Reply
	EmptyRefusals bool
	// Decoys, added to a tenant's secrets, make a failure look the same whatever
	// kinds of secret the tenant has, and whether it has any.
	Decoys       Keyring
	TokenHeaders []string // the headers that carry the secret itself

	formats    []*format
	handshakes []scheme.Handshake
	params     []string // the route parameters that an event may read later
	unfitHint  string
}

// A format is one variant merged with what it inherits from the scheme.
type format struct {
	index     int
	name      string
	when      func(scheme.Request) bool
	algorithm *algorithm
	encoding  scheme.Encoding
	key       scheme.Key
	hasOwnKey bool // it takes another kind of secret than its siblings
	unit      scheme.Unit
	separator string

	signs, identity, distinct []*value.Node
	fences                    []string // for each of signs, the text that it must not contain, or ""
	// Each of these but signature may be nil.
	signature, timestamp, id, eventType, fieldList, bodySHA256 *value.Node

	each           string
	list, itemPath []string // each, before and after its #

	signsBody       bool // every byte of it, or every field of its form
	signsFields     bool // some of signs are JSON fields
	stampsDirectly  bool // the timestamp is itself one of signs
	oneSpelling     bool // the signed text can be made again from the request alone
	headerAndBody   bool // nothing else is ever read
	missingHint     string
	undecodableHint string
}

func compile(d scheme.Scheme) (*Scheme, error) {
	if d.Name == "" {
		return nil, errors.New("the scheme has no Name")
	}
	s := &Scheme{
		Name: d.Name, Repeats: d.Repeats, RetrySpan: d.RetrySpan, EmptyRefusals: d.EmptyRefusals,
		MaxBody: cmp.Or(d.MaxBody, defaultMaxBody), Ack: d.Ack, handshakes: slices.Clone(d.Handshakes),
	}
	variants := d.Variants
	if len(variants) == 0 {
		variants = []scheme.Variant{{}}
	}
	var names []string
	for _, v := range variants {
		f := merge(d, v)
		if err := f.prepare(); err != nil {
			return nil, fmt.Errorf("%s: %w", strings.TrimSpace("scheme "+d.Name+" "+v.Name), err)
		}
		s.add(f)
		names = append(names, v.Name)
	}
	if s.HasTimestamp && d.Tolerance != scheme.NoDefaultTolerance {
		s.Tolerance = cmp.Or(d.Tolerance, defaultTolerance)
	}
	s.Decoys = s.decoys()
	s.unfitHint = "the request has none of the shapes that " + d.Name + " sends: " + strings.Join(names, "; ")
	if err := s.check(d); err != nil {
		return nil, fmt.Errorf("scheme %s: %w", d.Name, err)
	}
	return s, nil
}

func merge(d scheme.Scheme, v scheme.Variant) *format {
	f := &format{
		name: v.Name, when: v.When, each: v.Each,
		algorithm: algorithms[cmp.Or(v.Algorithm, d.Algorithm, scheme.HMACSHA256)],
		encoding:  d.Encoding, unit: d.Unit, key: v.Key, hasOwnKey: v.Key.Decode != nil,
		separator: cmp.Or(v.Separator, d.Separator),
		signs:     nodes(v.Signs), identity: nodes(v.Identity), distinct: nodes(d.Distinct),

		signature:  node(cmp.Or(v.Signature, d.Signature)),
		timestamp:  node(cmp.Or(v.Timestamp, d.Timestamp)),
		id:         node(cmp.Or(v.ID, d.ID)),
		eventType:  node(cmp.Or(v.Type, d.Type)),
		fieldList:  node(v.FieldList),
		bodySHA256: node(v.BodySHA256),
	}
	if !f.hasOwnKey {
		f.key = d.Key
	}
	if v.Identity == nil {
		f.identity = nodes(d.Identity)
	}
	if v.Signs == nil {
		f.signs = nodes(d.Signs)
	}
	return f
}

// prepare checks f and works out what verification would otherwise work out
// for every request.
func (f *format) prepare() error {
	if err := f.checkValues(); err != nil {
		return err
	}
	if f.each != "" {
		path := strings.Split(f.each, ".")
		index := slices.Index(path, "#")
		if index < 0 {
			return fmt.Errorf("the Each path %q has no # for the index", f.each)
		}
		f.list, f.itemPath = path[:index], path[index+1:]
	}
	f.signsBody = f.signsAny(value.Body, value.SortedForm)
	if f.bodySHA256 != nil {
		if !f.covers(f.bodySHA256) {
			return fmt.Errorf("BodySHA256 (%s) is not signed: add it to Signs", f.bodySHA256)
		}
		f.signsBody = true
	}
	for i, part := range f.signs {
		if f.timestamp != nil && part.Same(f.timestamp) {
			if f.stampsDirectly = true; part.Core() == part {
				f.signs[i] = f.timestamp // so that compose can tell, and need not read it again
			}
		}
	}
	f.fences = f.findFences()
	f.signsFields = f.signsAny(value.Field)
	f.oneSpelling = f.each == "" && f.count(value.Field)+f.count(value.URL)+f.count(value.Respelled)+f.count(value.SortedForm) == 0
	if f.identity == nil && f.id != nil && (f.fixes(f.id) || f.algorithm.isToken) {
		f.identity = []*value.Node{f.id}
	}
	f.headerAndBody = f.oneSpelling && !slices.ContainsFunc(f.values(), func(n *value.Node) bool {
		return n.Uses(value.Method, value.URL, value.Query, value.Param)
	})
	f.missingHint = fmt.Sprintf("no signature found (%s): check that signing is switched on at the sender, "+
		"that this is the right provider, and that no proxy removes it", f.signature)
	f.undecodableHint = fmt.Sprintf("expected a well-formed %s signature (%s)", f.algorithm.name, f.signature)
	return f.checkSoundness()
}

// findFences makes sure that the signed text can be cut into values in only one
// way. A literal between a value and the body is as much a separator as the
// declared one: a value that held it could swallow the start of the body.
func (f *format) findFences() []string {
	fences := make([]string, len(f.signs))
	body := slices.IndexFunc(f.signs, func(n *value.Node) bool { return n.Uses(value.Body, value.SortedForm) })
	for i, part := range f.signs {
		towardsBody := i + cmp.Compare(body, i)
		switch {
		case part.Uses(value.Free, value.Setting), f.timestamp != nil && part.Same(f.timestamp): // which has a fixed form
		case f.separator != "":
			fences[i] = f.separator
		case body >= 0 && f.signs[towardsBody].Kind == value.Text && !part.Uses(value.URL):
			fences[i] = f.signs[towardsBody].Text
		}
	}
	return fences
}

func (s *Scheme) add(f *format) {
	f.index = len(s.formats)
	s.formats = append(s.formats, f)
	s.HasTimestamp = s.HasTimestamp || f.timestamp != nil
	s.SignsURL = s.SignsURL || f.signsAny(value.URL)
	if f.algorithm.isToken {
		walk(f.signature, func(n *value.Node) { s.TokenHeaders = append(s.TokenHeaders, n.Header) })
	}
	for _, root := range f.values() {
		walk(root, func(n *value.Node) {
			if n.Kind == value.Param {
				s.params = append(s.params, n.Name)
			}
		})
	}
}

// values lists every value that f declares.
func (f *format) values() []*value.Node {
	single := []*value.Node{f.signature, f.timestamp, f.id, f.eventType, f.fieldList, f.bodySHA256}
	return slices.Concat(f.signs, f.identity, f.distinct, slices.DeleteFunc(single, func(n *value.Node) bool { return n == nil }))
}

// signsAny reports whether one of the signed values is of one of the kinds.
func (f *format) signsAny(kinds ...value.Kind) bool {
	return slices.ContainsFunc(f.signs, func(n *value.Node) bool { return slices.Contains(kinds, n.Core().Kind) })
}

// covers reports whether changing n would break the signature.
func (f *format) covers(n *value.Node) bool {
	if slices.ContainsFunc(f.signs, n.Same) {
		return true
	}
	switch n = n.Core(); n.Kind {
	case value.Text, value.Setting:
		return true
	case value.Field, value.Extract:
		return f.signsBody || f.signsPayload()
	case value.Form, value.Body:
		return f.signsBody
	case value.Query, value.Param:
		return f.signsAny(value.URL)
	case value.First, value.Join:
		return !slices.ContainsFunc(n.Args, func(arg *value.Node) bool { return !f.covers(arg) })
	default:
		return false
	}
}

func node(v scheme.Value) *value.Node { return value.Ref(v).Node() }

func nodes(values []scheme.Value) []*value.Node {
	var list []*value.Node
	for _, v := range values {
		list = append(list, node(v))
	}
	return list
}

// walk visits n and everything inside it, nil arguments included.
func walk(n *value.Node, visit func(*value.Node)) {
	visit(n)
	if n != nil {
		for _, arg := range n.Args {
			walk(arg, visit)
		}
	}
}
