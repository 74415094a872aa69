package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/provider"
)

// accountFlags say who the sender is.
type accountFlags struct {
	Provider   string `required:"" placeholder:"NAME" help:"The sender; see \"hookvet providers\"."`
	SecretFile string `placeholder:"FILE" help:"Read the secrets, one a line, from FILE and not from HOOKVET_SECRET."`
}

// An account is a provider with the user's secrets for it.
type account struct {
	provider.Info
	secrets []string
}

func (f accountFlags) load() (account, error) {
	info, err := provider.Describe(f.Provider)
	if err != nil {
		return account{}, err
	}
	if f.SecretFile != "" {
		secrets, err := readSecrets(f.SecretFile)
		return account{info, secrets}, err
	}
	secret := os.Getenv("HOOKVET_SECRET")
	if strings.TrimSpace(secret) == "" {
		return account{}, errors.New("no secret: set HOOKVET_SECRET, or use --secret-file")
	}
	return account{info, []string{secret}}, nil
}

func readSecrets(path string) (secrets []string, err error) {
	data, _, err := readInput(path)
	if err != nil {
		return nil, fmt.Errorf("reading the secret: %w", err)
	}
	text := strings.TrimSuffix(string(data), "\x1a") // the end-of-file mark of old Windows tools
	if !utf8.ValidString(text) || strings.Contains(text, "\x00") {
		return nil, fmt.Errorf("the secret file %s is not UTF-8 or UTF-16 text", path)
	}
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if strings.TrimSpace(line) != "" {
			secrets = append(secrets, line)
		}
	}
	if len(secrets) == 0 {
		return nil, fmt.Errorf("the secret file %s is empty", path)
	}
	return secrets, nil
}

// paramVariable is where a provider's parameter comes from. Some are secrets,
// so none is an argument.
func paramVariable(info provider.Info) string { return "HOOKVET_" + strings.ToUpper(info.Param) }

func (a account) provider(secrets ...string) core.Provider {
	var params map[string]string
	if a.Param != "" {
		params = map[string]string{a.Param: os.Getenv(paramVariable(a.Info))}
	}
	p, _ := provider.Lookup(a.Name, params, secrets...) // both the name and the parameter come from Describe
	return p
}

func (a account) verifier(opts ...core.Option) (*core.Verifier, error) {
	v, err := core.New(a.provider(a.secrets...), append(opts, core.WithLogger(slog.New(slog.DiscardHandler)))...)
	return v, a.explain(err)
}

// explain adds where to set the parameter that err is about, if it is.
func (a account) explain(err error) error {
	if err != nil && a.Param != "" && strings.Contains(err.Error(), a.Param) {
		return fmt.Errorf("%w: set %s", err, paramVariable(a.Info))
	}
	return err
}

// A unixTime is a flag in Unix seconds. Unset, it is the present.
type unixTime struct{ set *time.Time }

// UnmarshalText implements encoding.TextUnmarshaler.
func (u *unixTime) UnmarshalText(text []byte) error {
	seconds, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil || seconds < 0 {
		return fmt.Errorf("%q is not a time in Unix seconds", text)
	}
	if seconds >= 1e11 {
		return fmt.Errorf("%s looks like milliseconds: give seconds", text)
	}
	u.set = new(time.Unix(seconds, 0))
	return nil
}

func (u unixTime) time() time.Time {
	if u.set == nil {
		return time.Now()
	}
	return *u.set
}
