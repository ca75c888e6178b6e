package suggest

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxPerGroup     = 3        // suggestions
	maxTriedInGroup = 8        // edits that are compiled
	maxCompiled     = 96 << 20 // bytes of grammar, over all edits; each group may still try one
	manyRows        = 50_000   // distinct; among more, a doubtful edit is not worth running them all
	fewRows         = 30       // among so few, one row is evidence enough
)

// verifier remembers what each change did.
type verifier struct {
	failing   []bool // by example, before any edit
	formatted bool   // the author keeps the file formatted
	compiled  int    // bytes
	outcomes  map[change]*outcome
	unfetched error // a failure to fetch an import, after which no edit can be judged
}

// verified is a Suggestion while the search ranks it.
type verified struct {
	Suggestion
	score  float64
	placed bool // in a group
}

// outcome is an edited grammar.
type outcome struct {
	source     string
	grammar    *core.Grammar // nil if it has errors, or breaks an example
	suggestion *verified     // once it has run on the corpus
}

func (x *search) prepareVerifier() {
	x.outcomes = map[change]*outcome{}
	x.formatted = !x.file.NLTK && syntax.Format(x.file) == x.file.Source
	for _, example := range x.base.Test(x.ctx, x.Parse) {
		x.failing = append(x.failing, example.Failure != "")
	}
}

// verify returns the best of the edits that make some samples match. It leaves
// a share of the budget to each of the groups still to come, this one included.
func (x *search) verify(edits []*candidate, samples []*row, groups int) []*verified {
	var kept []*verified
	tries := min(max((maxCompiled-x.compiled)/groups/(len(x.file.Source)+1), 1), maxTriedInGroup)
	sensible := 0
	for _, e := range edits {
		costly := len(x.rows) > manyRows && (e.needs == "" || e.names)
		if sensible >= maxPerGroup || e.doubt != "" && (costly || len(kept) >= maxPerGroup-1) || x.stopped() {
			continue
		}
		o := x.outcomes[e.change]
		if o == nil {
			tries--
			if tries < 0 {
				continue
			}
			o = x.compile(e.change)
			x.outcomes[e.change] = o
		}
		if o.grammar == nil || !slices.ContainsFunc(samples, func(r *row) bool { return o.grammar.Parse(x.ctx, r.text, x.Parse).Status == core.StatusMatch }) {
			continue
		}
		if o.suggestion == nil {
			o.suggestion = x.measure(*e, o)
		}
		kept = append(kept, o.suggestion)
		if o.suggestion.Doubt == "" {
			sensible++
		}
	}
	x.forgetLarge()
	slices.SortStableFunc(kept, compareSuggestions)
	kept = kept[:min(len(kept), maxPerGroup)]
	for i, s := range kept {
		if !s.placed { // A group's other remedies mostly fix the same rows, so other groups' best come first.
			s.placed, s.score = true, s.score/float64(1+8*i)
		}
	}
	return kept
}

// forgetLarge lets go of the tables of large grammars. Their edits then stay with the first group that has them.
func (x *search) forgetLarge() {
	if len(x.file.Source) > 256<<10 {
		for _, o := range x.outcomes {
			o.grammar, o.source = nil, ""
		}
	}
}

func (x *search) compile(c change) *outcome {
	source := x.file.Source[:c.at.Start] + c.text + x.file.Source[c.at.End:]
	if x.formatted {
		source = syntax.Format(syntax.Parse(source, x.Compile.MaxNesting))
	}
	x.compiled += len(source)
	g, err := core.Compile(x.ctx, core.Text(x.g.Main.Name, source), x.Compile)
	if _, ok := errors.AsType[*core.FetchError](err); ok {
		x.unfetched = err
	}
	if err != nil {
		return &outcome{}
	}
	for i, example := range g.Test(x.ctx, x.Parse) {
		if example.Failure != "" && !x.failing[i] {
			return &outcome{}
		}
	}
	return &outcome{source: source, grammar: g}
}

// effect is what an edit does to the corpus, in rows.
type effect struct {
	fixed         endings
	changed, lost int // lost rows count as changed too
}

// measure runs an edited grammar on every row that the edit can affect.
func (x *search) measure(e candidate, o *outcome) *verified {
	var mu sync.Mutex
	var total effect
	x.eachRow(func(_ int, r *row) {
		if !x.mayAffect(&e, r) {
			return
		}
		result := o.grammar.Parse(x.ctx, r.text, x.Parse)
		if change := corpus.DigestOf(result).Since(r.digest); change != corpus.Unchanged {
			mu.Lock()
			total.add(r, result, change)
			mu.Unlock()
		}
	})
	x.judgeEffect(&e, total)
	fixes := total.fixed.total()
	return &verified{
		Suggestion: Suggestion{
			Title: e.title, Doubt: e.doubt, Fixes: fixes, Changes: total.changed,
			Edits: []edit.Edit{edit.Difference(x.file.Source, o.source)}, source: x.file.Source,
		},
		score: e.odds * math.Sqrt(float64(fixes)) * float64(fixes) / float64(max(fixes+total.changed, 1)),
	}
}

func (e *effect) add(r *row, result core.Result, change corpus.Change) {
	if change == corpus.Gained {
		e.fixed[endingOf(r.text, result)] += r.weight
		return
	}
	e.changed += r.weight
	if result.Status != core.StatusMatch {
		e.lost += r.weight
	}
}

// judgeEffect doubts an edit that does harm, or whose matches sit otherwise in their rows than the grammar's own.
func (x *search) judgeEffect(e *candidate, effect effect) {
	reshapes := e.needs != "" || e.swaps
	fixed, compared := effect.fixed, x.matched.total() >= 5 && reshapes
	switch {
	case effect.lost > 0:
		e.distrust("some rows stop matching or give an error")
	case effect.changed > fixed.total():
		e.distrust("it changes more rows than it fixes")
	case reshapes && fixed.share(inWord) > 0.5 && x.matched.share(inWord) < 0.2:
		e.distrust("its matches end in the middle of a run of letters and digits")
	case compared && fixed.share(atEnd) < 0.1 && x.matched.share(atEnd) > 0.9:
		e.distrust("text follows its matches, though the others end their rows")
	case !e.backed && fixed.total() < 2 && len(x.texts) > fewRows:
		e.distrust("only one row speaks for it")
	}
}
