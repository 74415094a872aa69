package engine

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"hash"
	"strings"
	"sync"
)

// A Keyring holds the usable secrets of one endpoint or tenant.
type Keyring []*secret

type secret struct {
	index int      // position among the secrets as given
	keys  [][]*key // by format
}

type key struct {
	algorithm *algorithm
	bytes     []byte
	public    publicKey
	hashes    *sync.Pool // keyed hash.Hash states; nil for a key that is used once
}

// Keyring decodes secrets, skipping the empty ones. With an error, which names
// one that cannot be decoded, it still returns the others. A ring that will
// serve many requests should ask for reuse of its keyed hash states.
func (s *Scheme) Keyring(secrets []string, reuse bool) (ring Keyring, err error) {
	for i, text := range secrets {
		if strings.TrimSpace(text) == "" {
			continue
		}
		keys, decodeErr := s.decode(text, reuse)
		if decodeErr != nil {
			err = cmp.Or(err, fmt.Errorf("the %s secret at index %d is unusable: %w", s.Name, i, decodeErr))
			continue
		}
		ring = append(ring, &secret{index: i, keys: keys})
	}
	return ring, err
}

func (s *Scheme) decode(text string, reuse bool) ([][]*key, error) {
	byFormat, usable := make([][]*key, len(s.formats)), false
	for i, f := range s.formats {
		trimmed := strings.TrimSpace(text)
		keys, err := f.keys(trimmed, reuse)
		if err != nil {
			return nil, err
		}
		if len(keys) > 0 && trimmed != text {
			// The white space is probably an accident, but the sender may share it.
			padded, _ := f.keys(text, reuse)
			keys = append(keys, padded...)
		}
		byFormat[i], usable = keys, usable || len(keys) > 0
	}
	if !usable {
		return nil, errors.New("it is not in a form that the sender uses")
	}
	return byFormat, nil
}

func (f *format) keys(text string, reuse bool) (keys []*key, err error) {
	decoded := [][]byte{[]byte(text)}
	if f.key.Decode != nil {
		if decoded, err = f.key.Decode(text); err != nil {
			return nil, err
		}
	}
	for _, bytes := range decoded {
		k := &key{algorithm: f.algorithm, bytes: bytes}
		switch {
		case strings.Trim(string(bytes), "\x00") == "": // HMAC pads keys with zeros
			return nil, errors.New("the key in it is empty")
		case f.algorithm.parsePublic != nil:
			if k.public, err = f.algorithm.parsePublic(bytes); err != nil {
				return nil, err
			}
		case reuse:
			k.hashes = new(sync.Pool)
		}
		keys = append(keys, k)
	}
	return keys, nil
}

// verifies reports whether one of the signatures is k's, over m. A shared
// secret hashes m once, into scratch, however many signatures there are.
func (k *key) verifies(m *message, signatures [][]byte, scratch []byte) bool {
	if k.public != nil {
		return k.public(m, signatures)
	}
	if k.algorithm.isToken {
		// Comparing digests hides the token's length as well.
		want, got := sha256.Sum256(k.bytes), sha256.Sum256(signatures[0])
		return subtle.ConstantTimeCompare(want[:], got[:]) == 1
	}
	want, matches := k.sum(m, scratch), 0
	for _, signature := range signatures {
		matches |= subtle.ConstantTimeCompare(want, signature)
	}
	return matches == 1
}

func (k *key) sum(m *message, scratch []byte) []byte {
	var h hash.Hash
	if k.hashes != nil {
		h, _ = k.hashes.Get().(hash.Hash)
	}
	if h == nil {
		h = k.algorithm.newHash(k.bytes)
	}
	m.writeTo(h, k.bytes)
	sum := h.Sum(scratch[:0])
	if k.hashes != nil {
		h.Reset()
		k.hashes.Put(h)
	}
	return sum
}
