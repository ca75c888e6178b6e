package publish

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

// library holds one grammar.
type library struct {
	*store.Store
	t       *testing.T
	grammar int64
}

func newLibrary(t *testing.T) library {
	s, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "library.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	item, err := s.Create(t.Context(), store.Local(), "letters", "", store.Draft{Source: "[S] = a"})
	if err != nil {
		t.Fatal(err)
	}
	return library{s, t, item.ID}
}

func (l library) setCorpus(texts ...string) {
	file, err := l.AddCorpusFile(l.t.Context(), l.grammar, "rows.txt", strings.NewReader("x"))
	if err == nil {
		err = l.SetCorpus(l.t.Context(), l.grammar, store.Corpus{File: file}, store.CorpusRows{Texts: texts})
	}
	if err != nil {
		l.t.Error(err)
	}
}

// compare compares a grammar of "a" with one of "b". Each text is shown to onParse first.
func (l library) compare(within time.Duration, onParse func(ctx context.Context, text string)) *Diff {
	c := &Checker{
		Library: l.Store, Compile: core.Compile, Workers: 1, CorpusUntil: time.Now().Add(within),
		Test: func(context.Context, *core.Grammar) []core.ExampleResult { return nil },
		Parse: func(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) core.Result {
			onParse(ctx, text)
			return g.Parse(ctx, text, opts)
		},
	}
	d, err := c.Compare(l.t.Context(), l.grammar, core.Text("a", "[S] = a"), core.Text("b", "[S] = b"))
	if err != nil {
		l.t.Fatal(err)
	}
	return d
}

func TestACorpusThatIsReplacedIsComparedAgain(t *testing.T) {
	l := newLibrary(t)
	l.setCorpus(slices.Repeat([]string{"a" + strings.Repeat(" ", 1000)}, 5000)...) // more than is read ahead
	replace := sync.OnceFunc(func() { l.setCorpus("b", "c") })
	d := l.compare(time.Minute, func(context.Context, string) { replace() })
	if d.Counts != (corpus.Counts{Compared: 2, Gained: 1}) || d.Skipped != 0 || len(d.Rows) != 1 {
		t.Errorf("got %+v", d)
	}
}

func TestRowsThatTimeRanOutForAreSkipped(t *testing.T) {
	l := newLibrary(t)
	l.setCorpus("a", "b", "slow", "a", "a")
	d := l.compare(2*time.Second, func(ctx context.Context, text string) {
		if text == "slow" {
			<-ctx.Done()
		}
	})
	if d.Counts != (corpus.Counts{Compared: 2, Gained: 1, Lost: 1}) || d.Skipped != 3 {
		t.Errorf("got %+v", d)
	}
}
