package fibermw

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/internal/ctxkey"
	"github.com/hookvet/hookvet/internal/wire"
)

type exchange struct {
	c   *fiber.Ctx
	err error // from the rest of the chain, for Fiber's error handler
}

// Request copies every string, because Fiber's point into buffers that it
// reuses. It avoids Protocol, Hostname and IP, which believe anyone's
// forwarded headers.
func (x *exchange) Request() core.Request {
	c, raw := x.c, &x.c.Request().Header
	scheme := "http"
	if c.Context().IsTLS() {
		scheme = "https"
	}
	_, host, target := wire.SplitURL(c.OriginalURL())
	if host == "" {
		host = string(raw.Host())
	}
	return core.Request{
		Method: string(raw.Method()), URL: wire.JoinURL(scheme, host, target), Header: copyHeader(c),
		RemoteAddr: c.Context().RemoteAddr().String(),
		Param:      func(name string) string { return strings.Clone(c.Params(name)) },
	}
}

// copyHeader cuts all the names and values from one string and one slice, since
// two allocations for each would cost more than the signature does.
func copyHeader(c *fiber.Ctx) http.Header {
	text, ends := make([]byte, 0, 1024), make([]int, 0, 64)
	c.Request().Header.VisitAll(func(name, value []byte) {
		if string(name) != fiber.HeaderHost { // net/http keeps it apart too
			text = append(append(text, name...), value...)
			ends = append(ends, len(text)-len(value), len(text))
		}
	})
	all, start := string(text), 0
	header, values := make(http.Header, len(ends)/2), make([]string, len(ends)/2)
	for i := range values {
		middle, end := ends[2*i], ends[2*i+1]
		name := http.CanonicalHeaderKey(all[start:middle])
		values[i], start = all[middle:end], end
		if earlier, repeated := header[name]; repeated {
			header[name] = append(earlier, values[i])
		} else {
			header[name] = values[i : i+1 : i+1]
		}
	}
	return header
}

// Body avoids Ctx.Body, which decompresses without a limit.
func (x *exchange) Body() (io.Reader, int64) {
	stream := x.c.Context().RequestBodyStream()
	if stream == nil {
		raw := x.c.BodyRaw()
		return bytes.NewReader(raw), int64(len(raw))
	}
	length := int64(x.c.Request().Header.ContentLength())
	return &streamedBody{stream: stream, length: length}, length
}

func (x *exchange) Interrupt() {
	_ = x.c.Context().Conn().SetReadDeadline(time.Now().Add(-time.Second))
}

func (x *exchange) Handle(ctx context.Context, ev *core.Event) (status int, pending error) {
	c, outer := x.c, x.c.UserContext()
	showVerified(c, ev)
	c.Locals(ctxkey.Event, ev)
	c.SetUserContext(ctx)
	if ctx.Done() != outer.Done() {
		// It ends with the claim, and middleware further out still has work to do.
		defer c.SetUserContext(outer)
	}
	x.err = c.Next()

	response := c.Response()
	if failure, ok := errors.AsType[*fiber.Error](x.err); ok {
		return failure.Code, x.err
	}
	if response.StatusCode() != fiber.StatusOK || response.IsBodyStream() || len(response.Body()) > 0 {
		status = response.StatusCode()
	}
	return status, x.err
}

// showVerified makes every binder read what was verified.
func showVerified(c *fiber.Ctx, ev *core.Event) {
	request, contentType := c.Request(), ev.ContentType()
	if request.IsBodyStream() {
		request.SetBody(ev.Body())
		request.Header.SetContentLength(len(ev.Body()))
	}
	request.Header.Del(fiber.HeaderContentEncoding) // "identity, identity" empties Ctx.Body
	if string(request.Header.ContentType()) == contentType {
		return
	}
	request.Header.SetContentType(contentType)
	// Earlier middleware may have had the body parsed under the old type.
	if request.PostArgs().Reset(); contentType == fiber.MIMEApplicationForm {
		request.PostArgs().ParseBytes(ev.Body())
	}
}

func (x *exchange) Reply(reply core.Reply) { send(x.c, reply) }

func send(c *fiber.Ctx, reply core.Reply) {
	for name := range reply.Header {
		c.Set(name, reply.Header.Get(name))
	}
	c.Status(reply.Status).Response().SetBody(reply.Body)
}

// streamedBody reports an upload that was cut off, which fasthttp passes off as
// a clean end. A stream that ends before its first byte was read by someone else.
type streamedBody struct {
	stream       io.Reader
	length, read int64
}

func (s *streamedBody) Read(p []byte) (int, error) {
	n, err := s.stream.Read(p)
	s.read += int64(n)
	if errors.Is(err, io.EOF) && 0 < s.read && s.read < s.length {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
