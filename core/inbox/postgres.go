package inbox

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/hookvet/hookvet/internal/sqldb"
)

// defaultSchema keeps our jobs away from an application's own River, whose
// maintenance would delete them by its own rules.
const defaultSchema = "hookvet"

func connectPostgres(ctx context.Context, url string, create bool, config *river.Config) (*database, error) {
	poolConfig, err := pgxpool.ParseConfig(url)
	if err != nil {
		// pgx quotes the URL, and cannot always find the password in a bad one.
		return nil, errors.New("the postgres:// URL cannot be parsed: check its escapes and parameters")
	}
	if !strings.Contains(url, "pool_max_conns") {
		poolConfig.MaxConns = 10
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), poolConfig)
	if err != nil {
		return nil, err
	}
	d := &database{sql: stdlib.OpenDBFromPool(pool)}
	d.close = func() error {
		defer pool.Close()
		return d.sql.Close()
	}
	if poolConfig.ConnConfig.RuntimeParams["search_path"] == "" {
		config.Schema, d.qualifier = defaultSchema, defaultSchema+"."
	}

	driver := riverpgxv5.New(pool)
	if schema := d.schema("bigint", "bytea"); create {
		err = d.migratePostgres(ctx, poolConfig.ConnConfig, driver, config, schema)
	} else {
		err = checkExists(ctx, d.sql, schema)
	}
	var client *river.Client[pgx.Tx]
	if err == nil {
		client, err = river.NewClient(driver, config)
	}
	if err != nil {
		return nil, errors.Join(err, d.close())
	}

	d.jobs = client
	statement := d.query(insertEvent)
	d.insert = func(ctx context.Context, jobs []river.InsertManyParams, eventRows rowsFunc) error {
		return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
			results, err := client.InsertManyTx(ctx, tx, jobs)
			if err != nil {
				return err
			}
			var batch pgx.Batch
			for _, row := range eventRows(results) {
				batch.Queue(statement, row...)
			}
			return tx.SendBatch(ctx, &batch).Close()
		})
	}
	return d, nil
}

// migratePostgres holds a lock on a connection of its own, because River's
// migrations span several transactions and take none.
func (d *database) migratePostgres(
	ctx context.Context, conn *pgx.ConnConfig, driver *riverpgxv5.Driver, config *river.Config, schema sqldb.Schema,
) error {
	lock, err := pgx.ConnectConfig(ctx, conn)
	if err != nil {
		return err
	}
	defer lock.Close(context.WithoutCancel(ctx)) // which releases the lock
	if _, err := lock.Exec(ctx, "SELECT pg_advisory_lock(hashtext('hookvet inbox'))"); err != nil {
		return err
	}
	if config.Schema != "" {
		// IF NOT EXISTS would need the right to create it even where it exists.
		_, err := lock.Exec(ctx, `DO $$ BEGIN
			IF to_regnamespace('`+defaultSchema+`') IS NULL THEN CREATE SCHEMA `+defaultSchema+`; END IF; END $$`)
		if err != nil {
			return err
		}
	}
	if err := migrateRiver(ctx, driver, config); err != nil {
		return err
	}
	return schema.Migrate(ctx, d.sql)
}
