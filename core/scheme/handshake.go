package scheme

// A Request lets a [Variant] or a [Handshake] look at the request. Only
// hookvet implements it, and it must not be kept after the call.
type Request interface {
	// Get returns the text of v, or "" if it is absent.
	Get(v Value) string
	// Has reports whether v is present, and neither null nor "".
	Has(v Value) bool
	// IsJSON reports whether the body starts like a JSON object or array.
	IsJSON() bool
	// MAC returns the HMAC of text under the key that verified the request, or
	// nil if none has.
	MAC(text string) []byte
}

// A Handshake is a request with which a sender tests an endpoint. The
// middleware answers it, and the handler never sees it.
type Handshake struct {
	// Unsigned answers the request without verifying it.
	Unsigned bool
	// When recognises the request.
	When func(Request) bool
	// Answer makes the reply; nil gives an empty 200. The body may be 2 KiB at
	// most, and goes out as plain text unless its type is application/json.
	Answer func(Request) Reply
}

// A Reply is an answer to the sender. Its zero value is an empty 200.
type Reply struct {
	// Status must be 2xx, or zero for 200.
	Status int
	// ContentType defaults to plain text where there is a body.
	ContentType string
	Body        string
}
