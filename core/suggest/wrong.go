package suggest

// A row that matches can still differ from its label. Its mistakes say where, and
// its tree says which lines are to blame. The edits tried there teach the grammar a
// word, pass over one, rule one out, give one another value, or change a confidence.
// Each is tried on some labelled rows, and only those that raise F1 run on the corpus.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	wrongGroups = 12  // kinds of mistake that get suggestions
	maxModels   = 64  // known words that a new one is tried as
	maxTaught   = 2   // places that one word is offered for
	probedRows  = 300 // labelled ones that an edit must do well on first
)

// groupWrongRows puts each row that matches and is wrong with the commonest of its mistakes.
func (x *search) groupWrongRows() (groups []*group) {
	byMistake := map[corpus.Group]*group{}
	for _, r := range x.checked {
		if !r.digest.Matched() || len(r.mistakes) == 0 {
			continue
		}
		mistake := slices.MaxFunc(r.mistakes, func(a, b corpus.Group) int { return cmp.Compare(x.score.Errors[a], x.score.Errors[b]) })
		g := byMistake[mistake]
		if g == nil {
			g = &group{Group: Group{Title: mistake.String(), Wrong: true}, mistake: mistake}
			byMistake[mistake], groups = g, append(groups, g)
		}
		g.members, g.size = append(g.members, r), g.size+r.weight
	}
	slices.SortFunc(groups, bySize)
	if len(groups) > wrongGroups+1 {
		groups = append(groups[:wrongGroups], join(groups[wrongGroups:], func(*group) string { return otherMistakes })...)
	}
	return groups
}

const otherMistakes = "various other mistakes"

// correct returns the edits that do the most for a group of wrong rows, and for F1.
func (x *search) correct(edits []*candidate, samples []*row, groups int) []*verified {
	type probed struct {
		*candidate
		gain float64
	}
	var hopeful []probed
	for _, e := range edits[:min(len(edits), x.triesFor(groups, maxTriedWithLabels))] {
		if e.question != nil {
			e = cmp.Or(x.answered(e, samples), e)
		}
		o := x.edited(e.change)
		if o.grammar == nil || e.question != nil && e.moves || x.effectOn(samples, o).labels.better == 0 {
			continue
		}
		if gain := x.probe(e); !gain.isLoss() {
			hopeful = append(hopeful, probed{e, gain.points()})
		}
	}
	slices.SortStableFunc(hopeful, func(a, b probed) int { return cmp.Compare(b.gain, a.gain) })
	var kept []*verified
	for _, e := range hopeful {
		if len(kept) == maxWithLabels || len(kept) > 0 && x.measured > maxMeasured {
			break
		}
		if slices.ContainsFunc(kept, e.hasWordOf) {
			continue
		}
		if s := x.verdict(e.candidate); s != nil && s.Gain != nil && s.Gain.Better > 0 && !slices.Contains(kept, s) {
			kept = append(kept, s)
		}
	}
	x.forgetLarge()
	return kept
}

// probe estimates an edit's gain from some labelled rows: a few hundred of those that it can affect.
func (x *search) probe(e *candidate) *Gain {
	o := x.edited(e.change)
	affected := x.affected(o, x.checked)
	rows := spread(affected, probedRows)
	gain := x.gainOf(&x.effectOn(rows, o).labels)
	if gain != nil {
		gain.After = gain.Before + gain.points()*float64(len(affected))/float64(len(rows))
	}
	return gain
}

// correctRow offers edits for those of a row's mistakes that are of one kind.
func (m *mender) correctRow(r *row, kind corpus.Group) {
	opts := m.Parse
	opts.Now = r.now
	opts.Count = true
	result := m.base.Parse(m.ctx, r.text, opts)
	ambiguous := slices.ContainsFunc(result.Matches, func(match core.Match) bool { return match.Count != "1" })
	trees := m.trees()
	mistakes := m.judge.Of(r.labels[0], r.text, result).Mistakes
	for _, mistake := range mistakes {
		if mistake.Group() != kind && mistake.Kind != corpus.Missing { // What one field lacks, its neighbour often has.
			continue
		}
		expected, got := m.find(mistake.Expected), m.find(mistake.Got)
		if got.end == 0 && mistake.Got != "" { // It is a computed value.
			got = span{0, len(m.text)}
		}
		focus := []span{got}
		switch {
		case mistake.Kind == corpus.TooLong && got.holds(expected):
			focus = []span{m.trimmed(span{got.start, expected.start}), m.trimmed(span{expected.end, got.end})}
			for _, rest := range focus {
				if !slices.ContainsFunc(mistakes, func(other corpus.Mistake) bool { return rest.holds(m.find(other.Expected)) }) { // else another field needs it
					m.shed(rest, mistake.Field, expected)
				}
			}
		case expected.end > 0:
			m.teach(expected, mistake.Field, expected)
			if expected.holds(got) {
				m.teach(m.trimmed(span{expected.start, got.start}), mistake.Field, expected)
				m.teach(m.trimmed(span{got.end, expected.end}), mistake.Field, expected)
			}
		}
		for _, t := range trees {
			if mistake.Kind == corpus.Extra || mistake.Kind == corpus.WrongValue { // Any word of the match may be the cause.
				m.revalue(t)
				m.exclude(t, t.nodes[0].span)
			}
			for _, at := range focus {
				m.exclude(t, at)
			}
			if ambiguous {
				m.reweigh(t, append([]span{expected}, focus...))
			}
		}
	}
	if m.g.Settings.Search && kind.Kind != corpus.Extra { // A search also fails in a row that matches elsewhere.
		m.mendRow(nil)
	}
}

// teachLabelled offers the words that an unmatched row's label expects, and that the grammar lacks.
func (m *mender) teachLabelled(r *row) {
	for _, mistake := range m.judge.Of(r.labels[0], r.text, core.Result{Status: core.StatusNoMatch}).Mistakes {
		if at := m.find(mistake.Expected); !m.isKnown(mistake.Expected) {
			m.teach(at, mistake.Field, at)
		}
	}
}

// teach offers the words at a place as another word of the grammar, wherever that gives a field the expected text.
func (m *mender) teach(at span, field string, expected span) {
	first, n := m.unitsIn(at)
	phrase := m.phrase(first, n)
	if n == 0 || n > maxPhrase || phrase == "" {
		return
	}
	taught := 0
	for _, e := range m.likeliestFirst(m.models, phrase) {
		word := whynot.Word(m.g, e.Symbol)
		t := m.try(at, word)
		if t == nil || !m.gives(t, at, field, expected) {
			continue
		}
		before := len(m.found)
		m.offer(m.wordEdit(t, phrase, nil))
		taught += len(m.found) - before
		if taught == maxTaught {
			return
		}
	}
}

// shed offers to take the units at a place out of a field: by passing over them, or by teaching the first of them.
func (m *mender) shed(at span, field string, expected span) {
	first, n := m.unitsIn(at)
	if n == 0 {
		return
	}
	if t := m.try(at, ""); n <= maxPhrase && t != nil && m.gives(t, at, field, expected) {
		m.offer(m.allowEdit(t, first, n))
	}
	m.teach(at, field, expected)
	if word := slices.IndexFunc(m.units[first:first+n], func(u span) bool { return !isSign(m.text[u.start:u.end]) }); n > 1 && word >= 0 {
		m.teach(m.units[first+word], field, expected)
	}
}

// gives reports whether a trial, which replaced a place, has a field where the row should. Of a field that is no capture it cannot tell.
func (m *mender) gives(t *trial, replaced span, field string, expected span) bool {
	if !slices.ContainsFunc(m.g.Captures, func(c grammar.Capture) bool { return m.judge.CaptureField(c.Name) == field }) {
		return true
	}
	if expected.start >= replaced.end {
		expected.start += t.shift
	}
	if expected.end >= replaced.end {
		expected.end += t.shift
	}
	return slices.ContainsFunc(t.captures, func(c capture) bool { return c.span == expected && m.judge.CaptureField(c.name) == field })
}

// exclude offers to keep a tree from taking the units at a place: by a word beside them, or by their own.
func (m *mender) exclude(t *trial, at span) {
	var leaves []*node
	for i := range t.nodes {
		if n := &t.nodes[i]; n.rule == nil && at.holds(n.span) {
			leaves = append(leaves, n)
		}
	}
	if len(leaves) == 0 {
		return
	}
	first, last := leaves[0], leaves[len(leaves)-1]
	if i := m.unitAt(int32(last.end)); i < len(m.units) {
		m.offer(m.guardEdit(last, m.phrase(i, 1), "%s !%s", "rule out %[2]s after %[1]s"))
	}
	if i := m.unitAt(int32(first.start)); i > 0 {
		m.offer(m.guardEdit(first, m.phrase(i-1, 1), "<!%[2]s %[1]s", "rule out %[2]s before %[1]s"))
	}
	if !m.isLiteral(first.symbol) {
		m.offer(m.guardEdit(first, m.phrase(m.unitAt(int32(first.start)), 1), "!%[2]s %[1]s", "keep %s from starting with %s"))
	}
	for _, leaf := range leaves[:min(len(leaves), maxPhrase)] {
		if c, word := m.withoutWord(leaf); c.text != "" {
			e := newCandidate(c, "remove "+code(word)+" from "+m.name(leaf.parent.rule.LHS), 3)
			e.need(word)
			m.offer(e)
		}
	}
}

// guardEdit puts a word's negation beside the part that matched a leaf. The two formats take the part and the word.
func (m *mender) guardEdit(leaf *node, word, pattern, title string) *candidate {
	part, parent := leaf.part()
	if word == "" || part == nil || !m.editable(leaf.parent.rule) {
		return nil
	}
	if !m.isExact() {
		word = strings.ToLower(word)
	}
	if parent != nil && parent.Kind == syntax.Choice && parent != &leaf.parent.rule.Syntax.Pattern {
		part, parent = parent, nil // The word rules out its synonyms too.
	}
	text := m.file.Text(part.Span)
	if part.Kind == syntax.Choice && !strings.HasPrefix(text, "(") {
		text = "(" + text + ")"
	}
	text = fmt.Sprintf(pattern, text, literal(word).String())
	if parent != nil && parent.Kind != syntax.Sequence && parent.Kind != syntax.Choice {
		text = "(" + text + ")"
	}
	e := newCandidate(change{part.Span, text}, fmt.Sprintf(title, spell(*part), code(word))+" in "+m.name(leaf.parent.rule.LHS), 1)
	e.need(word)
	return e
}

// withoutWord takes the literal that matched a leaf out of its choice. The change is empty if it stands alone.
func (m *mender) withoutWord(leaf *node) (_ change, word string) {
	part, parent := leaf.part()
	if part == nil || part.Kind != syntax.Literal || parent == nil || parent.Kind != syntax.Choice || !m.editable(leaf.parent.rule) {
		return change{}, ""
	}
	i := partAt(parent, part.Span.Start)
	kept := &parent.Items[max(i-1, 1-i)]
	both := syntax.Span{Start: min(kept.Span.Start, part.Span.Start), End: max(kept.Span.End, part.Span.End)}
	return change{both, m.file.Text(kept.Span)}, part.Text
}

// revalue offers another value for each word of a tree that has one. Only labels can say which.
func (m *mender) revalue(t *trial) {
	for i := range t.nodes {
		leaf := &t.nodes[i]
		if leaf.rule != nil || !m.isLiteral(leaf.symbol) || leaf.parent.rule.Value == nil || !m.editable(leaf.parent.rule) {
			continue
		}
		line, word := leaf.parent.rule, whynot.Word(m.g, leaf.symbol)
		if !slices.Contains(wordsOf(line), lattice.Fold(word, false)) {
			continue
		}
		q := &question{word: word, own: func(value string) change { return change{line.Syntax.Value.Span, value} }}
		removal, _ := m.withoutWord(leaf)
		if removal.text != "" {
			q.own = func(value string) change { return m.both(removal, m.newLine(line, literal(word), "=> "+value)) }
		}
		for _, s := range m.sensesOf(line.LHS, word) {
			if s.value == line.Syntax.Value.Text || removal.text == "" {
				s.join = q.own(s.value)
			} else {
				s.join = m.both(removal, s.join)
			}
			q.senses = append(q.senses, s)
		}
		e := &candidate{title: "redefine " + code(word) + " in " + m.name(line.LHS), odds: 4, moves: true}
		e.need(word)
		m.offer(m.ask(e, q))
	}
}

// reweigh offers less confidence in the lines that a tree uses at some places, so that another tree wins.
func (m *mender) reweigh(t *trial, places []span) {
	for i := range t.nodes {
		n := &t.nodes[i]
		near := slices.ContainsFunc(places, func(at span) bool { return at.start < n.end && n.start < at.end })
		if n.rule == nil || !near || !m.editable(n.rule) || n.parent == nil && len(m.g.RulesOf.Of(n.symbol)) == 1 {
			continue
		}
		line := *n.rule.Syntax
		line.Confidence = lowered(line.Confidence)
		title := fmt.Sprintf("lower the confidence of %s on line %d to %g", m.name(n.symbol), n.rule.Line(), line.Confidence)
		m.offer(newCandidate(change{syntax.Span{Start: line.Body.End, End: line.Span.End}, " " + line.Clauses()}, title, 0.5))
	}
}

// lowered returns the next of 0.5, 0.1, 0.05, 0.01… that is at most half a confidence.
func lowered(confidence float64) float64 {
	for power := 10.0; ; power *= 10 {
		for _, next := range []float64{5 / power, 1 / power} {
			if next <= confidence/2 {
				return next
			}
		}
	}
}
