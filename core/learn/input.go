package learn

// Learning reads any number of rows once, in bounded memory. It keeps the first marked rows, and an even share of the others.
//
// Invariant: a row that repeats the text of a marked one has no effect on the grammar, whatever its label. In the editor
// such rows share a label, and in a file they need not, so only then do both give the same grammar.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
)

// These bound the work, however many rows there are.
const (
	maxMarkedTokens = 20_000
	poolRows        = 1 << 16
	poolBytes       = 8 << 20
	sampleTokens    = 20_000
	sampleRows      = 2000
)

// input is what has been read so far.
type input struct {
	*learner
	pool   pool
	byText map[string]*row // the marked rows
	tokens int             // in them
	bytes  int             // in them
	rivals []*row          // some rows that have the text of a marked one, and another label

	// These count the rows that have labels, also past maxMarkedTokens.
	labelled, filled int    // all of them; those that have a span or a value
	end              int    // those up to the last that is filled
	last             string // the name of that one
}

// read fills l.marked, and returns the texts of other rows.
func (l *learner) read(rows corpus.Source) ([]string, error) {
	in := &input{learner: l, byText: map[string]*row{}}
	ctx, stop := context.WithCancel(l.ctx)
	defer stop()
	err := rows(ctx, func(source corpus.Row) {
		if l.meter.Err() == nil && source.Status == "" {
			l.meter.Fail(in.add(source))
		}
		if !l.spend(1+len(source.Text)/100) || !l.hold(in.bytes+in.pool.bytes) {
			stop()
		}
	})
	if l.meter.Fail(err); l.meter.Err() != nil {
		return nil, l.meter.Err()
	}
	return in.finish(), nil
}

func (in *input) add(source corpus.Row) error {
	label := source.Label
	if first := in.byText[source.Text]; first != nil {
		if label.States() && len(in.rivals) < maxNotes && !sameMarks(first.source.Label, label) {
			in.rivals = append(in.rivals, &row{text: first.text, source: new(source)})
		}
		return nil
	}
	if err := checkText(&source); err != nil {
		if label.IsFilled() {
			return &RowError{source, err}
		}
		return nil //nolint:nilerr // without marks, the row is only left out
	}
	if !label.States() {
		in.pool.add(source.Text)
		return nil
	}
	if err := label.Check(source.Text); err != nil {
		return &RowError{source, err}
	}
	in.labelled++
	if label.IsFilled() {
		in.filled, in.end, in.last = in.filled+1, in.labelled, rowName(&source)
	}
	if in.tokens >= maxMarkedTokens {
		in.pool.add(source.Text)
		return nil
	}
	r := &row{text: source.Text, source: new(source)}
	in.tokenize(r)
	in.marked, in.byText[r.text] = append(in.marked, r), r
	in.tokens, in.bytes = in.tokens+len(r.tokens)+1, in.bytes+len(r.text)
	return nil
}

var (
	errHTML = errors.New("it is HTML, and a grammar can be learned only from plain text")
	errLong = fmt.Errorf("it has more than %d bytes, which is too long to learn from", MaxRowBytes)
)

// checkText returns why nothing can be learned from a row's text, or nil.
func checkText(source *corpus.Row) error {
	switch {
	case source.Input == "html" || source.Input == corpus.Page:
		return errHTML
	case len(source.Text) > MaxRowBytes:
		return errLong
	}
	return nil
}

func sameMarks(a, b *corpus.Label) bool {
	sorted := func(label *corpus.Label) []corpus.Span { return label.WithOnlySpans(label.Spans).Spans }
	return a == b || maps.EqualFunc(a.Values, b.Values, slices.Equal) && slices.Equal(sorted(a), sorted(b))
}

// endsUnmarked reports whether the labelled rows end in far more empty ones than chance would put
// together, as in a table of which somebody has filled in only the first rows.
func (in *input) endsUnmarked() bool {
	const unlikely = 1e-4
	rest := in.labelled - in.end
	return rest >= max(10, 2*in.end) && math.Pow(1-float64(in.filled)/float64(in.end+1), float64(rest)) < unlikely
}

// finish settles which rows are marked, and returns the texts of the others.
func (in *input) finish() []string {
	if in.endsUnmarked() {
		in.note(Skipped, "", nil, "The rows after %s have no marks, and were taken to be not yet marked.", in.last)
		kept := min(in.end, len(in.marked))
		for _, r := range in.marked[kept:] {
			in.pool.add(r.text)
			delete(in.byText, r.text)
		}
		in.marked, in.labelled = in.marked[:kept], in.end
		in.rivals = filtered(in.rivals, func(r *row) bool { return in.byText[r.text] != nil && r.source.Label.IsFilled() })
	}
	if len(in.marked) < in.labelled {
		in.note(Skipped, "", nil, "Only the first %d of the %d marked rows were used, since more would not make the grammar better.", len(in.marked), in.labelled)
	}
	for _, r := range in.rivals {
		first := in.byText[r.text]
		in.note(Contradiction, "", []*row{first, r}, "The same text is marked differently in %s and in %s. The first was used.", rowName(first.source), rowName(r.source))
	}
	texts := mapped(in.pool.entries, func(e pooled) string { return e.text })
	return filtered(texts, func(text string) bool { return in.byText[text] == nil })
}

// pool keeps an even share of some texts, in their order. Whenever it is full, it halves that share.
type pool struct {
	entries  []pooled
	bytes    int
	added    uint64
	halvings int
}

// pooled is a text in a pool. Successive keys differ by the golden ratio, so they favour no period in the rows.
type pooled struct {
	key  uint64
	text string
}

const pooledBytes = 64 // besides the text

func (p *pool) drops(e pooled) bool { return e.key > math.MaxUint64>>p.halvings }

func (p *pool) add(text string) {
	e := pooled{key: p.added * 0x9E3779B97F4A7C15}
	if p.added++; p.drops(e) {
		return
	}
	e.text = strings.Clone(text) // or it would keep the reader's buffer alive
	p.entries, p.bytes = append(p.entries, e), p.bytes+pooledBytes+len(text)
	for len(p.entries) > poolRows || p.bytes > poolBytes {
		p.halvings++
		p.entries, p.bytes = slices.DeleteFunc(p.entries, p.drops), 0
		for _, e := range p.entries {
			p.bytes += pooledBytes + len(e.text)
		}
	}
}

// drawSample fills l.sample with distinct texts. It strides through them by
// the golden ratio, so that the sample, and each beginning of it, is spread over them all.
func (l *learner) drawSample(texts []string) {
	stride, tokens, seen := len(texts)*618/1000, 0, map[string]bool{}
	for len(texts) > 1 && new(big.Int).GCD(nil, nil, big.NewInt(int64(stride)), big.NewInt(int64(len(texts)))).Int64() > 1 {
		stride++ // so that it comes to each text once
	}
	for i := 0; i < len(texts) && tokens < sampleTokens && len(l.sample) < sampleRows; i++ {
		r := &row{text: texts[i*stride%len(texts)]}
		if seen[r.text] {
			continue
		}
		seen[r.text] = true
		if l.tokenize(r); len(r.tokens) > 0 {
			l.sample, tokens = append(l.sample, r), tokens+len(r.tokens)
		}
	}
}
