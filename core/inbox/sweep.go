package inbox

import (
	"context"
	"database/sql"
	"strconv"
	"strings"
	"time"

	"github.com/hookvet/hookvet/internal/sqldb"
)

const (
	sweepEvery = time.Minute
	sweepBatch = 200
)

func (in *Inbox) sweepUntilClosed() {
	for wait := time.Duration(0); ; {
		select {
		case <-in.closing:
			return
		case <-time.After(wait):
		}
		more, err := in.sweep()
		if err != nil {
			in.settings.logger.Warn("webhook inbox could not remove expired events", "error", err.Error())
		}
		if wait = sweepEvery; more {
			wait = 10 * time.Millisecond // lets arrivals in between
		}
	}
}

// sweep removes one batch of the done events whose retention is over.
func (in *Inbox) sweep() (more bool, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), commitTimeout)
	defer cancel()
	ids, err := in.expired(ctx)
	if err != nil || len(ids) == 0 {
		return false, err
	}
	_, err = in.remove(ctx, Done, ids)
	return err == nil && len(ids) == sweepBatch, err
}

func (in *Inbox) expired(ctx context.Context) (ids []int64, err error) {
	rows, err := in.db.sql.QueryContext(ctx, in.db.query(`SELECT job_id FROM {events}
		WHERE keep_until <= $1 AND EXISTS (SELECT 1 FROM {jobs} WHERE id = job_id AND `+inState(Done)+`) LIMIT $2`),
		time.Now().UnixMilli(), sweepBatch)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var id int64
		if err := rows.Scan(&id); err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, rows.Err()
}

// remove deletes those of the jobs that are still in state, with their events.
func (in *Inbox) remove(ctx context.Context, state State, ids []int64) (removed int64, err error) {
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = strconv.FormatInt(id, 10)
	}
	list := "(" + strings.Join(numbers, ", ") + ")"
	err = sqldb.InTx(ctx, in.db.sql, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, in.db.query("DELETE FROM {jobs} WHERE id IN "+list+" AND "+inState(state)))
		if err != nil {
			return err
		}
		if removed, err = result.RowsAffected(); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, in.db.query(
			"DELETE FROM {events} WHERE job_id IN "+list+" AND NOT EXISTS (SELECT 1 FROM {jobs} WHERE id = job_id)"))
		return err
	})
	return removed, err
}
