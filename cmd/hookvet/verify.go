package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/hookvet/hookvet/core"
)

type verifyCommand struct {
	receiverFlags
	At   unixTime `placeholder:"UNIX_SECONDS" help:"Check the age as of this time, and not now."`
	JSON bool     `help:"Print {\"ok\":bool,\"cause\":\"...\",\"hint\":\"...\"}."`
	File string   `arg:"" help:"A raw HTTP request, or - for standard input."`
}

func (verifyCommand) Help() string {
	return example("If the signature fails, it tries the likely mistakes and names the one that makes it match: "+
		"body_newline, body_reformatted, secret_encoding, wrong_provider, clock_skew, timestamp_unit, "+
		"url_mismatch, missing_signature, or else unknown.",
		"hookvet verify --provider stripe captured/0001.http")
}

func (c verifyCommand) Run(ctx context.Context, out *console) error {
	if c.File == "-" && c.SecretFile == "-" {
		return errors.New("the request and the secret cannot both come from standard input")
	}
	a, err := c.load()
	if err != nil {
		return err
	}
	data, _, err := readInput(c.File)
	if err != nil {
		return fmt.Errorf("reading the request: %w", err)
	}
	saved, err := parseSaved(data)
	if err != nil {
		return fmt.Errorf("cannot read %s as a request: %w", c.File, err)
	}
	found, err := c.examine(ctx, a, saved)
	if err != nil {
		return err
	}

	switch {
	case c.JSON:
		found.Hint = escape(found.Hint)
		encoder := json.NewEncoder(out.out)
		encoder.SetEscapeHTML(false)
		err = encoder.Encode(found)
	case found.OK:
		out.verdict(true, "ok:", found.Hint)
	default:
		out.verdict(false, found.Cause+":", found.Hint)
	}
	if err == nil && !found.OK {
		return failure("")
	}
	return err
}

func (c verifyCommand) examine(ctx context.Context, a account, saved *savedRequest) (diagnosis, error) {
	now := c.At.time()
	t := trial{account: a, request: saved.Request, clock: core.WithClock(func() time.Time { return now }), publicURL: c.PublicURL}
	if _, err := t.verifier(); err != nil {
		return diagnosis{}, a.explain(err)
	}
	length := len(saved.Body)
	if 0 <= saved.declared && saved.declared < length {
		if framed := t.withBody(saved.Body[:saved.declared]); framed.matches(ctx) {
			t = framed
		}
	}
	found := t.diagnose(ctx)
	mismatch := fmt.Sprintf("its Content-Length is %d, but %d bytes follow the headers", saved.declared, length)
	if found.Cause == causeUnknown {
		if _, err := a.verifier(); err != nil {
			return found, err // the secret is unusable, and no respelling helps
		}
		const recoded = "the body is not UTF-8, so it may have been saved in a legacy code page"
		switch text := utf8.Valid(saved.Body); {
		case saved.declared > length && !text:
			return found, fmt.Errorf("%s is cut short: %s; %s", c.File, mismatch, recoded)
		case saved.declared > length:
			return found, fmt.Errorf("%s is cut short: %s", c.File, mismatch)
		case !text:
			found.Hint += ". Also, " + recoded
		}
	}
	if saved.declared >= 0 && saved.declared != length {
		warn("%s has been edited: %s", c.File, mismatch)
	}
	return found, nil
}
