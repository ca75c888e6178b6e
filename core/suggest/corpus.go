package suggest

import (
	"cmp"
	"context"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// dated is what a result depends on, besides the grammar.
type dated struct {
	text string
	now  core.Now
}

func (x *search) dated(text int) dated {
	if x.Now == nil {
		return dated{x.texts[text], x.Parse.Now}
	}
	return dated{x.texts[text], cmp.Or(x.Now(text), x.Parse.Now)}
}

// parse returns a grammar's result for a row.
func (x *search) parse(g *core.Grammar, r *row) core.Result {
	opts := x.Parse
	opts.Now = r.now
	return g.Parse(x.ctx, r.text, opts)
}

// row is one distinct text, at one reference time.
type row struct {
	dated
	weight int           // how often it occurs
	digest corpus.Digest // of its result
	ending ending
	group  *group
	first  int // the index of its first text

	labels   []*corpus.Label // one for each of its texts that has one
	right    bool            // by all of them
	mistakes []corpus.Group
	missed   []string // the unknown words that it should give, each after its field
}

// distinctRows is the distinct texts, with the unedited grammar's results.
type distinctRows struct {
	index   *corpus.Index // of the texts
	rows    []row
	all     []*row
	rowOf   []int32 // by text
	matched endings
	faults  map[fault]*tally
}

// ending tells what follows a row's last match.
type ending uint8

const (
	atEnd      ending = iota
	beforeMore        // other text
	inWord            // a letter or digit, with no space
)

// endings counts rows by ending.
type endings [3]int

func (e endings) total() int { return e[atEnd] + e[beforeMore] + e[inWord] }

func (e endings) share(kind ending) float64 { return float64(e[kind]) / float64(max(e.total(), 1)) }

func endingOf(text string, result core.Result) ending {
	if len(result.Matches) == 0 {
		return atEnd
	}
	end := result.Matches[len(result.Matches)-1].End
	for i, r := range text {
		if end--; end >= 0 {
			continue
		}
		if isAlphanumeric(r) {
			return inWord
		} else if strings.ContainsFunc(text[i:], isAlphanumeric) {
			return beforeMore
		}
		break
	}
	return atEnd
}

func (x *search) readCorpus() {
	var err error
	x.index, err = corpus.NewIndex(x.ctx, len(x.texts), func(i int) corpus.Row {
		d := x.dated(i)
		return corpus.Row{Text: d.text, Now: d.now}
	})
	if err != nil || x.index.AddWords(x.ctx, func(int) error { return nil }) != nil {
		return // the context has ended
	}
	x.rowOf, x.rows = make([]int32, len(x.texts)), make([]row, 0, x.index.Distinct())
	for i := range x.texts {
		if !x.index.IsCopy(i) {
			x.rowOf[i], x.rows = int32(len(x.rows)), append(x.rows, row{dated: x.dated(i), first: i})
			x.all = append(x.all, &x.rows[x.rowOf[i]])
		}
		if next := x.index.Next(i); next != 0 {
			x.rowOf[next] = x.rowOf[i]
		}
		r := &x.rows[x.rowOf[i]]
		r.weight++
		if x.Label != nil && !x.Label(i).IsEmpty() {
			r.labels = append(r.labels, x.Label(i))
		}
	}
	x.judge = corpus.NewJudge(x.base)
	var scoring sync.Mutex
	x.eachRow(func(_ int, r *row) {
		result := x.parse(x.base, r)
		r.digest, r.ending = corpus.DigestOf(result), endingOf(r.text, result)
		if r.labels != nil {
			scoring.Lock()
			defer scoring.Unlock()
			x.scoreRow(&x.score, r, result)
		}
	})
	for _, r := range x.all {
		if r.digest.Matched() {
			x.matched[r.ending] += r.weight
		}
		if r.labels != nil {
			x.checked = append(x.checked, r)
		}
	}
}

// eachRow calls do for the distinct rows, on all workers, until the context ends.
func (x *search) eachRow(do func(id int, r *row)) {
	visit := func(_ context.Context, _, id int) { do(id, &x.rows[id]) }
	_ = corpus.Each(x.ctx, len(x.rows), corpus.Options{Workers: x.Workers}, visit) // the search looks at its context
}

// affected returns those of some rows whose results an edited grammar may change.
func (x *search) affected(o *outcome, rows []*row) []*row {
	if o.edit == nil {
		return rows
	}
	if o.touched == nil {
		o.touched = x.index.Touched(x.ctx, o.edit, nil)
	}
	var affected []*row
	for _, r := range rows {
		if o.touched.Has(r.first) || r.digest.Failed() {
			affected = append(affected, r)
		}
	}
	return affected
}
