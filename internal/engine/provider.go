// Package engine runs the declarations of package scheme: it checks them,
// verifies and signs requests by them, and describes them. It knows nothing
// of HTTP replies, which are core's business.
package engine

import (
	"errors"
	"slices"

	"github.com/hookvet/hookvet/core/scheme"
)

// Provider is the representation behind core.Provider. Its contents sit in a
// closure, where neither fmt nor any other reflection can reach the secrets.
type Provider struct {
	open func() (scheme.Scheme, []string)
}

// NewProvider pairs a declaration with its secrets.
func NewProvider(declared scheme.Scheme, secrets []string) Provider {
	secrets = slices.Clone(secrets)
	return Provider{func() (scheme.Scheme, []string) { return declared, secrets }}
}

// Name returns the declared name.
func (p Provider) Name() string {
	if p.open == nil {
		return ""
	}
	declared, _ := p.open()
	return declared.Name
}

// Open compiles the declaration, and returns it with the secrets as given.
func (p Provider) Open() (*Scheme, []string, error) {
	if p.open == nil {
		return nil, nil, errors.New("the provider is empty: get one from package provider, or from core.NewProvider")
	}
	declared, secrets := p.open()
	s, err := compile(declared)
	return s, secrets, err
}
