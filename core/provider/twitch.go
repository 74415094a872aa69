package provider

import (
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/core/scheme"
)

// Twitch verifies Twitch EventSub messages with the subscription's secret, and
// answers its challenge. The type is the subscription's, or "revocation" when
// Twitch has ended the subscription.
func Twitch(secrets ...string) core.Provider {
	id, ts := scheme.Header("Twitch-Eventsub-Message-Id"), scheme.Header("Twitch-Eventsub-Message-Timestamp")
	challenge := scheme.Field("challenge")
	return core.NewProvider(scheme.Scheme{
		Name:      "twitch",
		Signature: scheme.Item("Twitch-Eventsub-Message-Signature", "sha256"),
		Signs:     []scheme.Value{id, ts, scheme.Body()},
		Timestamp: ts,
		Unit:      scheme.RFC3339,
		Tolerance: 10 * time.Minute,
		ID:        id,
		Type:      scheme.Extract("subscription.type", twitchType),
		Variants: []scheme.Variant{{
			Name: "a message id without a colon",
			// With one, it could swallow the timestamp and the start of the body.
			When: func(r scheme.Request) bool { return !strings.Contains(r.Get(id), ":") },
		}},
		Handshakes: []scheme.Handshake{{When: has(challenge), Answer: echo(challenge)}},
	}, secrets...)
}

// twitchType goes by the body, because the headers that say it are unsigned.
func twitchType(body []byte) string {
	found := gjson.GetManyBytes(body, "subscription.type", "subscription.status", "event", "events", "challenge")
	if status := found[1].Str; status != "" && status != "enabled" && !slices.ContainsFunc(found[2:], gjson.Result.Exists) {
		return "revocation"
	}
	return found[0].Str
}
