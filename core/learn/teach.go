package learn

// The teacher marks the unmarked rows, so that the grammar can be fitted to thousands of rows and not to ten.
// It is the product of two models, neither of which is ever written out. In each round it judges a row without
// that row's own counts, and it pulls each field's frequency towards that in the marked rows.

import (
	"math"
	"slices"
)

type teacher struct {
	*learner
	traits   *traits
	features *features
}

// mark returns the marks of some rows, as learned from the marked ones. A wary teacher
// trusts the hidden Markov model less, which suits rows whose fields are told by their neighbours alone.
func (t *teacher) mark(c *crf, marked, rows []*row, wary bool) [][]mark {
	const rounds, outweigh = 3, 10 // how many times as much as the marked rows the others may count
	fields := len(t.fields)
	power, soften := min(0.3+0.008*float32(len(marked)), 1), func(p float32) float32 { return p }
	if wary {
		power, soften = 0.7, func(p float32) float32 { return float32(math.Sqrt(math.Sqrt(float64(p)))) }
	}
	c.setMoves(power)
	h := newHMM(newChain(fields), t.traits, marked)
	fixed := mapped(rows, func(r *row) []float32 { return c.weigh(nil, t.features.ofRow[r], power) })

	share := min(1, outweigh*float32(countWords(marked))/float32(max(1, countWords(rows))))
	pull := slices.Repeat([]float32{1}, h.states)
	beliefs, expected := make([][]belief, len(rows)), make([]float32, len(h.moves))
	marks := make([][]mark, len(rows))
	var weights []float32
	for round := 0; round <= rounds; round++ {
		h.setMoves(expected)
		for i := range h.moves {
			h.moves[i] = soften(h.moves[i]) * c.moves[i]
		}
		clear(expected)
		for i, r := range rows {
			if !t.spend(len(fixed[i])) {
				return marks
			}
			h.count(r, beliefs[i], -share)
			weights = append(weights[:0], fixed[i]...)
			h.weigh(r, weights)
			for k := 0; k < len(weights); k += h.states {
				for s, p := range pull {
					weights[k+s] = soften(weights[k+s]) * fixed[i][k+s] * p
				}
			}
			if round == rounds {
				marks[i] = h.decode(r, weights)
			} else {
				beliefs[i] = h.believe(beliefs[i][:0], weights, expected, share)
			}
			h.count(r, beliefs[i], share)
		}
		adjustPull(pull, marked, beliefs)
	}
	return marks
}

// adjustPull changes the weight of beginning each field, by how far its frequency is from that in the marked rows.
func adjustPull(pull []float32, marked []*row, beliefs [][]belief) {
	const fewest = 30 // rows, below which a frequency says little
	if len(beliefs) < fewest {
		return
	}
	wanted, found := make([]float64, len(pull)/roles), make([]float64, len(pull)/roles)
	for _, r := range marked {
		for _, m := range r.marks {
			wanted[m.field]++
		}
	}
	for _, row := range beliefs {
		for _, b := range row {
			if b.state%roles <= first {
				found[b.state/roles] += float64(b.p) * float64(len(marked)) / float64(len(beliefs))
			}
		}
	}
	for f := range wanted {
		factor := float32(math.Pow((wanted[f]+1)/(found[f]+1), 0.7))
		pull[roles*f+only] *= factor
		pull[roles*f+first] *= factor
	}
}

// folds visits the folds of a cross-validation, so that each marked row is left out once.
func folds(marked []*row, visit func(kept, left []*row)) {
	n := min(len(marked), 5)
	for fold := range n {
		var kept, left []*row
		for i, r := range marked {
			if i%n == fold {
				left = append(left, r)
			} else {
				kept = append(kept, r)
			}
		}
		if kept != nil {
			visit(kept, left)
		}
	}
}

// teach marks the sample, warily if that does clearly better on marked rows that are left out. It returns its F1 on those.
func (l *learner) teach() float64 {
	const words, clearly = 2000, 1
	t := &teacher{l, findTraits(l.rows()), findFeatures(l.marked, l.sample)}
	var usual, wary agreement
	folds(l.marked, func(kept, left []*row) {
		c, rows := t.trainCRF(kept), slices.Concat(left, firstWords(l.sample, words))
		for i, score := range []*agreement{&usual, &wary} {
			for k, marks := range t.mark(c, kept, rows, i == 1)[:len(left)] {
				score.add(left[k].marks, marks)
			}
		}
	})
	beWary := wary.f1() > usual.f1()+clearly
	for i, marks := range t.mark(t.trainCRF(l.marked), l.marked, l.sample, beWary) {
		l.sample[i].marks = filtered(marks, func(m mark) bool { return l.allows(l.sample[i], m) })
	}
	if beWary {
		return wary.f1()
	}
	return usual.f1()
}

// firstWords returns as many of the first rows as have about so many words.
func firstWords(rows []*row, words int) []*row {
	for i, r := range rows {
		if words -= len(r.words); words < 0 {
			return rows[:i+1]
		}
	}
	return rows
}

// agreement counts marks for an F1: all those of two sides, and twice those that both have.
type agreement struct{ all, shared int }

func (a *agreement) add(want, got []mark) {
	a.all += len(want) + len(got)
	a.shared += len(want) + len(got) - differences(want, got)
}

func (a agreement) f1() float64 { return 100 * float64(a.shared) / float64(max(a.all, 1)) }

// differences counts the marks that only one of two ordered lists has.
func differences(a, b []mark) int {
	n := len(a) + len(b)
	for len(a) > 0 && len(b) > 0 {
		if a[0] == b[0] {
			n -= 2
		}
		if a[0].from <= b[0].from {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return n
}
