package store

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestCorpusThatDoesNotFitGivesItsSpaceBack(t *testing.T) {
	folder, ctx := smallDisk(t, 20), t.Context()
	s := openAt(t, filepath.Join(folder, "library.db"))
	id := got(s.Create(ctx, Local(), "g", "", Draft{}))(t).ID
	set := func(text string) error {
		file := got(s.AddCorpusFile(ctx, id, "rows.txt", strings.NewReader(text)))(t)
		return s.SetCorpus(ctx, id, Corpus{File: file}, CorpusRows{Texts: []string{text}})
	}
	got(0, set("kept"))(t)
	wantKind(t, set(strings.Repeat("x", 11<<20)), ErrFull) // the file fits, but not its texts as well
	if free := freeMiB(t, folder); free < 15 || countBlobs(t, s) != 2 {
		t.Errorf("%d of 20 MiB are free, with %d blobs", free, countBlobs(t, s))
	}
	same(t, "the corpus", []string{"kept"}, corpusRows(t, s, id).Texts)
}
