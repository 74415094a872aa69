// Package provider declares the senders that hookvet knows, one to a file.
//
// Each constructor takes the secrets as the sender's dashboard shows them. Any
// of them may match, which is how one is rotated; empty ones are skipped, so an
// unset variable for the old secret is harmless. Give none under
// core.WithSecretLookup. For a sender that is not here, see package scheme.
//
// The declarations follow each sender's SDK or documentation, and are tested
// against independently signed requests. None has been tried against a live
// delivery.
package provider

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hookvet/hookvet/core"
)

// Names returns the names that [Lookup] knows, in order.
func Names() []string { return slices.Sorted(maps.Keys(catalog)) }

// Lookup returns a provider by name, for programs that choose one from their
// configuration. Four take a parameter:
//
//	iyzico  merchant_id    for subscriptions; see [IyzicoMerchant]
//	klogs   hash_fields    for another field list; see [KlogsFields]
//	meta    verify_token   for the subscription check; see [Meta]
//	paytr   merchant_salt  core.New fails without it; see [PayTR]
func Lookup(name string, params map[string]string, secrets ...string) (core.Provider, error) {
	e, err := find(name)
	if err != nil {
		return core.Provider{}, err
	}
	for _, param := range slices.Sorted(maps.Keys(params)) {
		switch {
		case e.param == "":
			return core.Provider{}, fmt.Errorf("hookvet: %s takes no parameters, but got %q", name, param)
		case param != e.param:
			return core.Provider{}, fmt.Errorf("hookvet: %s has no parameter %q, only %s", name, param, e.param)
		}
	}
	return e.build(params[e.param], secrets...), nil
}

func find(name string) (entry, error) {
	e, ok := catalog[strings.ToLower(name)]
	if !ok {
		return e, fmt.Errorf("hookvet: there is no provider %q; the names are %s", name, strings.Join(Names(), ", "))
	}
	return e, nil
}
