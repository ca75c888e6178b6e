package draw

// What a text makes of the automaton.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// usedPositions is the length of the part of a text for which the states used are found.
const usedPositions = 200

// usage is the states and moves that a text uses. Positions in dfa.Use count from
// the window's first. The zero value is that of no text.
type usage struct {
	window
	dfa.Use
	sets  map[dfa.Node][]int32  // the Earley sets that hold a state
	via   map[dfa.Node]dfa.Step // what first led to each state but the start
	taken map[dfa.Arc]dfa.Step  // the first step along each move
	aims  map[dfa.Arc]bool      // the moves that the parts of the best trees take
	leads map[dfa.Node]bool     // the text takes a symbol from there
}

func (r *request) usage(graph *dfa.Graph) (u usage, err error) {
	if u.window, err = r.window(maxChartPieces); err != nil { // so that it begins where a chart does
		return u, err
	}
	u.Last = min(u.First+usedPositions, u.Positions)
	best := map[whynot.Constituent]bool{}
	err = r.eachUsed(func(tree forest.Tree) {
		for _, n := range tree {
			c := whynot.Constituent{Symbol: r.Forest.Symbol(n.Ref)}
			c.From, c.To = r.Forest.Span(n.Ref)
			for end := c.To; c.Symbol == r.Grammar.Text || c.Symbol == r.Grammar.MoreText; c.Symbol, c.From = r.Grammar.MoreText, c.To {
				c.To = whynot.Next(r.Session, c.From) + 1 // The automaton takes a [Text] token by token.
				if c.To >= min(end, u.Last) {
					break
				}
				best[c] = true
			}
			if c.From >= u.First && c.To <= u.Last {
				best[c] = true
			}
		}
	}, func() { clear(best) })
	if err != nil {
		return u, err
	}
	constituents, starts, err := whynot.Constituents(r.Session, u.First, u.Last)
	if err != nil {
		return u, err
	}
	for i := range starts {
		starts[i] -= u.First
	}
	use := func(keep func(whynot.Constituent) bool) dfa.Use {
		found, seen := make([][]dfa.Found, u.Last-u.First+1), map[whynot.Constituent]bool{}
		for _, c := range constituents {
			if keep(c) && !seen[c] {
				seen[c], found[c.From-u.First] = true, append(found[c.From-u.First], dfa.Found{Symbol: c.Symbol, To: c.To - u.First})
			}
		}
		return graph.Use(starts, found)
	}
	u.Use, u.aims = use(func(whynot.Constituent) bool { return true }), map[dfa.Arc]bool{}
	for _, step := range use(func(c whynot.Constituent) bool { return best[c] || c.From == c.To }).Steps {
		u.aims[step.Arc] = len(best) > 0
	}
	u.index(graph.Start())
	return u, r.Meter.Err()
}

func (u *usage) index(start dfa.Node) {
	u.sets, u.via, u.taken, u.leads = map[dfa.Node][]int32{}, map[dfa.Node]dfa.Step{}, map[dfa.Arc]dfa.Step{}, map[dfa.Node]bool{}
	for position, set := range u.Sets {
		for _, n := range set {
			u.sets[n] = append(u.sets[n], u.First+int32(position))
		}
	}
	for _, step := range u.Steps {
		if _, known := u.via[step.Node]; !known && step.Node != start {
			u.via[step.Node] = step
		}
		if !u.takes(step.Arc) {
			u.taken[step.Arc] = step
		}
		u.leads[step.From] = u.leads[step.From] || step.Symbol != dfa.Epsilon
	}
}

func (u *usage) takes(arc dfa.Arc) bool {
	_, taken := u.taken[arc]
	return taken
}

// The ranks of a move, in the order in which moves are drawn.
const (
	treeMove    = iota // a part of a best tree takes it
	leadingMove        // the text goes on after it
	usedMove
	anyMove
)

func (u *usage) rank(arc dfa.Arc) int {
	switch step, taken := u.taken[arc]; {
	case !taken:
		return anyMove
	case u.aims[arc]:
		return treeMove
	case arc.Symbol == dfa.Epsilon || u.leads[step.Node]:
		return leadingMove
	}
	return usedMove
}

// wayTo returns the symbols by which the text first came from the start to a state.
func (u *usage) wayTo(n dfa.Node) []int32 {
	way := []int32{}
	for step, ok := u.via[n]; ok; step, ok = u.via[step.From] {
		way = append(way, step.Symbol)
	}
	slices.Reverse(way)
	return way
}
