package wire

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
)

// On a small body, the standard decoders are among the largest costs beside the
// hash. These take a signature eight characters at a time. A fuzz test holds
// each to its standard counterpart.

// DecodeHex decodes text into dst, which must be at least as long.
func DecodeHex(dst []byte, text string) (n int, ok bool) {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	// within sets the top bit of each ASCII byte of x that lies in [low, high].
	within := func(x, low, high uint64) uint64 { return (x + (0x80-low)*ones) &^ (x + (0x7f-high)*ones) & tops }
	for ; len(text) >= 8; text, n = text[8:], n+4 {
		x := binary.LittleEndian.Uint64([]byte(text[:8]))
		letters := within(x|0x20*ones, 'a', 'f')
		if x&tops != 0 || letters|within(x, '0', '9') != tops {
			return 0, false
		}
		x = x&(0x0f*ones) + 9*(letters>>7) // a nibble in each byte
		x = (x<<4 | x>>8) & 0x00ff00ff00ff00ff
		x = (x | x>>8) & 0x0000ffff0000ffff
		binary.LittleEndian.PutUint32(dst[n:], uint32(x|x>>16)) //nolint:gosec // the low half is the result
	}
	rest, err := hex.Decode(dst[n:], []byte(text))
	return n + rest, err == nil
}

// sextets has -1 for each character outside the alphabet.
var sextets = func() (table [256]int64) {
	for c := range table {
		table[c] = int64(strings.IndexByte("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", byte(c)))
	}
	return table
}()

// DecodeBase64 decodes text, with or without its padding, into dst, which must
// be at least as long.
func DecodeBase64(dst []byte, text string) (n int, ok bool) {
	for text = strings.TrimRight(text, "="); len(text) >= 8; text, n = text[8:], n+6 {
		x := sextets[text[0]]<<42 | sextets[text[1]]<<36 | sextets[text[2]]<<30 | sextets[text[3]]<<24 |
			sextets[text[4]]<<18 | sextets[text[5]]<<12 | sextets[text[6]]<<6 | sextets[text[7]]
		if x < 0 {
			return 0, false
		}
		binary.BigEndian.PutUint64(dst[n:], uint64(x)<<16)
	}
	var x int64
	for _, c := range []byte(text) {
		x = x<<6 | sextets[c]
	}
	bits := 6 * len(text)
	for ; bits >= 8; n++ {
		bits -= 8
		dst[n] = byte(x >> bits) //nolint:gosec // one byte at a time
	}
	return n, x >= 0 && bits < 6 && x&(1<<bits-1) == 0 // only padding bits may be left, and they are zero
}
