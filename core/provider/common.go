package provider

import (
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/hookvet/hookvet/core/scheme"
)

const (
	day       = 24 * time.Hour
	largeBody = 25 << 20
)

// jsonOnly is for senders that put nothing between the body and the text
// before it, so that the end of that text could be passed off as the body's start.
var jsonOnly = []scheme.Variant{{Name: "a JSON body", When: scheme.Request.IsJSON}}

func has(v scheme.Value) func(scheme.Request) bool {
	return func(r scheme.Request) bool { return r.Has(v) }
}

func is(v scheme.Value, text string) func(scheme.Request) bool {
	return func(r scheme.Request) bool { return r.Get(v) == text }
}

func isGet(r scheme.Request) bool { return r.Get(scheme.Method()) == http.MethodGet }

// agree reports whether a and b are equal wherever both are present.
func agree(r scheme.Request, a, b scheme.Value) bool {
	first, second := r.Get(a), r.Get(b)
	return first == "" || second == "" || strings.EqualFold(first, second)
}

func answer(reply scheme.Reply) func(scheme.Request) scheme.Reply {
	return func(scheme.Request) scheme.Reply { return reply }
}

func echo(v scheme.Value) func(scheme.Request) scheme.Reply {
	return func(r scheme.Request) scheme.Reply { return scheme.Reply{Body: r.Get(v)} }
}

func jsonReply(body string) scheme.Reply {
	return scheme.Reply{ContentType: "application/json", Body: body}
}

func quote(text string) string { return string(gjson.AppendJSONString(nil, text)) }
