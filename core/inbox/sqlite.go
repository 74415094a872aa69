package inbox

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	_ "modernc.org/sqlite" // registers the driver

	"github.com/hookvet/hookvet/internal/sqldb"
)

// Full sync makes a commit survive a power cut. The rest is what River needs
// in order not to fail with SQLITE_BUSY.
const sqliteSettings = "?_pragma=busy_timeout(5000)&_pragma=synchronous(FULL)&_txlock=immediate"

var escapeFileURI = strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23")

func connectSQLite(ctx context.Context, path string, create bool, config *river.Config) (*database, error) {
	if err := touch(path, create); err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", "file:"+escapeFileURI.Replace(filepath.ToSlash(filepath.Clean(path)))+sqliteSettings)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	d, driver := &database{sql: db, close: db.Close}, riversqlite.New(db)
	if schema := d.schema("integer", "blob"); create {
		err = migrateSQLite(ctx, db, driver, config, schema)
	} else {
		err = checkExists(ctx, db, schema)
	}
	var client *river.Client[*sql.Tx]
	if err == nil {
		client, err = river.NewClient(driver, config)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
	}

	d.jobs = client
	statement := d.query(insertEvent)
	d.insert = func(ctx context.Context, jobs []river.InsertManyParams, eventRows rowsFunc) error {
		return sqldb.InTx(ctx, db, func(tx *sql.Tx) error {
			results, err := client.InsertManyTx(ctx, tx, jobs)
			if err != nil {
				return err
			}
			for _, row := range eventRows(results) {
				if _, err := tx.ExecContext(ctx, statement, row...); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return d, nil
}

// touch creates the file for its owner only; SQLite would let everyone read it.
// It leaves an existing one unopened, since closing any descriptor would drop
// the locks that this process holds on it.
func touch(path string, create bool) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a directory, not a SQLite file", path)
	case err == nil || !create:
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600) //nolint:gosec // the caller's own path
	if errors.Is(err, os.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

func migrateSQLite(ctx context.Context, db *sql.DB, driver *riversqlite.Driver, config *river.Config, schema sqldb.Schema) error {
	err := sqldb.RetryBusy(ctx, func() error {
		_, err := db.ExecContext(ctx, "PRAGMA journal_mode = WAL")
		return err
	})
	if err != nil {
		return err
	}
	// Two processes may pick the same step. The loser's is rolled back, and it
	// finds the step done when it looks again.
	for range 20 {
		if err = migrateRiver(ctx, driver, config); err == nil {
			return schema.Migrate(ctx, db)
		}
		if ctx.Err() != nil {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return err
}
