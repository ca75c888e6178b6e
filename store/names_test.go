package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAGrammarAndItsPartsAreOneTransaction(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	old := got(s.Create(ctx, Local(), "old", "", Draft{Source: "kept"}))(t)
	parts := []Part{{Name: "names", Format: "txt", Content: []byte("kg")}, {Name: "units", Content: []byte("@annotator N list names\n[U] = [N]")}}
	const source = "@import units\n[S] = [U]"
	add := func() error {
		_, err := s.Add(ctx, Local(), NewGrammar{Name: "new", Draft: Draft{Source: source}, Parts: parts})
		return err
	}

	got(0, s.exec(ctx, `CREATE TRIGGER cut AFTER INSERT ON pins BEGIN SELECT RAISE(ABORT, 'cut off'); END`))(t) // the last thing written
	_, err := s.Replace(ctx, Local(), old.ID, Replacement{Source: source, Parts: parts})
	for _, err := range []error{err, add()} {
		if err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("got %v", err)
		}
	}
	same(t, "items", []string{"old"}, got(collect(ctx, s.reader, only[string], `SELECT name FROM items UNION ALL SELECT name FROM spent_names`))(t))
	same(t, "the draft", "kept", got(s.Draft(ctx, old.ID))(t).Source)

	got(0, s.exec(ctx, `DROP TRIGGER cut`))(t)
	got(0, add())(t)
	same(t, "the value", `"kg"`, valuesOf(t, s, Local(), "new", "kg"))
}

func TestADeletionGivesItsSpaceBack(t *testing.T) {
	path, ctx := filepath.Join(t.TempDir(), "library.db"), t.Context()
	s := openAt(t, path)
	got(s.PutList(ctx, Local(), Upload{Name: "large", Format: "txt", Content: make([]byte, 4<<20)}))(t)
	got(0, s.Delete(ctx, Local(), got(s.List(ctx, Local(), "large", Owner))(t).ID))(t)
	if size := got(os.Stat(path))(t).Size(); size > 1<<20 {
		t.Errorf("the file still has %d bytes", size)
	}
}

func TestAReleasedBaselineHoldsItsImportsAndLists(t *testing.T) {
	s, ctx := openAt(t, released(t, "c180171", t.TempDir())), t.Context()
	id := got(s.Grammar(ctx, Local(), "groceries", Viewer))(t).ID
	got(s.PutList(ctx, Local(), Upload{Name: "foods", Format: "txt", Content: []byte("tea")}))(t)
	baseline := got(s.Baseline(ctx, id))(t)
	for _, source := range []string{"foods@2", "units@2"} {
		if !strings.Contains(baseline, source) {
			t.Errorf("no %s in %s", source, baseline)
		}
	}
}

func TestReleasedNamesKeepTheirNumbers(t *testing.T) {
	path, ctx := released(t, "c180171", t.TempDir()), t.Context()
	// The release forgot a former name when another grammar took it, and only pins show it.
	execIn(t, path, `UPDATE items SET name = 'mass' WHERE name = 'units'; UPDATE items SET name = 'units' WHERE name = 'page'`)
	s := openAt(t, path)
	id := got(s.Grammar(ctx, Local(), "units", Owner))(t).ID
	same(t, "the next number", 3, got(s.PublishFamily(ctx, Local(), []Publication{{Grammar: id, Source: "[S] = kg => 1"}}))(t)[0].Number)
	same(t, "an earlier one", `"kilogram"`, valuesOf(t, s, Local(), "units@1", "kg"))
}
