package filter

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Shared keeps the filters of one grammar for all goroutines, each built when it
// is first wanted. The zero value is ready to use.
type Shared struct {
	rulesOnce, treeOnce sync.Once

	rules *Rules
	live  []int32 // the grammar's number of each of rules
	tree  *Tree
}

// Sieve is the working memory with which one goroutine filters.
type Sieve struct {
	input Input
	kept  []int32
	marks work.Bits
}

// Apply sets job.Rules for the job's text, by the terminal tree or else by the b-filter.
func (s *Sieve) Apply(job *engine.Job, shared *Shared, byTree bool) {
	shared.flatten(job.Grammar)
	var f Filter = shared.rules
	if byTree {
		shared.treeOnce.Do(func() { shared.tree = NewTree(shared.rules) })
		f = shared.tree
	}
	s.input.Reset(shared.rules, job.Lattice.Last())
	for _, edge := range job.Lattice.Edges {
		s.input.Add(edge.Terminal)
	}
	if s.kept == nil {
		s.kept = []int32{} // To an engine, nil means all rules.
	}
	kept, touched := f.Keep(s.kept[:0], &s.input)
	if byTree {
		s.sort(kept, len(shared.live))
	}
	for i, rule := range kept {
		kept[i] = shared.live[rule]
	}
	job.Meter.Spend(touched/4 + len(kept))
	s.kept, job.Rules = kept, kept
}

// sort orders distinct numbers below limit; many of them by way of a bit for each.
func (s *Sieve) sort(numbers []int32, limit int) {
	if len(numbers) < limit/512 {
		slices.Sort(numbers)
		return
	}
	s.marks = work.Extend(s.marks[:0], limit/64+1)
	for _, n := range numbers {
		s.marks.Add(n)
	}
	numbers = numbers[:0]
	for i, word := range s.marks {
		for ; word != 0; word &= word - 1 {
			numbers = append(numbers, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
}

// Lexicalized returns the share of the live rules that need a terminal, and that a filter could therefore drop.
func (s *Shared) Lexicalized(g *grammar.Grammar) float64 {
	s.flatten(g)
	return float64(s.rules.lexical) / float64(max(1, s.rules.Len()))
}

func (s *Shared) flatten(g *grammar.Grammar) {
	s.rulesOnce.Do(func() { s.rules, s.live = flatten(g) })
}

// flatten returns the live rules, with their numbers in g.
func flatten(g *grammar.Grammar) (*Rules, []int32) {
	rules, live := NewRules(len(g.Terminals), len(g.Rules), len(g.Moves)), make([]int32, 0, len(g.Rules))
	w := walker{g: g}
	var needs []int32
	for i := range g.Rules {
		r := &g.Rules[i]
		if !r.Live {
			continue
		}
		needs = needs[:0]
		length, tried := int32(0), 0
		// What every way through the rule needs, the shortest way needs too.
		for _, symbol := range w.shortest(r) {
			s := &g.Symbols[symbol]
			if !s.Empty {
				length++
			}
			if s.Kind != grammar.Terminal {
				continue
			}
			if tried++; r.Pattern == nil || tried <= maxTried && w.walk(r, symbol) == grammar.None {
				needs = append(needs, s.Terminal)
			}
		}
		rules.Add(needs, length)
		live = append(live, int32(i))
	}
	return rules, live
}

// maxTried is how many terminals of a rule with operators are tested for being needed.
// Each test reads the whole rule; one left untested only makes the filter keep more.
const maxTried = 32

// walker finds ways through the automata of rules.
type walker struct {
	g       *grammar.Grammar
	came    []grammar.Move // by state within the rule: the move that first led there
	level   []grammar.Move
	further []grammar.Move
	path    []int32
}

// shortest returns the symbols on a way through a live rule with the fewest that cannot be empty.
func (w *walker) shortest(r *grammar.Rule) []int32 {
	w.path = w.path[:0]
	if r.Pattern == nil {
		for s := r.Start; s < r.End-1; s++ {
			w.path = append(w.path, w.g.Out(s)[0].Symbol)
		}
		return w.path
	}
	for s := w.walk(r, grammar.None); s != r.Start; s = w.came[s-r.Start].From {
		w.path = append(w.path, w.came[s-r.Start].Symbol)
	}
	return w.path
}

// walk returns the nearest accepting state that can be reached without one symbol, or None.
func (w *walker) walk(r *grammar.Rule, without int32) int32 {
	w.came = w.came[:0]
	for range r.End - r.Start {
		w.came = append(w.came, grammar.Move{To: grammar.None})
	}
	w.level, w.further = append(w.level[:0], grammar.Move{To: r.Start}), w.further[:0]
	for ; len(w.level) > 0; w.level, w.further = w.further, w.level[:0] {
		for i := 0; i < len(w.level); i++ {
			m := w.level[i]
			if w.came[m.To-r.Start].To != grammar.None {
				continue
			}
			w.came[m.To-r.Start] = m
			if w.g.States[m.To].Accept {
				return m.To
			}
			for _, next := range w.g.Out(m.To) {
				switch s := &w.g.Symbols[next.Symbol]; {
				case !s.Live || next.Symbol == without:
				case s.Empty:
					w.level = append(w.level, next)
				default:
					w.further = append(w.further, next)
				}
			}
		}
	}
	return grammar.None
}
