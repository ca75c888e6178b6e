package store

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"
)

// workspace opens a library that holds one grammar.
func workspace(t *testing.T) (*Store, int64) {
	t.Helper()
	s, err := Open(t.Context(), filepath.Join(t.TempDir(), "library.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	item, err := s.Create(t.Context(), Local(), "weights", "", Draft{Source: "[A] = a"})
	if err != nil {
		t.Fatal(err)
	}
	return s, item.ID
}

func countBlobs(t *testing.T, s *Store) (n int) {
	t.Helper()
	if err := s.reader.QueryRow(`SELECT count(*) FROM blobs`).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

func TestCorpusIsKeptAndReplaced(t *testing.T) {
	s, id := workspace(t)
	ctx := t.Context()
	content := strings.Repeat("0123456789", chunkBytes/4)
	file, err := s.AddCorpusFile(ctx, id, "items.csv", strings.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	want := CorpusRows{Texts: []string{"", "a\x00\n", content}, Faults: map[int]RowFault{1: {"error", "damaged"}}}
	for range 2 { // the second time as if another column of the same file were chosen
		if err := s.SetCorpus(ctx, id, Corpus{File: file, Reading: Reading{Column: "weight"}}, want); err != nil {
			t.Fatal(err)
		}
	}
	c, err := s.Corpus(ctx, id)
	if err != nil || c.Name != "items.csv" || c.Rows != 3 || countBlobs(t, s) != 2 {
		t.Fatalf("corpus %+v, %v, in %d blobs", c, err, countBlobs(t, s))
	}
	if got, err := s.CorpusRows(ctx, id, c.ID); err != nil || !cmp.Equal(got, want) {
		t.Errorf("the rows came back changed (%v)", err)
	}
	var copied bytes.Buffer
	if _, err := s.ReadCorpusFile(ctx, id, file, &copied); err != nil || copied.String() != content {
		t.Errorf("the file came back changed (%v)", err)
	}
	if _, err := s.ReadCorpusFile(ctx, id+1, file, io.Discard); !errors.Is(err, ErrNotFound) {
		t.Errorf("another grammar read the file: %v", err)
	}
	if err := s.DeleteCorpus(ctx, id); err != nil || countBlobs(t, s) != 0 {
		t.Errorf("deleting: %v, with %d blobs left", err, countBlobs(t, s))
	}
	if texts, err := s.CorpusTexts(ctx, id); texts != nil || err != nil {
		t.Errorf("after deleting: %d texts, %v", len(texts), err)
	}
}

func TestUploadsThatAreGivenUpLeaveNothing(t *testing.T) {
	s, id := workspace(t)
	broken := io.MultiReader(strings.NewReader(strings.Repeat("x", chunkBytes+1)), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := s.AddCorpusFile(t.Context(), id, "cut.csv", broken); err == nil || countBlobs(t, s) != 0 {
		t.Fatalf("a broken upload: %v, with %d blobs left", err, countBlobs(t, s))
	}
	for day := range 2 {
		s.now = func() time.Time { return time.Now().Add(time.Duration(day) * (strayBlobsKept + time.Minute)) }
		if _, err := s.AddCorpusFile(t.Context(), id, "unused.csv", strings.NewReader("x")); err != nil || countBlobs(t, s) != 1 {
			t.Fatalf("day %d: %v, with %d blobs", day, err, countBlobs(t, s))
		}
	}
}

func TestAStaleEditSpoilsNoOther(t *testing.T) {
	s, id := workspace(t)
	stale, err := s.SaveEdits(t.Context(), []Edit{
		{Who: Local(), Grammar: id, Source: "first", Revision: 1, Client: "a", Seq: 1},
		{Who: Local(), Grammar: id, Source: "late", Revision: 1, Client: "a", Seq: 2},
		{Who: Local(), Grammar: id, Samples: []string{"5 kg"}, Revision: 1, Client: "a", Seq: 7},
	})
	if err != nil || !slices.Equal(stale, []bool{false, true, false}) {
		t.Fatalf("stale %v, %v", stale, err)
	}
	if d, err := s.Draft(t.Context(), id); err != nil || d.Source != "first" || len(d.Samples) != 1 {
		t.Errorf("draft %+v, %v", d, err)
	}
	if source, samples, err := s.LastEdits(t.Context(), id, "a"); source != 1 || samples != 7 || err != nil {
		t.Errorf("last edits %d and %d, %v", source, samples, err)
	}
}
