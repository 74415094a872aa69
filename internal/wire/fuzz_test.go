package wire

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"mime"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzJSON(f *testing.F) {
	f.Add([]byte(` {"a" : {"b":[1,"]\"}"]}, "\u0063":null } `), "a")
	f.Add([]byte(`{"k":1,"K":2}`), "k")
	f.Add([]byte(`[{}, 7 ,"x"]`), "1")
	f.Fuzz(func(t *testing.T, doc []byte, name string) {
		if CheckJSON(doc) != nil || strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
			return
		}
		found, err := Find(doc, []string{name})
		var members map[string]json.RawMessage
		if err != nil || json.Unmarshal(doc, &members) != nil {
			return
		}
		require.Equal(t, strings.TrimPrefix(string(members[name]), "null"), string(found))

		edited, err := SetJSON(doc, []string{name}, "[1]")
		require.NoError(t, err)
		var after map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(edited, &after))
		members[name] = json.RawMessage("[1]")
		require.Equal(t, members, after)
	})
}

func FuzzForm(f *testing.F) {
	f.Add("a=1&b=%20+&a=2&&=&c")
	f.Add("a=1;b=2&c=%zz")
	f.Add("--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--b--\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		form, err := ParseQuery(text)
		want, wantErr := url.ParseQuery(text)
		require.Equal(t, wantErr == nil, err == nil)
		got := url.Values{}
		for _, pair := range form {
			got.Add(pair.Name, pair.Value)
		}
		require.Equal(t, want, got)

		if fields, _ := ParseForm([]byte(text)); len(fields) > 0 {
			mediaType, _, err := mime.ParseMediaType(ContentType([]byte(text)))
			require.NoError(t, err)
			require.Contains(t, mediaType, "form")
			require.False(t, json.Valid(bytes.TrimSpace([]byte(text))), "a body is never both a form and JSON")
		}
	})
}

func FuzzHeaderPieces(f *testing.F) {
	f.Add("t=1, v1 = a=;b ,,", byte(';'))
	f.Fuzz(func(t *testing.T, value string, separator byte) {
		whole := slices.Collect(Pieces([]string{value}, separator))
		require.Equal(t, whole, slices.Collect(Pieces(strings.Split(value, ","), separator)), "a gateway's split changes nothing")
		for _, piece := range whole {
			require.NotEmpty(t, piece)
			if text, ok := ItemValue(piece, "v1"); ok {
				require.True(t, strings.HasSuffix(piece, text))
			}
		}
	})
}

func FuzzDecoders(f *testing.F) {
	f.Add("0123456789abcdefABCDEF00ff")
	f.Add("jF7nGkA4vOA+WK/2gW6wWMPqUwndx4WyaRP2ZWezg2g=")
	f.Fuzz(checkDecoders)
}

func TestDecodersOnEveryByteInEveryPlace(t *testing.T) {
	for place := range 12 {
		for c := range 256 {
			text := []byte("09afAF5c7d3e")
			text[place] = byte(c)
			checkDecoders(t, string(text))
			checkDecoders(t, string(text[:place+1]))
		}
	}
}

func checkDecoders(t *testing.T, text string) {
	t.Helper()
	agree := func(decode func([]byte, string) (int, bool), want []byte, err error) {
		got := make([]byte, len(text))
		n, ok := decode(got, text)
		require.Equal(t, err == nil, ok, "%q", text)
		require.True(t, !ok || bytes.Equal(want, got[:n]), "%q", text)
	}
	want, err := hex.DecodeString(text)
	agree(DecodeHex, want, err)
	if !strings.ContainsAny(text, "\r\n") { // which the standard decoder skips
		want, err = base64.RawStdEncoding.Strict().DecodeString(strings.TrimRight(text, "="))
		agree(DecodeBase64, want, err)
	}
}
