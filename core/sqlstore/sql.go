package sqlstore

import (
	"regexp"
	"strings"

	"github.com/hookvet/hookvet/internal/sqldb"
)

// A Dialect is the kind of database behind a [Store].
type Dialect int

// The dialects. SQLite must be version 3.35 or later.
const (
	Postgres Dialect = iota + 1
	SQLite
)

// statements is the store's SQL, written out for one dialect and table prefix.
// All times come from the database's clock, which every instance shares.
type statements struct {
	schema                                sqldb.Schema
	claim, status, renew, finish, release string
	record                                string
	purge                                 []string
}

var later = regexp.MustCompile(`\{now \+ (\$\d)\}`) // the parameter counts milliseconds

func newStatements(d Dialect, prefix string) statements {
	now, timeType, skipLocked := "statement_timestamp()", "timestamptz", "FOR UPDATE SKIP LOCKED"
	after, lock := now+" + CAST($1 AS bigint) * interval '1 millisecond'", "SELECT pg_advisory_xact_lock(hashtext('hookvet sqlstore'))"
	parameter := "$"
	if d == SQLite {
		now, timeType, skipLocked = "strftime('%Y-%m-%d %H:%M:%f', 'now')", "text", ""
		after, lock = "strftime('%Y-%m-%d %H:%M:%f', 'now', ($1 / 1000.0) || ' seconds')", ""
		parameter = "?" // some drivers number $n by order of appearance
	}
	words := strings.NewReplacer("{prefix}", prefix, "{now}", now, "{time}", timeType, "{skip locked}", skipLocked, "$", parameter)
	sql := func(text string) string { return words.Replace(later.ReplaceAllString(text, after)) }

	const owned = ` WHERE event_key = $1 AND owner = $2 AND status = 'running' AND lease_until > {now}`
	purge := func(table string) string {
		return sql(`DELETE FROM ` + table + ` WHERE event_key IN (
			SELECT event_key FROM ` + table + ` WHERE expires_at <= {now} LIMIT $1 {skip locked})`)
	}
	return statements{
		schema: sqldb.Schema{VersionTable: prefix + "_store_version", Lock: lock, Steps: [][]string{{
			sql(`CREATE TABLE {prefix}_claims (
				event_key   text PRIMARY KEY,
				endpoint    text NOT NULL,
				event_id    text NOT NULL,
				status      text NOT NULL CHECK (status IN ('running', 'finished', 'failed')),
				attempts    integer NOT NULL,
				owner       text NOT NULL,
				received_at {time} NOT NULL,
				lease_until {time} NOT NULL,
				expires_at  {time} NOT NULL)`),
			sql(`CREATE INDEX {prefix}_claims_expiry ON {prefix}_claims (expires_at)`),
			sql(`CREATE TABLE {prefix}_records (
				event_key   text PRIMARY KEY,
				endpoint    text NOT NULL,
				event_id    text NOT NULL,
				recorded_at {time} NOT NULL,
				expires_at  {time} NOT NULL)`),
			sql(`CREATE INDEX {prefix}_records_expiry ON {prefix}_records (expires_at)`),
		}}},

		claim: sql(`INSERT INTO {prefix}_claims AS c
				(event_key, owner, endpoint, event_id, status, attempts, received_at, lease_until, expires_at)
			VALUES ($1, $2, $3, $4, 'running', 1, {now}, {now + $5}, {now + $6})
			ON CONFLICT (event_key) DO UPDATE SET
				status = 'running', owner = excluded.owner,
				lease_until = excluded.lease_until, expires_at = excluded.expires_at,
				received_at = CASE WHEN c.expires_at <= {now} THEN excluded.received_at ELSE c.received_at END,
				attempts = CASE WHEN c.expires_at <= {now} THEN 1
					WHEN c.owner = excluded.owner THEN c.attempts ELSE c.attempts + 1 END
			WHERE c.status = 'failed'
				OR c.status = 'finished' AND c.expires_at <= {now}
				OR c.status = 'running' AND (c.lease_until <= {now} OR c.owner = excluded.owner)`),
		status:  sql(`SELECT status FROM {prefix}_claims WHERE event_key = $1`),
		renew:   sql(`UPDATE {prefix}_claims SET lease_until = {now + $3}, expires_at = {now + $4}` + owned),
		finish:  sql(`UPDATE {prefix}_claims SET status = 'finished', expires_at = {now + $3}` + owned),
		release: sql(`UPDATE {prefix}_claims SET status = 'failed'` + owned),

		record: sql(`INSERT INTO {prefix}_records AS r (event_key, endpoint, event_id, recorded_at, expires_at)
			VALUES ($1, $2, $3, {now}, {now + $4})
			ON CONFLICT (event_key) DO UPDATE SET recorded_at = excluded.recorded_at, expires_at = excluded.expires_at
			WHERE r.expires_at <= {now}`),
		purge: []string{purge("{prefix}_claims"), purge("{prefix}_records")},
	}
}
