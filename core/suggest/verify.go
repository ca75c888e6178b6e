package suggest

import (
	"cmp"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxPerGroup        = 3        // suggestions
	maxTriedInGroup    = 8        // edits that are compiled
	maxCompiled        = 96 << 20 // bytes of grammar, over all edits; each group may still try one
	maxWithLabels      = 6        // suggestions for a group whose rows have labels
	maxTriedWithLabels = 24
	maxMeasured        = 600_000_000 // steps of running edits; past them, labels get a group no more than it would have without
	manyRows           = 50_000      // distinct; among more, a doubtful edit is not worth running them all
	fewRows            = 30          // among so few, one row is evidence enough
)

// verifier remembers what each change did.
type verifier struct {
	failing   []bool // by example, before any edit
	formatted bool   // the author keeps the file formatted
	compiled  int    // bytes
	measured  int64  // steps
	outcomes  map[change]*outcome
	unfetched error // a failure to fetch an import, after which no edit can be judged
}

// verified is a Suggestion while the search ranks it.
type verified struct {
	Suggestion
	candidate candidate
	fixed     []*row // the most frequent few
	score     float64
	placed    bool // in a group
}

func (v *verified) tier() int {
	switch {
	case v.Doubt != "":
		return 2
	case v.candidate.question != nil:
		return 1
	}
	return 0
}

// outcome is an edited grammar.
type outcome struct {
	grammar     *core.Grammar // nil if it has errors, or breaks an example
	judge       *corpus.Judge
	edit        *corpus.Edit       // nil if it has errors
	touched     corpus.Set         // by the edit, once that is needed
	suggestions map[bool]*verified // once it has run on the corpus; by whether the edit asks for its value
}

func (x *search) prepareVerifier() {
	x.outcomes = map[change]*outcome{}
	x.formatted = !x.file.NLTK && syntax.Format(x.file) == x.file.Source
	for _, example := range x.base.Test(x.ctx, x.Parse) {
		x.failing = append(x.failing, example.Failure != "")
	}
}

// triesFor returns how many edits a group may compile. It leaves a share of the budget to each of the groups still to come, this one included.
func (x *search) triesFor(groups, most int) int {
	return min(max((maxCompiled-x.compiled)/groups/(len(x.file.Source)+1), 1), most)
}

// verify returns the best of the edits that make some samples match.
func (x *search) verify(edits []*candidate, samples []*row, groups int) []*verified {
	var kept []*verified
	tries, most, sensible := x.triesFor(groups, maxTriedInGroup), maxPerGroup, 0
	unlabelled := samples[0].labels == nil || x.measured > maxMeasured
	if !unlabelled {
		tries, most = x.triesFor(groups, maxTriedWithLabels), maxWithLabels
	}
	for _, e := range edits {
		costly := len(x.rows) > manyRows && (e.needs == "" || e.names)
		if unlabelled && (sensible >= maxPerGroup || e.doubt != "" && (costly || len(kept) >= maxPerGroup-1)) || x.stopped() {
			continue
		}
		if x.outcomes[e.change] == nil {
			tries--
			if tries < 0 {
				continue
			}
		}
		if e.question != nil {
			e = cmp.Or(x.answered(e, samples), e)
		}
		g := x.edited(e.change).grammar
		if g == nil || !slices.ContainsFunc(samples, func(r *row) bool { return x.parse(g, r).Status == core.StatusMatch }) {
			continue
		}
		if !unlabelled && e.question == nil && e.needs == "" && x.probe(e).isLoss() {
			continue
		}
		if s := x.verdict(e); s != nil && !slices.Contains(kept, s) {
			kept = append(kept, s)
			if s.Doubt == "" {
				sensible++
			}
		}
	}
	slices.SortStableFunc(kept, compareSuggestions)
	kept = slices.DeleteFunc(slices.Clone(kept), func(s *verified) bool { // The labels have chosen another edit for its word.
		return slices.ContainsFunc(kept[:slices.Index(kept, s)], func(better *verified) bool { return better.Gain.points() > 0 && s.candidate.hasWordOf(better) })
	})
	kept = kept[:min(len(kept), most)]
	for i, s := range kept {
		if !s.placed { // Another remedy for the same rows comes after other groups' best.
			s.placed, s.score = true, s.score/float64(1+8*x.rivals(s, kept[:i]))
		}
	}
	x.forgetLarge()
	return kept
}

// rivals counts the better edits that also fix one of the commonest rows that an edit fixes.
func (x *search) rivals(s *verified, better []*verified) (n int) {
	for _, other := range better {
		g := x.edited(other.candidate.change).grammar // nil once it is forgotten
		if g == nil || slices.ContainsFunc(s.fixed, func(r *row) bool { return x.parse(g, r).Status == core.StatusMatch }) {
			n++
		}
	}
	return n
}

// forgetLarge lets go of the sets of rows, and of the tables of large grammars. The edits of those then stay with the first group that has them.
func (x *search) forgetLarge() {
	for _, o := range x.outcomes {
		o.touched = nil
		if len(x.file.Source) > 256<<10 {
			o.grammar, o.judge = nil, nil
		}
	}
}

// applied returns the grammar's text after a change.
func (x *search) applied(c change) string {
	source := x.file.Source[:c.at.Start] + c.text + x.file.Source[c.at.End:]
	if x.formatted {
		source = syntax.Format(syntax.Parse(source, x.Compile.MaxNesting))
	}
	return source
}

// edited compiles each change once.
func (x *search) edited(c change) *outcome {
	if x.outcomes[c] == nil {
		x.outcomes[c] = x.compile(c)
	}
	return x.outcomes[c]
}

// verdict runs each change on the corpus once. It returns nil for one that should not be offered.
func (x *search) verdict(e *candidate) *verified {
	o := x.edited(e.change)
	if o.suggestions == nil {
		o.suggestions = map[bool]*verified{}
	}
	s, known := o.suggestions[e.question != nil]
	if !known {
		s = x.measure(*e, o)
		o.suggestions[e.question != nil] = s
	}
	return s
}

func (x *search) compile(c change) *outcome {
	source := x.applied(c)
	x.compiled += len(source)
	g, err := core.Compile(x.ctx, core.Text(x.g.Main.Name, source), x.Compile)
	if _, ok := errors.AsType[*core.FetchError](err); ok {
		x.unfetched = err
	}
	if err != nil {
		return &outcome{}
	}
	edit := x.index.Edit(x.base, g)
	for i, example := range g.Test(x.ctx, x.Parse) {
		if example.Failure != "" && !x.failing[i] {
			return &outcome{edit: edit}
		}
	}
	return &outcome{grammar: g, judge: corpus.NewJudge(g), edit: edit}
}
