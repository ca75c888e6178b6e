//go:build cgo

package store

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/mattn/go-sqlite3"
)

// killedUpgrades upgrades a library, and returns copies of it as a kill just before each commit would leave it.
func killedUpgrades(t *testing.T, path string) (copies []string) {
	db := got(connect(path, forUpgrading+"&_cache_size=1"))(t) // so that changes reach the disk before their commit
	defer db.Close()
	conn := got(db.Conn(t.Context()))(t)
	got(0, conn.Raw(func(driverConn any) error {
		driverConn.(*sqlite3.SQLiteConn).RegisterCommitHook(func() int {
			folder := t.TempDir()
			if err := os.CopyFS(folder, os.DirFS(filepath.Dir(path))); err != nil {
				t.Error(err)
			}
			copies = append(copies, filepath.Join(folder, filepath.Base(path)))
			return 0
		})
		return nil
	}))(t)
	got(0, conn.Close())(t)
	got(0, upgrade(t.Context(), db, got(newProvider(db, schemaSteps))(t)))(t)
	return copies
}

// contents returns the schema, and the rows of every table but the record of when the steps ran.
func contents(t *testing.T, s *Store) map[string][]string {
	read := func(query string, args ...any) []string {
		return got(collect(t.Context(), s.reader, only[string], query, args...))(t)
	}
	all := map[string][]string{"schema": read(`SELECT sql FROM sqlite_schema WHERE sql NOTNULL ORDER BY 1`), "integrity": read(`PRAGMA integrity_check`)}
	for _, table := range read(`SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'goose_db_version'`) {
		row := read(`SELECT group_concat('quote("' || name || '")', ' || ') FROM pragma_table_info(?)`, table)[0]
		all[table] = read(`SELECT ` + row + ` FROM ` + table + ` ORDER BY 1`)
	}
	return all
}

func TestAKilledUpgradeIsTakenUpAgain(t *testing.T) {
	t.Parallel()
	want := contents(t, openAt(t, released(t, "c180171", t.TempDir())))
	for _, journal := range []string{"WAL", "DELETE"} { // as a server leaves it, and as a backup is restored
		path := released(t, "c180171", t.TempDir())
		execIn(t, path, `PRAGMA journal_mode = `+journal)
		copies := killedUpgrades(t, path)
		if steps := got(schemaVersion(t.Context(), path))(t) - 1; int64(len(copies)) < steps {
			t.Fatalf("%d kills in %d steps", len(copies), steps)
		}
		for i, killed := range copies {
			t.Run(journal+strconv.Itoa(i), func(t *testing.T) {
				t.Parallel()
				same(t, "the library", want, contents(t, openAt(t, killed)))
			})
		}
	}
}
