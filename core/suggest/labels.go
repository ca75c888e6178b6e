package suggest

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Gain is what an edit does to the rows that have labels.
type Gain struct {
	Before float64 `json:"f1_before"` // in percent, over all of them
	After  float64 `json:"f1"`
	Better int     `json:"better"` // rows
	Worse  int     `json:"worse"`
}

// points returns the gain in F1, which is 0 where it is not known.
func (g *Gain) points() float64 {
	if g == nil {
		return 0
	}
	return g.After - g.Before
}

// isLoss also holds where F1 rises because rows without a result get one that is mostly wrong.
func (g *Gain) isLoss() bool {
	return g.points() < 0 || g != nil && g.Worse > g.Better
}

// labelled is the rows that have labels, with the unedited grammar's score.
type labelled struct {
	judge   *corpus.Judge
	score   corpus.Score
	checked []*row
}

// hasValues reports whether a row's label says what some value should be, and not only where.
func (r *row) hasValues() bool { return len(r.labels) > 0 && len(r.labels[0].Values) > 0 }

// scoreRow adds a row's result to a score, and notes how it is wrong.
func (x *search) scoreRow(score *corpus.Score, r *row, result core.Result) {
	r.right = true
	for _, label := range r.labels {
		j := x.judge.Of(label, r.text, result)
		score.Add(j)
		r.right = r.right && j.Verdict == corpus.Right
		for _, m := range j.Mistakes {
			if word := lattice.Fold(m.Expected, false); m.Got == "" && !x.freeText[m.Field] && isShortPhrase(word) && !x.isKnown(word) {
				r.missed = append(r.missed, m.Field+"\x00"+word)
			}
		}
		for group := range j.Groups {
			if !slices.Contains(r.mistakes, group) {
				r.mistakes = append(r.mistakes, group)
			}
		}
	}
}

func isShortPhrase(text string) bool {
	const longest = 24 // bytes
	return text != "" && len(text) <= longest && strings.Count(text, " ") < 2 && !strings.ContainsFunc(text, unicode.IsDigit)
}

// lackingWords returns a row for each of the n words that labels most often expect in vain. It is the row that lacks the fewest.
func lackingWords(rows []*row, n int) (chosen []*row) {
	counts, best := map[string]int{}, map[string]*row{}
	for _, r := range rows {
		for _, word := range r.missed {
			counts[word] += r.weight
			if other := best[word]; other == nil || cmp.Or(len(r.missed)-len(other.missed), len(r.text)-len(other.text)) < 0 {
				best[word] = r
			}
		}
	}
	for _, word := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) }) {
		if len(chosen) < n && !slices.Contains(chosen, best[word]) {
			chosen = append(chosen, best[word])
		}
	}
	return chosen
}

// rescoring is the difference that an edit makes to the score.
type rescoring struct {
	difference    corpus.Score
	rows          int // with a label, whose results change
	better, worse int
	spoilt        int  // that were right, and are no longer
	valued        bool // some of their labels check values
}

// rejudge compares the results of a row that an edit changes.
func (x *search) rejudge(r *row, o *outcome, result core.Result) (change rescoring) {
	if len(r.labels) == 0 {
		return change
	}
	old := x.parse(x.base, r)
	for _, label := range r.labels {
		before, after := x.judge.Of(label, r.text, old), o.judge.Of(label, r.text, result)
		change.difference.AddTimes(before, -1)
		change.difference.Add(after)
		change.rows++
		switch after.Since(before) {
		case corpus.Better:
			change.better++
		case corpus.Worse:
			change.worse++
		}
		if before.Verdict == corpus.Right && after.Verdict != corpus.Right {
			change.spoilt++
		}
	}
	change.valued = r.hasValues()
	return change
}

func (r *rescoring) add(other *rescoring) {
	r.difference.Merge(&other.difference)
	r.rows, r.better, r.worse, r.spoilt = r.rows+other.rows, r.better+other.better, r.worse+other.worse, r.spoilt+other.spoilt
	r.valued = r.valued || other.valued
}

// gainOf returns nil if no labelled row changes.
func (x *search) gainOf(r *rescoring) *Gain {
	if r.rows == 0 {
		return nil
	}
	var after corpus.Score
	after.Merge(&x.score)
	after.Merge(&r.difference)
	return &Gain{Before: x.score.F1(), After: after.F1(), Better: r.better, Worse: r.worse}
}

// countRight returns how many of some labelled rows an edited grammar gets right.
func (x *search) countRight(o *outcome, rows []*row) (right int) {
	for _, r := range rows {
		if o.grammar != nil && o.judge.Of(r.labels[0], r.text, x.parse(o.grammar, r)).Verdict == corpus.Right {
			right++
		}
	}
	return right
}
