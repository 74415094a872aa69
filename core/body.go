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

// inMemory is a body that a router has buffered.
type inMemory interface{ Len() int }

func (s *serving) readBody() ([]byte, *Error) {
	for encoding := range wire.Pieces(s.request.Header["Content-Encoding"], ',') {
		if !strings.EqualFold(encoding, "identity") {
			return nil, &Error{
				Reason: ErrBodyCompressed,
				Hint:   "the body has a Content-Encoding, so the handler could read other bytes than were verified: switch compression off",
			}
		}
	}
	body, length := s.exchange.Body()
	if length > s.maxBody {
		return nil, s.tooLarge()
	}

	data, err := s.readInTime(body, length)
	_, overUpstreamLimit := errors.AsType[*http.MaxBytesError](err)
	switch {
	case int64(len(data)) > s.maxBody:
		return nil, s.tooLarge()
	case overUpstreamLimit:
		return nil, &Error{Reason: ErrBodyTooLarge, Hint: "the body is over a limit that earlier middleware set"}
	case errors.Is(err, http.ErrBodyReadAfterClose), err == nil && int64(len(data)) < length:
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

func (s *serving) readInTime(body io.Reader, length int64) (data []byte, err error) {
	if _, ok := body.(inMemory); !ok {
		defer func(w *watch) {
			if s.watchdog.end(w) {
				data, err = nil, os.ErrDeadlineExceeded
			}
		}(s.watchdog.begin(s.exchange, s.began))
	}
	return readAtMost(body, length, s.maxBody)
}

// readAtMost reads to the end, or to one byte past limit. The buffer grows with
// the bytes that have really arrived, and no further than is needed.
func readAtMost(body io.Reader, length, limit int64) ([]byte, error) {
	if body == nil {
		return nil, nil
	}
	size := min(length, maxUpfront-1) + 1 // the spare byte finds the end
	if buffered, ok := body.(inMemory); ok {
		size = min(int64(buffered.Len()), limit) + 1
	} else if length < 0 {
		size = unknownUpfront
	}
	data := make([]byte, 0, size)
	for {
		n, err := body.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch read := int64(len(data)); {
		case err == io.EOF, read > limit:
			return data[:read:read], nil
		case err != nil:
			return data, err
		case len(data) == cap(data):
			size = min(4*read, limit)
			if read <= length {
				size = min(size, length)
			}
			data = append(make([]byte, 0, size+1), data...)
		}
	}
}
