package store

import (
	"bytes"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core/corpus"
)

// bytesOnDisk is the size of the library and its log, after Tidy.
func bytesOnDisk(t *testing.T, s *Store) int64 {
	t.Helper()
	got(0, s.Tidy(t.Context()))(t)
	return got(os.Stat(s.path))(t).Size() + got(os.Stat(s.path+"-wal"))(t).Size()
}

func numbered(lines, length int) (all []string) {
	for i := range lines {
		all = append(all, fmt.Sprintf("%0*d\n", length, i))
	}
	return all
}

func TestReplacingADraftCostsWhatItChanges(t *testing.T) {
	s, id := workspace(t)
	samples, source := numbered(1000, 500), strings.Join(numbered(1000, 500), "")
	got(s.Replace(t.Context(), Local(), id, Replacement{Source: source, Samples: samples}))(t)
	before := bytesOnDisk(t, s)
	for i := range 10 {
		r := Replacement{Source: fmt.Sprintln("#", i) + source + fmt.Sprint(i)}
		if i%2 == 1 {
			r.Samples = slices.Concat([]string{fmt.Sprint(i)}, samples[:500], samples[501+i:])
		}
		got(s.Replace(t.Context(), Local(), id, r))(t)
	}
	if grown := bytesOnDisk(t, s) - before; grown > 64<<10 {
		t.Errorf("ten small changes to a draft of 1 MB took %d bytes", grown)
	}
}

func TestReplacedDraftsComeBackWhateverFollowsThem(t *testing.T) {
	s, id := workspace(t)
	ctx, random := t.Context(), rand.New(rand.NewPCG(1, 2))
	change := func(lines []string) []string {
		if len(lines) < 10 || random.IntN(8) == 0 {
			return numbered(100*random.IntN(3), 50+random.IntN(2))
		}
		at := random.IntN(len(lines) - 2)
		return slices.Concat(lines[:at], []string{"", fmt.Sprintln(random.Int()), lines[0]}[random.IntN(3):], lines[at+2:])
	}
	var want []Draft
	for range 80 {
		d := got(s.Draft(ctx, id))(t)
		source, samples := strings.Join(change(linesOf(d.Source)), "")+"x", append([]string{}, change(d.Samples)...)
		switch random.IntN(4) {
		case 0:
			got(s.SaveEdits(ctx, []Edit{{Who: Local(), Grammar: id, Source: source, Revision: d.Revision}}))(t)
		case 1:
			got(s.SaveEdits(ctx, []Edit{{Who: Local(), Grammar: id, Samples: samples, Revision: d.SamplesRevision}}))(t)
		default:
			if random.IntN(2) == 0 {
				samples = nil
			}
			if source != d.Source {
				got(s.Replace(ctx, Local(), id, Replacement{Source: source, Samples: samples}))(t)
				want = slices.Insert(want, 0, d)
			}
		}
	}
	var sources []string
	got(0, s.eachReplacedSource(ctx, id, func(source string) { sources = append(sources, source) }))(t)
	listed := got(s.ReplacedDrafts(ctx, id))(t)
	deltas := got(collect(ctx, s.reader, only[string], `SELECT part FROM replaced_deltas`))(t)
	if len(listed) != len(want) || len(sources) != len(want) || len(deltas) < len(want)/2 {
		t.Fatalf("%d replaced drafts and %d sources, with %d deltas; want %d", len(listed), len(sources), len(deltas), len(want))
	}
	for i, d := range want {
		kept := got(s.ReplacedDraft(ctx, id, listed[i].ID))(t)
		if kept.Source != d.Source || sources[i] != d.Source || !slices.Equal(kept.Samples, d.Samples) || kept.Samples == nil {
			t.Fatalf("replaced draft %d came back changed", listed[i].ID)
		}
	}
}

func FuzzDeltasAreUndone(f *testing.F) {
	f.Add("a,b,,a", "b,a,c")
	f.Add(`[{"from":1,"count":9223372036854775807}]`, "\xff")
	f.Fuzz(func(t *testing.T, text, other string) {
		filler := numbered(100, 100)
		lines, base := append(strings.Split(text, ","), filler...), append(filler, strings.Split(other, ",")...)
		_, _ = applyDelta(text, base) // damaged data must not panic
		if delta := deltaOf(lines, base); delta != "" {
			same(t, "the lines", lines, got(applyDelta(delta, base))(t))
		}
	})
}

func TestSamplesAndSettingsHaveLimits(t *testing.T) {
	s, id := workspace(t)
	settings := func(bytes int) []byte { return []byte(`{"a":"` + strings.Repeat("x", bytes-8) + `"}`) }
	for i, d := range []Draft{
		{Samples: make([]string, MaxSamples)}, {Samples: make([]string, MaxSamples+1)},
		{Samples: []string{strings.Repeat("x", MaxSamplesBytes)}}, {Samples: []string{strings.Repeat("x", MaxSamplesBytes), "x"}},
		{Settings: settings(maxSettingsBytes)}, {Settings: settings(maxSettingsBytes + 1)},
	} {
		_, created := s.Create(t.Context(), Local(), fmt.Sprint("g", i), "", d)
		_, replaced := s.Replace(t.Context(), Local(), id, Replacement{Samples: append([]string{}, d.Samples...), Settings: d.Settings})
		for _, err := range []error{created, replaced} {
			if i%2 == 0 {
				got(0, err)(t)
			} else {
				wantKind(t, err, ErrTooLarge)
			}
		}
	}
}

func TestALargeListIsKeptInChunksAndDeletedWhole(t *testing.T) {
	s, _ := workspace(t)
	ctx, content := t.Context(), bytes.Repeat([]byte("kilo\n"), chunkBytes/2)
	empty := bytesOnDisk(t, s)
	for range 2 { // the second time nothing is new
		same(t, "the version", 1, got(s.PutList(ctx, Local(), Upload{Name: "units", Format: "txt", Content: content}))(t))
	}
	_, err := s.PutList(ctx, Local(), Upload{Name: "units", Format: "csv", Content: content, IfLatest: new(7)})
	wantKind(t, err, ErrStale)
	got(s.Add(ctx, Local(), NewGrammar{Name: "g", Parts: []Part{{Name: "part", Format: "txt", Content: content}}}))(t)
	s.now = func() time.Time { return time.Now().Add(2 * strayBlobsKept) }
	same(t, "the blobs", 2, countBlobs(t, s))
	got(0, s.Tidy(ctx))(t)
	for _, list := range got(s.Lists(ctx, Local()))(t) {
		if !bytes.Equal(got(s.Version(ctx, list.ID, 1))(t).Content, content) || list.Bytes != int64(len(content)) {
			t.Errorf("%s came back changed", list.Name)
		}
		got(0, s.Delete(ctx, Local(), list.ID))(t)
	}
	if left := bytesOnDisk(t, s) - empty; countBlobs(t, s) != 0 || left > 64<<10 {
		t.Errorf("%d blobs and %d bytes are left", countBlobs(t, s), left)
	}
}

func TestADeletedGrammarsLabelsFollowIt(t *testing.T) {
	s, id := workspace(t)
	ctx, kept := t.Context(), got(s.Create(t.Context(), Local(), "kept", "", Draft{}))(t).ID
	var rows []corpus.Row
	for _, text := range numbered(labelBatchRows+1, 1) {
		rows = append(rows, corpus.Row{Text: text, Label: &corpus.Label{Values: map[string][]string{"a": {"b"}}}})
	}
	got(s.ImportLabels(ctx, kept, corpus.From(rows[:1]), false))(t)
	got(s.ImportLabels(ctx, id, corpus.From(rows), false))(t)
	got(0, s.Delete(ctx, Local(), id))(t)
	same(t, "the labels' grammars", []int64{kept}, got(collect(ctx, s.reader, only[int64], `SELECT item_id FROM labels`))(t))
}

func TestTypingIsSavedBeforeOtherWrites(t *testing.T) {
	s, id := workspace(t)
	order, held, release := make(chan string, 10), make(chan bool), make(chan bool)
	go func() { _ = s.write(t.Context(), func(*sql.Tx) error { held <- true; <-release; return nil }) }()
	<-held
	for range 5 {
		go func() {
			_ = s.writeBulk(t.Context(), func(tx *sql.Tx) error {
				d, err := readDraft(t.Context(), tx, id)
				order <- d.Source
				return err
			})
		}()
	}
	go func() {
		_, _ = s.SaveEdits(t.Context(), []Edit{{Who: Local(), Grammar: id, Source: "typed", Revision: 1}})
	}()
	for s.writer.Stats().WaitCount == 0 {
		time.Sleep(time.Millisecond)
	}
	close(release)
	for range 5 {
		same(t, "what a later write finds", "typed", <-order)
	}
}

func TestALockedLibrarySaysSo(t *testing.T) {
	s, id := workspace(t)
	got(s.writer.Exec(`PRAGMA busy_timeout = 0`))(t)
	other := got(connect(s.path, forWriting))(t)
	defer other.Close()
	tx := got(other.Begin())(t)
	defer func() { _ = tx.Rollback() }()
	_, err := s.Replace(t.Context(), Local(), id, Replacement{Source: "late"})
	wantKind(t, err, ErrBusy)
}

func TestDamageAnywhereInTheFileIsUnhealthy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.db")
	s := openAt(t, path)
	got(s.Create(t.Context(), Local(), "g", "", Draft{Samples: numbered(1000, 500)}))(t)
	size := bytesOnDisk(t, s)
	health := func() error {
		s.health.due = time.Time{}
		if running := s.startCheck(); running != nil {
			<-running
		}
		return s.Health(t.Context())
	}
	got(0, health())(t)
	file := got(os.OpenFile(path, os.O_WRONLY, 0))(t)
	t.Cleanup(func() { file.Close() })
	got(file.WriteAt(bytes.Repeat([]byte{0xff}, 8192), size-(100<<10)))(t)
	got(0, s.ping(t.Context()))(t)
	wantKind(t, health(), ErrDamaged)
}
