package inbox

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"github.com/tidwall/gjson"

	"github.com/hookvet/hookvet/core"
	"github.com/hookvet/hookvet/internal/label"
)

const (
	maxBatch      = 64
	maxBatchBytes = 4 << 20
	commitTimeout = 10 * time.Second
)

var errClosed = errors.New("inbox: it is closed")

// jobArgs leaves the event to a table of ours: as JSON, a large body takes
// River twenty times as long to insert.
type jobArgs struct {
	Key string `json:"key"`
}

func (jobArgs) Kind() string { return "hookvet_event" }

// InsertOpts names every state, because River's default leaves out dead jobs.
func (jobArgs) InsertOpts() river.InsertOpts {
	return river.InsertOpts{UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: rivertype.JobStates()}}
}

// An arrival is an event waiting for its commit.
type arrival struct {
	key     string
	columns []any // of insertEvent, after the job's id
	size    int

	done      chan struct{}
	duplicate bool
	err       error
}

// Enqueue implements [core.Queue]. It returns once the event is committed. An
// event is a duplicate while the inbox holds its key: until it has been worked
// and its retention is over, or it has been deleted.
func (in *Inbox) Enqueue(ctx context.Context, ev *core.Event) (duplicate bool, err error) {
	if ev == nil {
		return false, errors.New("inbox: the event is nil")
	}
	stored, err := ev.MarshalBinary()
	if err != nil {
		return false, err
	}
	now := time.Now()
	a := &arrival{
		key: ev.Key().String(), size: len(stored), done: make(chan struct{}),
		columns: []any{
			label.Clip(ev.Endpoint()), label.Clip(ev.ID()), label.Clip(ev.Type()), label.Clip(ev.Tenant()),
			now.UnixMilli(), now.Add(ev.Retention()).UnixMilli(), stored,
		},
	}
	select {
	case <-in.closing:
		return false, errClosed
	case <-ctx.Done():
	case in.arrivals <- a:
		select {
		case <-a.done:
			return a.duplicate, a.err
		case <-ctx.Done(): // it may still commit, and the sender's retry is then a duplicate
		}
	}
	return false, fmt.Errorf("inbox: storing the event: %w", ctx.Err())
}

// commitUntilClosed lets the events that arrive during one commit share the
// next. None waits for company, yet a busy inbox pays for far fewer syncs.
func (in *Inbox) commitUntilClosed() {
	for {
		select {
		case <-in.closing:
			return
		case first := <-in.arrivals:
			batch := in.gather(first)
			err := in.commit(batch)
			for _, a := range batch {
				if err != nil {
					a.duplicate, a.err = false, fmt.Errorf("inbox: storing the event: %w", err)
				}
				close(a.done)
			}
		}
	}
}

func (in *Inbox) gather(first *arrival) []*arrival {
	batch := []*arrival{first}
	for size := first.size; len(batch) < maxBatch && size < maxBatchBytes; {
		select {
		case a := <-in.arrivals:
			batch, size = append(batch, a), size+a.size
		default:
			return batch
		}
	}
	return batch
}

func (in *Inbox) commit(batch []*arrival) error {
	// Postgres refuses one key twice in a statement, and two instances would
	// deadlock if they took their keys in different orders.
	byKey := make(map[string]*arrival, len(batch))
	for _, a := range batch {
		if _, a.duplicate = byKey[a.key]; !a.duplicate {
			byKey[a.key] = a
		}
	}
	keys := slices.Sorted(maps.Keys(byKey))
	jobs := make([]river.InsertManyParams, len(keys))
	for i, key := range keys {
		jobs[i].Args = jobArgs{key}
	}

	ctx, cancel := context.WithTimeout(context.Background(), commitTimeout)
	defer cancel()
	return in.db.insert(ctx, jobs, func(results []*rivertype.JobInsertResult) (rows [][]any) {
		for _, result := range results {
			// SQL does not promise to return rows in the order they were given.
			a := byKey[gjson.GetBytes(result.Job.EncodedArgs, "key").Str]
			if a.duplicate = result.UniqueSkippedAsDuplicate; !a.duplicate {
				rows = append(rows, append([]any{result.Job.ID}, a.columns...))
			}
		}
		return rows
	})
}
