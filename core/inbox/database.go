package inbox

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/riverqueue/river/rivertype"

	"github.com/hookvet/hookvet/internal/sqldb"
)

// A database hides the differences between SQLite and Postgres.
type database struct {
	sql       *sql.DB
	jobs      jobClient
	qualifier string // goes before a table's name
	// insert adds jobs and, in the same transaction, the rows that eventRows
	// makes for them.
	insert func(ctx context.Context, jobs []river.InsertManyParams, eventRows rowsFunc) error
	close  func() error
}

// A rowsFunc returns the arguments for each insertEvent statement.
type rowsFunc func([]*rivertype.JobInsertResult) [][]any

// jobClient is the part of river.Client that is the same for every driver.
type jobClient interface {
	Start(context.Context) error
	Stop(context.Context) error
	StopAndCancel(context.Context) error
	JobGet(context.Context, int64) (*rivertype.JobRow, error)
	JobList(context.Context, *river.JobListParams) (*river.JobListResult, error)
	JobRetry(context.Context, int64) (*rivertype.JobRow, error)
}

func connect(ctx context.Context, dsn string, create bool, config *river.Config) (*database, error) {
	switch {
	case strings.HasPrefix(dsn, "postgres://"), strings.HasPrefix(dsn, "postgresql://"):
		return connectPostgres(ctx, dsn, create, config)
	case dsn == "", dsn == ":memory:", strings.HasPrefix(dsn, "file:"), strings.Contains(dsn, "://"),
		strings.Contains(dsn, "host="), strings.Contains(dsn, "dbname="):
		// It is not quoted, since it may hold a password.
		return nil, errors.New("the address must be the plain path of a SQLite file, or a postgres:// URL")
	}
	return connectSQLite(ctx, dsn, create, config)
}

// query fills in the names of the tables.
func (d *database) query(text string) string {
	text = strings.ReplaceAll(text, "{jobs}", d.qualifier+"river_job")
	return strings.ReplaceAll(text, "{events}", d.qualifier+"hookvet_inbox")
}

const insertEvent = `INSERT INTO {events}
	(job_id, endpoint, event_id, event_type, tenant, received_at, keep_until, event)
	VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`

// schema has no foreign key, because River's SQLite migrations rebuild its job
// table, and a cascade would empty ours. Times are Unix milliseconds.
func (d *database) schema(idType, blobType string) sqldb.Schema {
	return sqldb.Schema{VersionTable: d.query("{events}_version"), Steps: [][]string{{
		d.query(`CREATE TABLE {events} (
			job_id      ` + idType + ` PRIMARY KEY,
			endpoint    text NOT NULL,
			event_id    text NOT NULL,
			event_type  text NOT NULL,
			tenant      text NOT NULL,
			received_at bigint NOT NULL,
			keep_until  bigint NOT NULL,
			event       ` + blobType + ` NOT NULL)`),
		d.query(`CREATE INDEX hookvet_inbox_keep_until ON {events} (keep_until)`),
	}}}
}

func migrateRiver[Tx any](ctx context.Context, driver riverdriver.Driver[Tx], config *river.Config) error {
	migrator, err := rivermigrate.New(driver, &rivermigrate.Config{Logger: config.Logger, Schema: config.Schema})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	return err
}

func checkExists(ctx context.Context, db *sql.DB, schema sqldb.Schema) error {
	version, err := schema.Version(ctx, db)
	switch {
	case err != nil:
		return fmt.Errorf("no usable inbox was found there: %w", err)
	case version < len(schema.Steps):
		return errors.New("the inbox there is not up to date: Open it once first")
	}
	return nil
}
