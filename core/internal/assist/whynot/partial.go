package whynot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/std"
)

// partialSteps bounds the search for constituents that no attempt asked for.
// Their number can grow with the square of the text's length, or faster.
const partialSteps = 10_000_000

// Partial returns the fewest non-terminals and annotations that cover the most
// tokens, in text order, as valid nodes and leaves of the session's forest. If
// the text has too many to list, it chooses among those of the attempt that
// began at the position from, and all is false.
func Partial(s *session.Session, from int32) (parts []forest.Ref, all bool, err error) {
	p := newProbe(s)
	p.bottomUp, p.maxSteps = true, s.Meter.Steps()+partialSteps
	if !p.run(0) {
		p.bottomUp, p.maxSteps = false, 0
		if !p.run(from) {
			return nil, false, s.Meter.Err()
		}
	}
	for i := range int32(len(s.Lattice.Edges)) {
		if s.Grammar.Symbols[s.Forest.Symbol(forest.Leaf(i))].Annotation {
			parts = append(parts, forest.Leaf(i))
		}
	}
	parts = p.cover(append(parts, slices.DeleteFunc(p.found, p.isInner)...))
	for _, n := range parts {
		if n >= 0 && !s.Forest.Valid(n) {
			return nil, false, s.Meter.Err() // Only the meter can refuse what the probe's last pass found.
		}
	}
	return parts, p.bottomUp, s.Meter.Err()
}

// isInner reports whether a node has a name that an imported standard grammar keeps to itself, and that would tell its reader nothing.
func (p *probe) isInner(n forest.Ref) bool {
	symbol := p.s.Forest.Symbol(n)
	in := p.g.Rules[p.g.RulesOf.Of(symbol)[0]].Module
	return in.IsStandardImport() && (strings.HasPrefix(in.Name, std.Words) || !in.Exports(p.g.Symbols[symbol].Name))
}

// cover chooses among parts. Of those over one span it takes the root, or else
// the last in the list, which is the outermost.
func (p *probe) cover(parts []forest.Ref) []forest.Ref {
	type way struct {
		tokens, parts int32
		last          forest.Ref // None if it ends with a token left out
	}
	f := p.s.Forest
	slices.SortStableFunc(parts, func(a, b forest.Ref) int { return cmp.Compare(p.constituent(a).To, p.constituent(b).To) })
	best := make([]way, p.s.Lattice.Last()+1)
	for to := int32(1); int(to) < len(best); to++ {
		best[to] = way{best[to-1].tokens, best[to-1].parts, forest.None}
		for ; len(parts) > 0 && p.constituent(parts[0]).To == to; parts = parts[1:] {
			from, old := p.constituent(parts[0]).From, best[to]
			w := way{best[from].tokens + to - from, best[from].parts + 1, parts[0]}
			order := cmp.Or(cmp.Compare(w.tokens, old.tokens), cmp.Compare(old.parts, w.parts))
			if order > 0 || order == 0 && old.last != forest.None && f.Symbol(old.last) != p.g.Root {
				best[to] = w
			}
		}
	}
	var chosen []forest.Ref
	for to := int32(len(best) - 1); to > 0; {
		if last := best[to].last; last == forest.None {
			to--
		} else {
			chosen, to = append(chosen, last), p.constituent(last).From
		}
	}
	slices.Reverse(chosen)
	return chosen
}

// Constituents returns what the attempts to match find, empty non-terminals and
// guards that hold included, and the positions where they begin. It covers only
// the attempts that begin from the position first to last, and what they find there.
func Constituents(s *session.Session, first, last int32) (found []Constituent, starts []int32, err error) {
	p := newProbe(s)
	p.since, p.until = first, last
	for from := range p.starts {
		if from > p.until || !p.run(from) {
			break
		}
		starts = append(starts, from)
		for _, n := range p.found {
			found = append(found, p.constituent(n))
		}
	}
	for at := first; at <= last; at++ {
		for _, e := range s.Lattice.From(at) {
			found = append(found, Constituent{s.Grammar.TerminalSymbol[e.Terminal], at, e.To})
		}
		for i := int32(0); s.Grammar.HasEmpty && int(i) < len(s.Grammar.Symbols); i++ {
			if symbol := &s.Grammar.Symbols[i]; !symbol.Empty || !symbol.Live {
				continue
			}
			if _, ok := s.Forest.Empty(i, at); ok && !p.banned[Constituent{i, at, at}] {
				found = append(found, Constituent{i, at, at})
			}
		}
	}
	return found, starts, s.Meter.Err()
}
