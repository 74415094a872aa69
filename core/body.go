package core

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/hookvet/hookvet/internal/wire"
)

const (
	defaultBodyTimeout = 30 * time.Second
	// maxUpfront is the most that a declared length alone makes us allocate.
	maxUpfront = 64 << 10
	// unknownUpfront is where the buffer starts when no length is declared.
	unknownUpfront = 4 << 10
)

// A Body is a request's body, not yet read.
type Body struct {
	// Reader yields the bytes as they arrived. It must report a body that was
	// cut short as an error, because a clean end before Length is taken to
	// mean that earlier middleware has read it.
	Reader io.Reader
	// Length is the declared length, or negative if there is none.
	Length int64
	// Interrupt makes a blocked Read fail. It may be called from another
	// goroutine, and may be nil.
	Interrupt func()
}

func (v *Verifier) readBody(header http.Header, body Body) ([]byte, *Error) {
	for encoding := range wire.Pieces(header["Content-Encoding"], ',') {
		if !strings.EqualFold(encoding, "identity") {
			return nil, &Error{
				Reason: ErrBodyCompressed,
				Hint:   "the body has a Content-Encoding, so the handler could read other bytes than were verified: switch compression off",
			}
		}
	}
	if body.Length > v.maxBody {
		return nil, v.tooLarge()
	}

	data, err := v.readInTime(body)
	_, overUpstreamLimit := errors.AsType[*http.MaxBytesError](err)
	switch {
	case int64(len(data)) > v.maxBody:
		return nil, v.tooLarge()
	case overUpstreamLimit:
		return nil, &Error{Reason: ErrBodyTooLarge, Hint: "the body is over a limit that earlier middleware set"}
	case errors.Is(err, http.ErrBodyReadAfterClose), err == nil && int64(len(data)) < body.Length:
		return nil, &Error{
			Reason: ErrBodyConsumed,
			Hint:   "earlier middleware has read the body: put the verifier before whatever binds, parses or logs it",
		}
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, &Error{Reason: ErrBodyIncomplete, Hint: "the body did not arrive in time (see WithBodyTimeout, and the server's read timeout)"}
	case err != nil:
		return nil, &Error{Reason: ErrBodyIncomplete, Hint: "the body was cut short, or its chunks are malformed"}
	}
	return data, nil
}

func (v *Verifier) tooLarge() *Error {
	return &Error{Reason: ErrBodyTooLarge, Hint: fmt.Sprintf("the body is over %d bytes (see WithMaxBody)", v.maxBody)}
}

// readInTime touches the connection's deadline only once time has run out.
// Setting it beforehand could lengthen the server's own.
func (v *Verifier) readInTime(body Body) ([]byte, error) {
	if body.Interrupt == nil {
		return readAtMost(body, v.maxBody)
	}
	interrupted := make(chan struct{})
	timer := time.AfterFunc(v.bodyTimeout, func() {
		defer close(interrupted)
		body.Interrupt()
	})
	data, err := readAtMost(body, v.maxBody)
	if !timer.Stop() {
		<-interrupted
		return nil, os.ErrDeadlineExceeded
	}
	return data, err
}

// readAtMost reads to the end, or to one byte past limit. The buffer grows with
// the bytes that have really arrived, and no further than is needed.
func readAtMost(body Body, limit int64) ([]byte, error) {
	if body.Reader == nil {
		return nil, nil
	}
	size := min(body.Length, maxUpfront-1) + 1 // the spare byte finds the end
	if buffered, ok := body.Reader.(interface{ Len() int }); ok {
		size = min(int64(buffered.Len()), limit) + 1
	} else if body.Length < 0 {
		size = unknownUpfront
	}
	data := make([]byte, 0, size)
	for {
		n, err := body.Reader.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch read := int64(len(data)); {
		case err == io.EOF, read > limit: //nolint:errorlint // io.Reader promises the bare value
			return data[:read:read], nil
		case err != nil:
			return data, err
		case len(data) == cap(data):
			size = min(4*read, limit)
			if read <= body.Length {
				size = min(size, body.Length)
			}
			data = append(make([]byte, 0, size+1), data...)
		}
	}
}
