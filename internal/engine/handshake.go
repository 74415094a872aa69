package engine

import (
	"fmt"

	"github.com/hookvet/hookvet/core/scheme"
)

// maxEcho bounds what a stranger can make an endpoint say.
const maxEcho = 2 << 10

var errBadAnswer = fmt.Errorf("the answer to a handshake must be a 2xx of at most %d bytes", maxEcho)

// UnsignedHandshake answers req if it is a handshake that comes unsigned.
func (s *Scheme) UnsignedHandshake(req *Request) (reply scheme.Reply, ok bool, err error) {
	if len(s.handshakes) == 0 {
		return reply, false, nil
	}
	return s.handshake(&reader{Request: *req})
}

// SignedHandshake answers a verified request if it is a handshake.
func (s *Scheme) SignedHandshake(req *Request, m *Match) (reply scheme.Reply, ok bool, err error) {
	if len(s.handshakes) == 0 {
		return reply, false, nil
	}
	return s.handshake(&reader{Request: *req, verified: m})
}

func (s *Scheme) handshake(r *reader) (reply scheme.Reply, ok bool, err error) {
	for _, h := range s.handshakes {
		// A verified request gets a second look at the unsigned ones: the strict
		// reader may have given up on it, and it must not reach the handler.
		if !h.Unsigned && r.verified == nil || !h.When(r) {
			continue
		}
		if h.Answer != nil {
			reply = h.Answer(r)
		}
		if len(reply.Body) > maxEcho || !isSuccess(reply) {
			return scheme.Reply{}, true, errBadAnswer
		}
		if reply.ContentType != "application/json" {
			reply.ContentType = "text/plain"
		}
		return reply, true, nil
	}
	return reply, false, nil
}
