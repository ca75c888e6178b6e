package store

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core/corpus"
)

// workspace opens a library that holds one grammar.
func workspace(t *testing.T) (*Store, int64) {
	t.Helper()
	s := newStore(t)
	return s, got(s.Create(t.Context(), Local(), "weights", "", Draft{Source: "[A] = a"}))(t).ID
}

func countBlobs(t *testing.T, s *Store) (n int) {
	t.Helper()
	if err := s.reader.QueryRow(`SELECT count(*) FROM blobs`).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

func corpusFile(t *testing.T, s *Store, grammar, file int64) []byte {
	t.Helper()
	return got(io.ReadAll(new(got(s.CorpusFile(t.Context(), grammar, file))(t))))(t)
}

func corpusRows(t *testing.T, s *Store, grammar int64) CorpusRows {
	t.Helper()
	rows := CorpusRows{Faults: map[int]RowFault{}}
	got(0, s.CorpusSource(grammar, got(s.Corpus(t.Context(), grammar))(t))(t.Context(), func(row corpus.Row) {
		rows.Texts = append(rows.Texts, row.Text)
		if row.Status != "" {
			rows.Faults[row.ID] = RowFault{string(row.Status), row.Message}
		}
	}))(t)
	return rows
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
	if !cmp.Equal(corpusRows(t, s, id), want) {
		t.Error("the rows came back changed")
	}
	if string(corpusFile(t, s, id, file)) != content {
		t.Error("the file came back changed")
	}
	if _, err := s.CorpusFile(ctx, id+1, file); !errors.Is(err, ErrNotFound) {
		t.Errorf("another grammar read the file: %v", err)
	}
	if err := s.DeleteCorpus(ctx, id); err != nil || countBlobs(t, s) != 0 {
		t.Errorf("deleting: %v, with %d blobs left", err, countBlobs(t, s))
	}
	_, err = s.Corpus(ctx, id)
	wantKind(t, err, ErrNotFound)
}

// manyRows gives a grammar a corpus of several chunks, with two texts in each row.
func manyRows(t *testing.T, s *Store, grammar int64) (Corpus, []string) {
	t.Helper()
	texts := make([]string, 30_000)
	for i := range texts {
		texts[i] = strings.Repeat("é", i%150)
	}
	file := got(s.AddCorpusFile(t.Context(), grammar, "rows.csv", strings.NewReader("x")))(t)
	c := Corpus{File: file, Reading: Reading{MoreColumns: []string{"b"}, Input: "html"}}
	got(0, s.SetCorpus(t.Context(), grammar, c, CorpusRows{Texts: texts}))(t)
	return got(s.Corpus(t.Context(), grammar))(t), texts
}

func TestACorpusIsReadWithoutHoldingAConnection(t *testing.T) {
	s, id := workspace(t)
	c, texts := manyRows(t, s, id)
	read := 0
	err := s.CorpusSource(id, c)(t.Context(), func(row corpus.Row) {
		want := corpus.Row{ID: read, Number: read/2 + 1, Text: texts[read], Input: "html"}
		if held := s.reader.Stats().InUse; row != want || held > 0 {
			t.Fatalf("got %+v with %d connections held, want %+v", row, held, want)
		}
		read++
	})
	if err != nil || read != len(texts) {
		t.Errorf("read %d rows, %v", read, err)
	}
}

func TestACorpusThatIsDeletedWhileReadIsNotCutShort(t *testing.T) {
	s, id := workspace(t)
	c, _ := manyRows(t, s, id)
	err := s.CorpusSource(id, c)(t.Context(), func(row corpus.Row) {
		if row.ID == 0 {
			got(0, s.DeleteCorpus(t.Context(), id))(t)
		}
	})
	if !errors.Is(err, ErrNotFound) {
		t.Errorf("got %v", err)
	}
}

func TestADamagedCorpusIsRefused(t *testing.T) {
	s, id := workspace(t)
	blob := got(s.writeBlob(t.Context(), id, "", copying(strings.NewReader("\x01a\x00\x00\x09cut"))))(t)
	if err := s.CorpusSource(id, Corpus{ID: blob})(t.Context(), func(corpus.Row) {}); !errors.Is(err, errDamagedCorpus) {
		t.Errorf("got %v", err)
	}
}

func FuzzRowsComeBackFromAnyChunks(f *testing.F) {
	f.Add("a,,"+strings.Repeat("b", 200), uint8(0))
	f.Add("\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01,\x80", uint8(6))
	f.Add("\x00\x00\x00\x00\x00\x01\x00\x00", uint8(11))
	f.Fuzz(func(t *testing.T, joined string, size uint8) {
		decode := func(data []byte) (texts []string, err error) {
			d := &rowDecoder{ctx: t.Context(), visit: func(row corpus.Row) { texts = append(texts, row.Text) }}
			for chunk := range slices.Chunk(data, int(size)+1) {
				if _, err := d.Write(chunk); err != nil {
					return nil, err
				}
			}
			return texts, nil
		}
		_, _ = decode([]byte(joined)) // damaged data may be refused, but must not panic
		want := strings.Split(joined, ",")
		var encoded []byte
		for _, text := range want {
			encoded = appendRow(encoded, text, RowFault{})
		}
		same(t, "the texts", want, got(decode(encoded))(t))
	})
}

func TestUploadsThatAreGivenUpLeaveNothing(t *testing.T) {
	s, id := workspace(t)
	broken := io.MultiReader(strings.NewReader(strings.Repeat("x", chunkBytes+1)), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := s.AddCorpusFile(t.Context(), id, "cut.csv", broken); err == nil || countBlobs(t, s) != 0 {
		t.Fatalf("a broken upload: %v, with %d blobs left", err, countBlobs(t, s))
	}
	manyRows(t, s, id)
	for range 2 * waitingFiles {
		got(s.AddCorpusFile(t.Context(), id, "unused.csv", strings.NewReader(strings.Repeat("x", chunkBytes))))(t)
	}
	got(0, s.exec(t.Context(), `INSERT INTO blobs (item_id, name, created) VALUES (?, 'killed.csv', unixepoch())`, id))(t)
	for _, c := range []struct {
		after time.Duration
		blobs int
	}{{0, 2 + waitingFiles + 1}, {partialBlobsKept + time.Minute, 2 + waitingFiles}, {strayBlobsKept + time.Minute, 2}} {
		s.now = func() time.Time { return time.Now().Add(c.after) }
		if err := s.Tidy(t.Context()); err != nil || countBlobs(t, s) != c.blobs {
			t.Fatalf("after %v: %v, with %d blobs", c.after, err, countBlobs(t, s))
		}
	}
	if size := bytesOnDisk(t, s); size > 6<<20 {
		t.Errorf("a corpus of 4.5 MB takes %d bytes", size)
	}
}

func TestAStaleEditSpoilsNoOther(t *testing.T) {
	s, id := workspace(t)
	stale, err := s.SaveEdits(t.Context(), []Edit{
		{Who: Local(), Grammar: id, Source: "first", Revision: 1, Client: "a", Seq: 1},
		{Who: Local(), Grammar: id, Source: "late", Revision: 1, Client: "a", Seq: 2},
		{Who: Local(), Grammar: id, Samples: []string{"5 kg"}, Revision: 1, Client: "a", Seq: 7},
		{Who: Local(), Grammar: id + 1, Source: "deleted", Revision: 1, Client: "a", Seq: 1},
		{Who: Local(), Grammar: id + 1, Samples: []string{"deleted"}, Revision: 1, Client: "a", Seq: 1},
	})
	if err != nil || !slices.Equal(stale, []bool{false, true, false, true, true}) {
		t.Fatalf("stale %v, %v", stale, err)
	}
	if d, err := s.Draft(t.Context(), id); err != nil || d.Source != "first" || len(d.Samples) != 1 {
		t.Errorf("draft %+v, %v", d, err)
	}
	if source, samples, err := s.LastEdits(t.Context(), id, "a"); source != 1 || samples != 7 || err != nil {
		t.Errorf("last edits %d and %d, %v", source, samples, err)
	}
}
