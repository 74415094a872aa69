package provider

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hookvet/hookvet/core/scheme"
)

// batch returns the array at list, or the body itself if list is "".
func batch(body []byte, list string) gjson.Result {
	if list == "" {
		return gjson.ParseBytes(body)
	}
	return gjson.GetBytes(body, list)
}

// batchIDs is the ids of all the events in a batch. It is absent if one lacks
// its id, since batches that differ only in that event would count as one.
func batchIDs(list, field string) scheme.Value {
	return scheme.Extract("every "+field, func(body []byte) string {
		var ids []string
		for _, event := range batch(body, list).Array() {
			id := event.Get(field)
			if id.String() == "" {
				return ""
			}
			ids = append(ids, id.Raw)
		}
		return strings.Join(ids, ",")
	})
}

// batchType is the fields, joined by dots, if they are the same in every event.
func batchType(list string, fields ...string) scheme.Value {
	return scheme.Extract("the batch's "+strings.Join(fields, " + "), func(body []byte) (shared string) {
		for i, event := range batch(body, list).Array() {
			parts := make([]string, len(fields))
			for j, field := range fields {
				parts[j] = event.Get(field).Str
			}
			eventType := strings.Trim(strings.Join(parts, "."), ".")
			if i > 0 && eventType != shared {
				return ""
			}
			shared = eventType
		}
		return shared
	})
}

func emptyBatch(list string) func(scheme.Request) bool {
	return is(scheme.Extract(list, func(body []byte) string {
		if events := batch(body, list); events.IsArray() && !events.Get("0").Exists() {
			return "empty"
		}
		return ""
	}), "empty")
}

// digestWithout is a digest of the body's object, or of each object in its
// array, less the counter that a retry changes. It is absent without that
// counter, and the digest of everything signed then applies.
func digestWithout(counter string) scheme.Value {
	return scheme.Extract("digest without "+counter, func(body []byte) string {
		h, counted := sha256.New(), false
		for _, event := range gjson.ParseBytes(body).Array() {
			if !event.Get(counter).Exists() {
				return ""
			}
			counted = true
			for name, value := range event.ForEach {
				if name.Str != counter {
					_, _ = io.WriteString(h, name.Raw+":"+value.Raw+",")
				}
			}
			_, _ = io.WriteString(h, "\n")
		}
		if !counted {
			return ""
		}
		return hex.EncodeToString(h.Sum(nil))
	})
}
