// Package store keeps the library in SQLite: drafts, published versions,
// uploaded lists, accounts and who may do what. All SQL lives here.
//
// A method that returns without an error has committed and synced its change.
// Methods that take a name check the Actor's role. Those that take an id trust
// that the caller got it from such a method.
//
// The package serves the espalier program, and is not part of its API.
package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// Store is an open library. It is safe for concurrent use, and several
// processes may open one file.
type Store struct {
	path   string
	reader *sql.DB
	writer *sql.DB // one connection, so that writers queue here and not on SQLite's lock
	others gate    // for all but typing
	bulk   gate    // for each of many transactions that belong together
	now    func() time.Time

	readerOptions string
	health        health
	digesting     sync.Mutex

	frozen     error        // why nothing can be saved, if the library could be opened only for reading
	removeCopy func() error // deletes the temporary copy that is read in the library's place; nil if there is none
}

// Pragmas go in the DSN, since database/sql opens connections at will.
const (
	everyConnection = "_busy_timeout=10000&_foreign_keys=on&_synchronous=FULL&_stmt_cache_size=64"
	forWriting      = everyConnection + "&_journal_mode=WAL&_txlock=immediate"
	forReading      = everyConnection + "&_query_only=on"
	forUpgrading    = "_busy_timeout=0&_foreign_keys=on&_synchronous=FULL&_locking_mode=EXCLUSIVE"

	readers = 8
)

// Open opens the library in the file at path, which it creates if need be. A
// library with an older schema is backed up beside the file and then migrated.
// One with a newer schema, or another program's database, is left untouched.
// On a full or read-only disk it may open for reading alone: see [Store.Frozen].
func Open(ctx context.Context, path string) (*Store, error) {
	if err := Available(); err != nil {
		return nil, err
	}
	s, err := open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the library %s: %w", path, explainFull(err))
	}
	return s, nil
}

func open(ctx context.Context, path string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivate(path); err != nil {
		return nil, err
	}
	if err := migrate(ctx, path, schemaSteps); isUnwritable(err) {
		return openCopy(ctx, path, err)
	} else if err != nil {
		return nil, err
	}
	s, err := newStoreOn(path, forReading)
	if err != nil {
		return nil, err
	}
	if err = errors.Join(s.writer.PingContext(ctx), s.ping(ctx)); err == nil {
		_ = s.FinishRenames(ctx) // a full disk must not keep the library shut, and Tidy tries again
		return s, nil
	}
	_ = s.Close() // the first error says more
	if !isUnwritable(err) {
		return nil, err
	}
	return openFrozen(path, readOnly(ctx, path))
}

func newStoreOn(path, readerOptions string) (*Store, error) {
	writer, err := connect(path, forWriting)
	if err != nil {
		return nil, err
	}
	reader, err := connect(path, readerOptions)
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	reader.SetMaxOpenConns(readers)
	reader.SetMaxIdleConns(readers)
	return &Store{path: path, reader: reader, writer: writer, readerOptions: readerOptions, others: make(gate, 1), bulk: make(gate, 1), now: time.Now}, nil
}

// createPrivate makes a missing file that only its owner can read. SQLite gives
// the WAL the same mode. An existing file is not opened: closing any descriptor
// of it would drop the POSIX locks that SQLite holds in this process.
func createPrivate(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, os.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return f.Close()
}

// connect returns a pool of one connection. The path goes in a file: URI, so
// that ?, # and % in it stay part of the name.
func connect(path, options string) (*sql.DB, error) {
	abs, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/"), RawQuery: options}
	db, err := sql.Open("sqlite3", uri.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	return db, nil
}

// Close closes the library. The writer goes last, and folds the WAL into the file.
func (s *Store) Close() error {
	s.health.endCheck()
	err := errors.Join(s.reader.Close(), s.writer.Close())
	if s.removeCopy != nil {
		err = errors.Join(err, s.removeCopy())
	}
	return err
}

// ping reports whether the library can be read.
func (s *Store) ping(ctx context.Context) error {
	return s.reader.QueryRowContext(ctx, `SELECT count(*) FROM flags`).Scan(new(int))
}

// write runs change in a transaction and commits it. Every other writer waits
// meanwhile, so change must neither compile nor parse.
func (s *Store) write(ctx context.Context, change func(*sql.Tx) error) error {
	return s.others.pass(ctx, func() error { return s.writeFirst(ctx, change) })
}

// gate lets one transaction at a time go on to wait for the writer, in the order
// in which they came. So one that need not pass it waits for only one that must.
type gate chan struct{}

func (g gate) pass(ctx context.Context, write func() error) error {
	select {
	case g <- struct{}{}:
		defer func() { <-g }()
		return write()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// writeFirst is write for what is being typed.
func (s *Store) writeFirst(ctx context.Context, change func(*sql.Tx) error) error {
	if s.frozen != nil {
		return s.frozen
	}
	conn, err := s.writer.Conn(ctx)
	if err != nil {
		return Explain(err)
	}
	defer conn.Close()
	err = Explain(s.commit(ctx, conn, change))
	if errors.Is(err, ErrFull) {
		emptyLog(context.WithoutCancel(ctx), conn)
	}
	return err
}

func (s *Store) commit(ctx context.Context, conn *sql.Conn, change func(*sql.Tx) error) error {
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	if err := change(tx); err != nil {
		return err
	}
	if err := s.reserve(ctx, conn, tx); err != nil {
		return err
	}
	return tx.Commit()
}

// exec runs one statement that changes the library.
func (s *Store) exec(ctx context.Context, query string, args ...any) error {
	_, err := s.execCounting(ctx, query, args...)
	return err
}

// execCounting is exec, and returns the number of rows that changed.
func (s *Store) execCounting(ctx context.Context, query string, args ...any) (rows int64, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, query, args...)
		if err == nil {
			rows, err = result.RowsAffected()
		}
		return err
	})
	return rows, err
}

// querier is the pool of readers, or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// collect runs a query and scans each row into the fields that dest points out.
// The result is never nil.
func collect[T any](ctx context.Context, q querier, dest func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	all := []T{}
	for rows.Next() {
		var v T
		if err := rows.Scan(dest(&v)...); err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}

// only is collect's dest for rows of one column.
func only[T any](v *T) []any { return []any{v} }

type statement struct {
	query string
	args  []any
}

func execAll(ctx context.Context, tx *sql.Tx, batch ...statement) error {
	for _, s := range batch {
		if _, err := tx.ExecContext(ctx, s.query, s.args...); err != nil {
			return err
		}
	}
	return nil
}

// orMissing turns the lack of a row into ErrNotFound with a message.
func orMissing(err error, format string, args ...any) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fail(ErrNotFound, format, args...)
	}
	return err
}

// unixTime scans a column of Unix seconds into a time.
type unixTime time.Time

func (t *unixTime) Scan(v any) error {
	seconds, ok := v.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", v)
	}
	*t = unixTime(time.Unix(seconds, 0).UTC())
	return nil
}

func affects(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}

// jsonInto scans a column of JSON, or of NULL, into what a pointer points to.
type jsonInto struct{ pointer any }

func (j jsonInto) Scan(v any) error {
	text, isText := v.(string)
	if !isText {
		return nil
	}
	return json.Unmarshal([]byte(text), j.pointer)
}
