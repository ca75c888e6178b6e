package suggest

import (
	"cmp"
	"context"
	"strings"
	"sync"
	"unicode"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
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
	folded string        // as literals are compared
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

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (x *search) readCorpus() {
	index := make(map[dated]int32, len(x.texts)/4)
	x.rowOf = make([]int32, len(x.texts))
	for i := range x.texts {
		if i%4096 == 0 && x.ctx.Err() != nil {
			return
		}
		text := x.dated(i)
		id, known := index[text]
		if !known {
			id = int32(len(index))
			index[text] = id
		}
		x.rowOf[i] = id
	}
	x.rows = make([]row, len(index))
	for i, id := range x.rowOf {
		r := &x.rows[id]
		if r.weight == 0 {
			r.dated, r.first, x.all = x.dated(i), i, append(x.all, r)
		}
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
		r.folded = lattice.Fold(r.text, false)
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

// mayAffect reports whether an edit can change a row's result. One whose new
// readings all need a word cannot, unless the row may hold that word as a
// fragment, or the tokenizer learns from the grammar's words.
func (x *search) mayAffect(e *candidate, r *row) bool {
	word, settings := e.needs, &x.g.Settings
	if word == "" || e.names || settings.HTML || settings.Tokenizer == "nlp" || settings.Tokenizer == "combined" {
		return true
	}
	if x.unaccented && (!isASCII(word) || !isASCII(r.text)) {
		return true
	}
	for at := 0; ; at++ {
		i := strings.Index(r.folded[at:], word)
		if i < 0 {
			return false
		}
		at += i
		// Folding can put letters side by side that the text has apart, as in "k™g".
		if !x.keepsWords || !sameRun(r.folded, at) && !sameRun(r.folded, at+len(word)) || !isASCII(r.text) {
			return true
		}
	}
}

// sameRun reports whether ASCII letters stand on both sides of a place.
func sameRun(folded string, at int) bool {
	isLetter := func(c byte) bool { return 'a' <= c && c <= 'z' }
	return 0 < at && at < len(folded) && isLetter(folded[at-1]) && isLetter(folded[at])
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
