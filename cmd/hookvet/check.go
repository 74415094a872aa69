package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
)

type checkCommand struct{ deliveryFlags }

func (checkCommand) Help() string {
	return example("It sends a genuine, a tampered, an unsigned, a stale and a repeated delivery. "+
		"Your handler really runs, so point it at a test system.",
		"hookvet check --provider stripe http://localhost:8080/webhooks/stripe")
}

const (
	passed        = "ok"
	failed        = "FAIL"
	notApplicable = "n/a"
	unknown       = "unknown"
)

// A finding is one row of the table.
type finding struct{ result, delivery, status, detail string }

// A checker keeps the first error that stops it, and sends nothing after that.
type checker struct {
	*sender
	findings []finding
	err      error
}

func (c checkCommand) Run(ctx context.Context, out *console) error {
	s, err := c.sender()
	if err != nil {
		return err
	}
	check := &checker{sender: s}
	if err := check.run(ctx); err != nil {
		return err
	}
	const columns = "%-9s %-6s %s"
	out.line("%-7s "+columns, "RESULT", "DELIVERY", "STATUS", "DETAIL")
	for _, f := range check.findings {
		result, rest := fmt.Sprintf("%-7s", f.result), fmt.Sprintf(columns, f.delivery, f.status, f.detail)
		if f.result == passed || f.result == failed {
			out.verdict(f.result == passed, result, rest)
		} else {
			out.line("%s %s", result, rest)
		}
	}
	if slices.ContainsFunc(check.findings, func(f finding) bool { return f.result == failed }) {
		return failure("")
	}
	return nil
}

func (c *checker) run(ctx context.Context) error {
	genuine, err := c.sign()
	if err != nil {
		return err
	}
	v, err := c.verifier()
	if err != nil {
		return err
	}
	ev, err := v.Verify(ctx, core.Request{Method: genuine.Method, URL: genuine.URL.String(), Header: genuine.Header, Body: genuine.body})
	if err != nil {
		return err
	}

	first := c.expectAck(ctx, "genuine", genuine, ev.Ack())
	if c.carriesSecret(genuine) {
		c.skip("tampered", "a plain token signs nothing")
		c.expectRefusal(ctx, "bad token", hooktest.Tampered())
	} else {
		c.expectRefusal(ctx, "tampered", hooktest.Tampered())
	}
	c.expectRefusal(ctx, "unsigned", hooktest.Unsigned())
	switch {
	case ev.Timestamp().IsZero():
		c.skip("stale", "no time is signed")
	case c.Tolerance == 0:
		c.skip("stale", "retries may carry the first time, so age is not checked by default")
	default:
		c.expectRefusal(ctx, "stale", hooktest.At(time.Now().Add(-c.Tolerance-24*time.Hour)))
	}
	switch {
	case c.DuplicateKey == "":
		c.skip("repeated", "separate events can be identical")
	case !first.succeeded():
		c.skip("repeated", "the first copy was not accepted")
	default:
		c.expectDuplicate(ctx, genuine, ev.Ack())
	}
	return c.err
}

func (c *checker) carriesSecret(d delivery) bool {
	for name := range d.Header {
		if d.Header.Get(name) == strings.TrimSpace(c.secrets[0]) {
			return true
		}
	}
	return false
}

func (c *checker) post(ctx context.Context, d delivery) (r reply) {
	if c.err == nil {
		r, c.err = d.post(ctx)
	}
	return r
}

func (c *checker) note(result, delivery string, r reply, detail string) {
	c.findings = append(c.findings, finding{result, delivery, fmt.Sprint(r.status), detail})
}

func (c *checker) skip(delivery, why string) {
	c.findings = append(c.findings, finding{notApplicable, delivery, "-", why})
}

func (c *checker) expectAck(ctx context.Context, name string, d delivery, ack core.Reply) reply {
	r := c.post(ctx, d)
	switch {
	case r.status == http.StatusUnauthorized:
		c.note(failed, name, r, "refused: does the endpoint have the same secret and provider?")
	case !r.succeeded():
		c.note(failed, name, r, "not acknowledged, so the sender would keep retrying")
	case c.ExactStatus && r.status != ack.Status:
		c.note(failed, name, r, fmt.Sprintf("%s counts only %d as received", c.Name, ack.Status))
	case c.ExactBody && !bytes.Equal(r.body, ack.Body):
		c.note(failed, name, r, fmt.Sprintf("%s needs exactly the body %q", c.Name, ack.Body))
	default:
		c.note(passed, name, r, "accepted")
	}
	return r
}

func (c *checker) expectDuplicate(ctx context.Context, d delivery, ack core.Reply) {
	r := c.expectAck(ctx, "repeated", d, ack)
	switch last := &c.findings[len(c.findings)-1]; {
	case last.result != passed:
	case r.header.Get(core.DuplicateHeader) != "":
		last.detail = "acknowledged as a duplicate"
	default:
		last.result, last.detail = unknown, "acknowledged, but the reply does not say whether it was handled twice (see WithDedupe)"
	}
}

func (c *checker) expectRefusal(ctx context.Context, name string, how hooktest.Option) {
	d, err := c.sign(how)
	c.err = cmp.Or(c.err, err)
	switch r := c.post(ctx, d); {
	case r.succeeded():
		c.note(failed, name, r, "accepted: it must be refused")
	case r.status == http.StatusUnauthorized, r.status == http.StatusForbidden, r.status == http.StatusBadRequest:
		c.note(passed, name, r, "refused")
	default:
		c.note(failed, name, r, "not refused as unauthenticated: expected 401")
	}
}
