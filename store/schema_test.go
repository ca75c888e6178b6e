package store

import (
	"bytes"
	"database/sql"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// execIn runs SQL on a file, as another program would.
func execIn(t *testing.T, path, script string) {
	t.Helper()
	db := got(connect(path, ""))(t)
	defer db.Close()
	got(db.Exec(script))(t)
}

func TestEveryConnectionHasThePragmas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "a?b#c%20.db")
	s := openAt(t, path)
	for _, pool := range []*sql.DB{s.writer, s.reader, s.reader} {
		conn := got(pool.Conn(t.Context()))(t)
		defer conn.Close() // held, so that the next is another
		for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": "2", "foreign_keys": "1", "busy_timeout": "10000"} {
			var value string
			if err := conn.QueryRowContext(t.Context(), "PRAGMA "+pragma).Scan(&value); err != nil || value != want {
				t.Errorf("%s is %q, want %q (%v)", pragma, value, want, err)
			}
		}
	}
	if mode := got(os.Stat(path))(t).Mode().Perm(); mode != 0o600 {
		t.Errorf("the file's mode is %v", mode)
	}
}

func TestWhatIsNotOursIsLeftUntouched(t *testing.T) {
	for message, prepare := range map[string]func(path string){
		"schema version 99": func(path string) {
			openAt(t, path).Close()
			execIn(t, path, `INSERT INTO goose_db_version (version_id, is_applied) VALUES (99, 1)`)
		},
		"another program's database": func(path string) { execIn(t, path, `CREATE TABLE invoices (id)`) },
		"another program's": func(path string) {
			execIn(t, path, `CREATE TABLE goose_db_version (version_id); INSERT INTO goose_db_version VALUES (1)`)
		},
		"not a database": func(path string) { got(0, os.WriteFile(path, bytes.Repeat([]byte("name,weight\n"), 99), 0o600))(t) },
	} {
		path := filepath.Join(t.TempDir(), "library.db")
		prepare(path)
		before := got(os.ReadFile(path))(t)
		if _, err := Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
		if !bytes.Equal(before, got(os.ReadFile(path))(t)) {
			t.Errorf("%s: the file was changed", message)
		}
	}
}

// withStep returns the schema's steps and one more, as a later release would have them.
func withStep(t *testing.T, script string) fs.FS {
	steps := fstest.MapFS{"00099_later.sql": {Data: []byte("-- +goose Up\n" + script)}}
	for _, name := range got(fs.Glob(schemaSteps, "*.sql"))(t) {
		steps[name] = &fstest.MapFile{Data: got(fs.ReadFile(schemaSteps, name))(t)}
	}
	return steps
}

func TestAMigrationBacksUpFirst(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.db")
	s := openAt(t, path)
	g := got(s.Create(t.Context(), Local(), "g", "", Draft{Source: "kept"}))(t)
	s.Close()

	if err := migrate(t.Context(), path, withStep(t, "UPDATE drafts SET source = 'half';\nSELECT no_such_thing;")); err == nil {
		t.Fatal("a faulty step passed")
	}
	s = openAt(t, path)
	if d := got(s.Draft(t.Context(), g.ID))(t); d.Source != "kept" {
		t.Errorf("a step that failed left %q", d.Source)
	}
	s.Close()

	got(0, migrate(t.Context(), path, withStep(t, "DELETE FROM drafts;")))(t)
	backups := got(filepath.Glob(path + ".schema-*.bak"))(t)
	if len(backups) != 1 { // the attempt that changed nothing keeps none
		t.Fatalf("the backups are %v", backups)
	}
	if d := got(openAt(t, backups[0]).Draft(t.Context(), g.ID))(t); d.Source != "kept" {
		t.Errorf("the backup holds %q", d.Source)
	}
}

func TestSeveralOpenANewLibraryAtOnce(t *testing.T) {
	for range 5 {
		path, opened := filepath.Join(t.TempDir(), "library.db"), make(chan error)
		for range 4 {
			go func() {
				s, err := Open(t.Context(), path)
				if err == nil {
					err = s.Close()
				}
				opened <- err
			}()
		}
		for range 4 {
			if err := <-opened; err != nil {
				t.Error(err)
			}
		}
	}
}

func TestAVersionCannotBeChanged(t *testing.T) {
	s := newStore(t)
	g := got(s.Create(t.Context(), Local(), "g", "", Draft{}))(t)
	got(s.PublishFamily(t.Context(), Local(), []Publication{{Grammar: g.ID, Source: "[S] = a"}}))(t)
	if err := s.exec(t.Context(), `UPDATE versions SET message = 'rewritten'`); err == nil {
		t.Error("a version was changed")
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	g := got(s.Create(ctx, Local(), "g", "", Draft{Source: strings.Repeat("kept ", 20000)}))(t)
	got(0, s.exec(ctx, `PRAGMA max_page_count = 1`))(t) // SQLite raises it to the present size
	large := strings.Repeat("# more\n", 50000)

	_, err := s.Replace(ctx, Local(), g.ID, Replacement{Source: large})
	wantKind(t, err, ErrFull)
	_, err = s.PublishFamily(ctx, Local(), []Publication{{Grammar: g.ID, Source: large}})
	wantKind(t, err, ErrFull)
	_, err = s.PutList(ctx, Local(), Upload{Name: "l", Format: "txt", Content: []byte(large)})
	wantKind(t, err, ErrFull)
	if d := got(s.Draft(ctx, g.ID))(t); d.Revision != 1 || len(got(s.Grammars(ctx, Local(), ""))(t)) != 1 {
		t.Errorf("the draft is at revision %d", d.Revision)
	}

	got(0, s.exec(ctx, `PRAGMA max_page_count = 1000000`))(t)
	got(s.Replace(ctx, Local(), g.ID, Replacement{Source: large}))(t)
}
