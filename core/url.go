package core

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/hookvet/hookvet/internal/engine"
	"github.com/hookvet/hookvet/internal/wire"
)

func parsePublicURL(base string) (string, error) {
	u, err := url.Parse(base)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || strings.ContainsAny(base, "?#") {
		return "", fmt.Errorf("WithPublicURL(%q): give a scheme, a host and at most a path prefix, "+
			"such as https://example.com/api", withoutQuery(base))
	}
	return strings.TrimSuffix(base, "/"), nil
}

// signedRequest returns r as its sender saw it: with the public URL, where
// that is signed.
func (v *Verifier) signedRequest(r *Request) engine.Request {
	req := r.asReceived()
	if !v.scheme.SignsURL {
		return req
	}
	_, host, target := wire.SplitURL(r.URL)
	if v.publicURL != "" {
		req.URL = v.publicURL + target
		return req
	}
	if v.proxies.contains(parseAddr(r.RemoteAddr)) {
		// The last value is the one that our own proxy wrote.
		for forwarded := range wire.Pieces(r.Header.Values("X-Forwarded-Host"), ',') {
			host = forwarded
		}
	}
	req.URL, req.AltURL = wire.JoinURL("https", host, target), wire.JoinURL("http", host, target)
	return req
}
