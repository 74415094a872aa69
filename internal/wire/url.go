package wire

import "strings"

// SplitURL cuts an absolute URL, or a bare request target, without decoding
// anything: net/url would re-encode the very bytes that a sender signed.
func SplitURL(url string) (scheme, host, target string) {
	scheme, rest, absolute := strings.Cut(url, "://")
	if !absolute || strings.ContainsAny(scheme, "/?") {
		return "", "", url
	}
	host = rest
	if i := strings.IndexAny(rest, "/?"); i >= 0 {
		host, target = rest[:i], rest[i:]
	}
	return scheme, host[strings.LastIndexByte(host, '@')+1:], target
}

// JoinURL builds an absolute URL. A host that would smuggle in a path or a
// query is replaced, so that it can match no signature.
func JoinURL(scheme, host, target string) string {
	if strings.ContainsAny(host, `/?#@\ `) {
		host = "invalid"
	}
	return scheme + "://" + host + target
}

// RawQuery returns the query of url as it is written.
func RawQuery(url string) string {
	_, query := cut(url, '?')
	return query
}
