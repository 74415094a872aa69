package core_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/hooktest"
	"github.com/hookvet/hookvet/core/provider"
	"github.com/hookvet/hookvet/nethttp"
)

const secret = "whsec_hunter2"

var stripe = provider.Stripe(secret)

func newVerifier(t testing.TB, p core.Provider, opts ...core.Option) *core.Verifier {
	t.Helper()
	v, err := core.New(p, append([]core.Option{core.WithLogger(slog.New(slog.DiscardHandler))}, opts...)...)
	require.NoError(t, err)
	return v
}

func request(t testing.TB, p core.Provider, body string, opts ...hooktest.Option) core.Request {
	t.Helper()
	req := hooktest.NewRequest(p, "/hook", []byte(body), opts...)
	signed, err := io.ReadAll(req.Body)
	require.NoError(t, err)
	return core.Request{Method: req.Method, URL: req.URL.String(), Header: req.Header, Body: signed}
}

func verified(t testing.TB, p core.Provider, body string, opts ...core.Option) *core.Event {
	t.Helper()
	ev, err := newVerifier(t, p, opts...).Verify(t.Context(), request(t, p, body))
	require.NoError(t, err)
	return ev
}

func serve(v *core.Verifier, req *http.Request) *httptest.ResponseRecorder {
	recorder := httptest.NewRecorder()
	nethttp.Middleware(v)(http.HandlerFunc(nethttp.Ack)).ServeHTTP(recorder, req)
	return recorder
}

func asTenant(tenant string, secrets ...string) core.Option {
	return core.WithSecretLookup(func(context.Context, core.Request) (string, []string, error) { return tenant, secrets, nil })
}

type logBuffer struct{ bytes.Buffer }

func (b *logBuffer) logger() *slog.Logger { return slog.New(slog.NewJSONHandler(b, nil)) }

func (b *logBuffer) lines(t *testing.T) (lines []map[string]any) {
	t.Helper()
	for text := range bytes.Lines(b.Bytes()) {
		var line map[string]any
		require.NoError(t, json.Unmarshal(text, &line))
		lines = append(lines, line)
	}
	return lines
}
