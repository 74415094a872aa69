package core

import (
	"fmt"
	"net/url"
	"strings"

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

// signedURLs returns the URLs that the sender may have called: one, or two.
func (v *Verifier) signedURLs(r *Request) (first, second string) {
	_, host, target := wire.SplitURL(r.URL)
	if v.publicURL != "" {
		return v.publicURL + target, ""
	}
	if v.proxies.contains(parseAddr(r.RemoteAddr)) {
		// The last value is the one that our own proxy wrote.
		for forwarded := range wire.Pieces(r.Header.Values("X-Forwarded-Host"), ',') {
			host = forwarded
		}
	}
	return wire.JoinURL("https", host, target), wire.JoinURL("http", host, target)
}
