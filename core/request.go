package core

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"github.com/hookvet/hookvet/internal/engine"
	"github.com/hookvet/hookvet/internal/wire"
)

// A Request is a delivery as it arrived. Nothing in it has been verified.
type Request struct {
	Method string
	// URL is absolute, with its path and query exactly as received.
	URL        string
	Header     http.Header
	Body       []byte
	RemoteAddr string
	// Param returns a route parameter. It may be nil, except in the request
	// that a [WithSecretLookup] function gets.
	Param func(name string) string
}

// String leaves out the query, headers and body, which can hold credentials.
func (r Request) String() string {
	return fmt.Sprintf("core.Request(%q %q, %d bytes)", r.Method, withoutQuery(r.URL), len(r.Body))
}

// GoString is like String.
func (r Request) GoString() string { return r.String() }

// LogValue is like String. A JSON log handler would otherwise show every field.
func (r Request) LogValue() slog.Value { return slog.StringValue(r.String()) }

// withParams returns r with a Param that is safe to call.
func (r Request) withParams() Request {
	if r.Param == nil {
		r.Param = func(string) string { return "" }
	}
	return r
}

// copyTo sets the fields one by one, which spares Verify a copy of the whole.
func (r *Request) copyTo(to *engine.Request) {
	to.Method, to.URL, to.Header, to.Body, to.Param = r.Method, r.URL, r.Header, r.Body, r.Param
}

func withoutQuery(url string) string {
	scheme, host, target := wire.SplitURL(url)
	path, _, _ := strings.Cut(target, "?")
	if scheme == "" {
		return path
	}
	return wire.JoinURL(scheme, host, path)
}
