// Package scheme holds the building blocks from which a sender's signature
// scheme is declared. The providers in package provider use nothing else, so
// a scheme of your own gets all that they get: secret rotation, the age check,
// duplicate suppression, and signed test requests from package hooktest.
//
// Fill in a [Scheme] and pass it to core.NewProvider. core.New checks the
// declaration, and refuses one that would sign nothing or trust an unsigned
// timestamp.
package scheme

import "time"

// A Scheme declares how one sender signs its deliveries. Name and Signature
// are required, and so is Signs unless the Algorithm is [Token].
type Scheme struct {
	// Name is what Event.Provider reports, and the default endpoint name.
	Name string

	// Signature is where the request carries the signature. If it lists
	// several, one match is enough.
	Signature Value
	// Encoding is how the signature is written. The default is [Hex].
	Encoding Encoding
	// Algorithm makes the signature. The default is [HMACSHA256].
	Algorithm Algorithm
	// Key turns a secret into key bytes. The default is the secret's own text.
	Key Key

	// Signs lists what is signed, in order.
	Signs []Value
	// Separator stands between the values of Signs. A request with the
	// separator inside one of them is refused, except in [Body] or a [Free]
	// value, because text could then slide from one value to the next. Without
	// one, the same holds for a [Text] on the body's side of a value.
	Separator string

	// Timestamp is when the request was signed. It must be covered by Signs.
	Timestamp Value
	// Unit is how Timestamp is written. The default is [Seconds].
	Unit Unit
	// Tolerance is how far Timestamp may lie in the past or the future. The
	// default is five minutes; see also [NoDefaultTolerance].
	Tolerance time.Duration

	// ID is what Event.ID reports. If it is signed, it is also the duplicate
	// key. Otherwise that key is a digest of everything signed.
	ID Value
	// Type is what Event.Type reports.
	Type Value
	// Identity replaces ID as the duplicate key, in a request that has all of
	// its values. They must be signed.
	Identity []Value
	// Distinct lists unsigned values that join the digest, for senders whose
	// separate events can have the same signed content. Whoever replays a
	// request can change them, so list only what is needed.
	Distinct []Value
	// Repeats says that separate events can be alike in every byte, so that
	// there is no default duplicate key.
	Repeats bool
	// RetrySpan is how long the sender keeps retrying. Duplicate keys are kept
	// at least that long.
	RetrySpan time.Duration

	// Variants, if there are any, are the only shapes of request accepted. For
	// each secret, the first variant that takes the secret and fits the
	// request is checked, and no other.
	Variants []Variant

	// Ack is the reply that tells the sender an event has arrived. The default
	// is an empty 200.
	Ack Reply
	// EmptyRefusals leaves the body out of every refusal.
	EmptyRefusals bool
	// Handshakes are the requests that the middleware answers itself.
	Handshakes []Handshake
	// MaxBody is the largest body in bytes. The default is 5 MiB.
	MaxBody int64
}

// A Variant is one shape of request, for a sender that has several. A field
// that a [Scheme] also has means the same here, and is taken from the Scheme
// if left zero.
type Variant struct {
	// Name describes the shape in the hint for a request that fits none.
	Name string
	// When reports whether the request has this shape; nil fits any. It runs
	// before the request is authenticated.
	When func(Request) bool

	Signature Value
	Algorithm Algorithm
	Key       Key
	Signs     []Value
	Separator string
	Timestamp Value
	ID        Value
	Type      Value
	Identity  []Value

	// Each is the path of a JSON array whose items are signed one by one, with
	// # for the index, such as "items.#.event". Every [Field] is then read
	// inside an item, and every item must verify.
	Each string
	// FieldList is where the request names the fields that it signs, separated
	// by commas. The variant fits only if they are the fields in Signs.
	FieldList Value
	// BodySHA256 is a signed value that holds the body's SHA-256 in hex, and
	// so extends the signature to the body.
	BodySHA256 Value
}

// NoDefaultTolerance is a Tolerance that checks the age only under
// core.WithTolerance. It suits senders whose retries may carry the first
// attempt's timestamp.
const NoDefaultTolerance time.Duration = -1

// An Algorithm makes a signature from a key and the signed text.
type Algorithm uint8

// The algorithms.
const (
	HMACSHA256 Algorithm = iota + 1
	HMACSHA512
	HMACSHA1
	// SHA256 and MD5 are plain hashes. Signs must end with [Secret]: anywhere
	// else, the text could be extended without knowing it.
	SHA256
	MD5
	// Ed25519 takes a 32-byte public key.
	Ed25519
	// ECDSASHA256 takes a DER public key and ASN.1 signatures.
	ECDSASHA256
	// Token signs nothing: a header carries the secret itself.
	Token
)

// An Encoding is how a signature's bytes are written as text.
type Encoding uint8

// The encodings. Hex digits match in either case.
const (
	Hex Encoding = iota
	Base64
)

// A Unit is how a timestamp is written.
type Unit uint8

// The units. All but RFC3339 count from the Unix epoch.
const (
	Seconds Unit = iota
	Milliseconds
	// SecondsOrMilliseconds tells the two apart by size.
	SecondsOrMilliseconds
	RFC3339
)
