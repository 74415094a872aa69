// Package wire parses the bytes of a request that nobody has authenticated
// yet: header lists, JSON and forms. Every function runs in linear time, and
// refuses input that two parsers could read differently.
package wire

import (
	"bytes"
	"unicode/utf8"
)

// Kind is the format of a body. It is judged from the bytes, never from
// Content-Type, which no sender signs.
type Kind uint8

// The kinds of body.
const (
	Empty Kind = iota
	JSON
	URLEncoded
	Multipart
	XML
	Other
)

var byteOrderMark = []byte("\uFEFF")

// Sniff tells the kind of body from its first bytes.
func Sniff(body []byte) Kind {
	if len(body) == 0 {
		return Empty
	}
	text := bytes.TrimPrefix(body, byteOrderMark)
	if at := skipSpace(text, 0); at < len(text) {
		switch text[at] {
		case '{', '[':
			return JSON
		case '<':
			return XML
		}
	}
	switch {
	case boundary(body) != "":
		return Multipart
	case startsWithFormName(body):
		return URLEncoded
	}
	return Other
}

// ContentType returns the Content-Type that fits body, or "" if it is empty.
func ContentType(body []byte) string {
	switch Sniff(body) {
	case Empty:
		return ""
	case JSON:
		return "application/json"
	case URLEncoded:
		return "application/x-www-form-urlencoded"
	case Multipart:
		return `multipart/form-data; boundary="` + boundary(body) + `"`
	case XML:
		return "application/xml"
	case Other:
	}
	if utf8.Valid(body) {
		return "text/plain; charset=utf-8"
	}
	return "application/octet-stream"
}

func startsWithFormName(body []byte) bool {
	n := prefixLen(body, "-_.~%+*[]")
	return n > 0 && n < len(body) && body[n] == '='
}

// boundary returns the multipart boundary that body opens with, if it does.
func boundary(body []byte) string {
	const longest = 70 // RFC 2046
	rest, ok := bytes.CutPrefix(body, []byte("--"))
	if !ok {
		return ""
	}
	n := prefixLen(rest, "'()+_,-./:=?")
	if n > longest || !bytes.HasPrefix(rest[n:], []byte("\r\n")) {
		return ""
	}
	return string(rest[:n])
}

// prefixLen counts the leading bytes that are letters, digits or in extra.
func prefixLen(text []byte, extra string) int {
	for i, c := range text {
		alphanumeric := 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9'
		if !alphanumeric && bytes.IndexByte([]byte(extra), c) < 0 {
			return i
		}
	}
	return len(text)
}
