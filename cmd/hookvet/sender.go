package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hookvet/hookvet/core/hooktest"
)

// deliveryFlags describe a delivery to sign.
type deliveryFlags struct {
	accountFlags
	KeyFile string   `placeholder:"FILE" help:"The private key from \"hookvet keygen\", for a provider that signs with one."`
	Header  []string `short:"H" sep:"none" placeholder:"'NAME: VALUE'" help:"Set a header before signing."`
	Method  string   `short:"X" default:"POST" help:"The request's method."`

	URL      string `arg:"" help:"Where the delivery goes."`
	BodyFile string `arg:"" optional:"" help:"The body, or - for standard input. The default is a made-up sample with new ids."`
}

// A sender signs deliveries as the flags describe.
type sender struct {
	account
	url  string
	body []byte // nil for a sample
	opts []hooktest.Option
}

var headerName = regexp.MustCompile("^[0-9A-Za-z!#$%&'*+.^_`|~-]+$")

func (f deliveryFlags) sender() (*sender, error) {
	if u, err := url.Parse(f.URL); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, errors.New("the URL must look like http://localhost:8080/webhooks")
	}
	a, err := f.load()
	if err != nil {
		return nil, err
	}
	s := &sender{account: a, url: f.URL, opts: []hooktest.Option{hooktest.WithMethod(strings.ToUpper(f.Method))}}
	for _, header := range f.Header {
		name, value, ok := strings.Cut(header, ":")
		if !ok || !headerName.MatchString(name) || escape(value) != value {
			return nil, errors.New(`--header takes one line of the form "Name: value"`)
		}
		s.opts = append(s.opts, hooktest.WithHeader(name, strings.TrimSpace(value)))
	}
	if f.KeyFile != "" {
		key, err := readPrivateKey(f.KeyFile)
		if err != nil {
			return nil, err
		}
		s.opts = append(s.opts, hooktest.WithPrivateKey(key))
	}
	if f.BodyFile != "" {
		data, recoded, err := readInput(f.BodyFile)
		if err != nil {
			return nil, fmt.Errorf("reading the body: %w", err)
		}
		if s.body = append([]byte{}, data...); recoded {
			warn("%s is sent as plain UTF-8, without a byte-order mark", f.BodyFile)
		}
	}
	return s, nil
}

// A delivery is a signed request that can be sent more than once.
type delivery struct {
	*http.Request
	body []byte
}

func (s *sender) sign(opts ...hooktest.Option) (delivery, error) {
	req, err := hooktest.Sign(s.provider(s.secrets...), s.url, s.body, slices.Concat(s.opts, opts)...)
	if err != nil {
		if strings.Contains(err.Error(), "key pair") {
			err = fmt.Errorf(`%w: see "hookvet keygen --help"`, err)
		}
		return delivery{}, s.explain(errors.New(strings.TrimPrefix(err.Error(), "hooktest: ")))
	}
	body, err := io.ReadAll(req.Body)
	return delivery{req, body}, err
}

type reply struct {
	status int
	header http.Header
	body   []byte
}

func (r reply) succeeded() bool { return r.status/100 == 2 }

func (r reply) String() string {
	return strings.TrimSpace(fmt.Sprint(r.status, " ", http.StatusText(r.status)))
}

// post does not follow redirects, because senders do not.
func (d delivery) post(ctx context.Context) (reply, error) {
	client := http.Client{
		Timeout:       30 * time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	req := d.Clone(ctx)
	if len(d.body) > 0 {
		req.Body = io.NopCloser(bytes.NewReader(d.body))
	}
	resp, err := client.Do(req)
	if err != nil {
		return reply{}, failure(fmt.Sprintf("no reply from %s: %v", d.URL.Host, errors.Unwrap(err)))
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(io.LimitReader(resp.Body, 1<<20))
	if err != nil {
		return reply{}, failure("the reply was cut short: " + err.Error())
	}
	return reply{resp.StatusCode, resp.Header, body}, nil
}
