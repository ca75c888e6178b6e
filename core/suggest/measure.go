package suggest

// What an edit does to the rows, and how far to trust it.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/edit"
)

// RowPreview is what an edit would make of one text.
type RowPreview struct {
	Text string `json:"text"`
	corpus.Difference
}

// effect is what an edit does to some rows.
type effect struct {
	gained        endings
	wordy         int // of the gained, those whose match has several parts
	cutShort      int // of those, the ones that look like the larger part of a record
	changed, lost int // lost rows count as changed too
	labels        rescoring
	shown         [2][]*row // the most frequent that are gained, and changed
	steps         int64
}

// effectOn runs an edited grammar on those of some rows that the edit can affect.
func (x *search) effectOn(rows []*row, o *outcome) *effect {
	var mu sync.Mutex
	total, rows := &effect{}, x.affected(o, rows)
	visit := func(_ context.Context, _, i int) {
		r := rows[i]
		result := x.parse(o.grammar, r)
		change := corpus.DigestOf(result).Since(r.digest)
		var labels rescoring
		if change != corpus.Unchanged {
			labels = x.rejudge(r, o, result)
		}
		mu.Lock()
		defer mu.Unlock()
		total.steps += result.Stats.Steps
		if change != corpus.Unchanged {
			total.add(r, result, change)
			total.labels.add(&labels)
		}
	}
	_ = corpus.Each(x.ctx, len(rows), corpus.Options{Workers: x.Workers}, visit) // the search looks at its context
	return total
}

func (e *effect) add(r *row, result core.Result, change corpus.Change) {
	if change == corpus.Gained {
		e.gained[endingOf(r.text, result)] += r.weight
		if m := result.Matches[0]; hasSeveralParts(m.Text) {
			e.wordy += r.weight
			if m.Start == 0 || 2*len(m.Text) > len(r.text) {
				e.cutShort += r.weight
			}
		}
		e.shown[0] = mostFrequent(e.shown[0], r)
		return
	}
	e.changed += r.weight
	if result.Status != core.StatusMatch {
		e.lost += r.weight
	}
	e.shown[1] = mostFrequent(e.shown[1], r)
}

// hasSeveralParts reports whether a text has three words, or five runs of letters and digits as a timestamp does.
func hasSeveralParts(text string) bool {
	runs, last := 0, ' '
	for _, r := range text {
		if isAlphanumeric(r) && !inOneRun(last, r) {
			runs++
		}
		last = r
	}
	return runs >= 5 || len(strings.Fields(text)) >= 3
}

func mostFrequent(rows []*row, r *row) []*row {
	at, _ := slices.BinarySearchFunc(rows, r, func(a, b *row) int { return cmp.Or(b.weight-a.weight, a.first-b.first) })
	if at == maxExamples {
		return rows
	}
	return slices.Insert(rows, at, r)[:min(len(rows)+1, maxExamples)]
}

// measure runs an edited grammar on the corpus. It returns nil for an edit that should not be offered.
func (x *search) measure(e candidate, o *outcome) *verified {
	total := x.effectOn(x.all, o)
	x.measured += total.steps
	gain := x.gainOf(&total.labels)
	if e.question != nil && total.labels.valued { // The value is a borrowed one, so only the rows that should not change tell anything.
		if 2*total.labels.spoilt > total.labels.rows {
			return nil
		}
		gain = nil
	}
	contested := e.doubt != "" && gain != nil && 4*gain.Worse > gain.Better
	if gain.isLoss() || contested || e.searches && x.cutsRecordsShort(total) {
		return nil
	}
	x.judgeEffect(&e, total, gain)
	gained := total.gained.total()
	return &verified{
		Suggestion: Suggestion{Title: e.title, Doubt: e.doubt, Fixes: gained, Changes: total.changed, Gain: gain, Previews: x.previews(total, o, e.question != nil)},
		candidate:  e,
		fixed:      total.shown[0],
		score:      e.odds * math.Sqrt(float64(gained)) * float64(gained) / float64(max(gained+total.changed, 1)),
	}
}

// finished returns a suggestion with its edits, or else its question.
func (x *search) finished(v *verified) Suggestion {
	s := v.Suggestion
	s.source, s.Edits = x.file.Source, []edit.Edit{}
	if q := v.candidate.question; q != nil {
		s.Question = x.asked(q)
	} else {
		s.Edits = append(s.Edits, edit.Difference(s.source, x.applied(v.candidate.change)))
	}
	return s
}

// judgeEffect doubts an edit that does harm, or whose matches sit otherwise in their rows than the grammar's own.
// A gain on the labelled rows outweighs every doubt, unless it comes from one row among many.
func (x *search) judgeEffect(e *candidate, effect *effect, gain *Gain) {
	reshapes := e.needs != "" || e.swaps
	gained, compared := effect.gained, x.matched.total() >= 5 && reshapes
	switch {
	case gain.points() > 0:
		if gain.Better > 1 || len(x.checked) <= fewRows {
			e.doubt = ""
		}
	case gain != nil && gain.Better == 0:
		e.distrust("it makes no labelled row better")
	case effect.lost > 0:
		e.distrust("some rows stop matching or give an error")
	case effect.changed > gained.total():
		e.distrust("it changes more rows than it adds")
	case reshapes && gained.share(inWord) > 0.5 && x.matched.share(inWord) < 0.2:
		e.distrust("its matches end in the middle of a run of letters and digits")
	case compared && gained.share(atEnd) < 0.1 && x.matched.share(atEnd) > 0.9:
		e.distrust("text follows its matches, though the others end their rows")
	case !e.backed && gained.total() < 2 && len(x.texts) > fewRows:
		e.distrust("only one row speaks for it")
	}
}

// previews shows a few rows that an edit adds, and one that it changes. Values that wait for an answer are left out.
func (x *search) previews(e *effect, o *outcome, asks bool) []RowPreview {
	gained, changed := e.shown[0], e.shown[1]
	rows := slices.Concat(gained[:min(len(gained), maxExamples-min(len(changed), 1))], changed)
	previews := []RowPreview{}
	for _, r := range rows[:min(len(rows), maxExamples)] {
		after := x.parse(o.grammar, r)
		d, _ := corpus.Compare(o.grammar, x.parse(x.base, r), after)
		if asks {
			d = corpus.Difference{Change: d.Change}
		} else if d.Change == corpus.Gained {
			d.After = valuesOf(o.grammar, after)
		}
		previews = append(previews, RowPreview{core.Shorten(r.text, 200), d.Shorten()})
	}
	return previews
}

// valuesOf writes each match's value as JSON, or its captures if the value is only its text.
func valuesOf(g *core.Grammar, result core.Result) string {
	var matches []string
	for _, m := range result.Matches {
		if text, isText := m.Value.(string); !isText || text != m.Text || len(m.Captures) == 0 {
			matches = append(matches, string(g.AppendValue(nil, m.Value)))
			continue
		}
		var fields []string
		for _, c := range m.Captures {
			fields = append(fields, strconv.Quote(c.Name)+":"+string(g.AppendValue(nil, c.Value)))
		}
		matches = append(matches, "{"+strings.Join(fields, ",")+"}")
	}
	return strings.Join(matches, ", ")
}
