package dfa

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Under [Record] = [Part]+ with [Part] = [Name] and [Name] = [Word]+, a [Name] can begin
// at any word and go on to any later one, so the forest is quadratic in the text.
// Where only the best tree is wanted, most of it need not be made.
//
// A waiter's future depends on its stack: its own move, the move of a waiter at its origin
// that it will advance, and so on up to the root. Two waiters of one set with the same stack
// go on in the same ways, so only the one with the better past can be in the best tree. As in
// Viterbi's algorithm, each set keeps the best way to each stack, and drops the waiters
// that have none. Without recursion there are only so many stacks, and the time is linear.
//
// In a search for the leftmost match, the past that started earlier is the better one.
//
// Invariant: the best tree stays in the forest, and no tree is added. A validator could tell
// two pasts apart, so the waiters of its rule, and of all rules below that, are left alone.

// crowd is how many waiters for one symbol in one set start the thinning, in a text at least that long. Tests lower it.
var crowd int32 = 16

const (
	mostWays = 1 << 12 // in one set; past that, thinning costs more than it saves and is given up
	wayBytes = 40
)

// way is the best past that leads to a stack in one set.
type way struct {
	score  forest.Score // of the items on the stack
	item   forest.Ref   // the one on top
	symbol int32        // which that awaits
	stack  int32
	below  int32 // the way at the item's origin
	start  int32 // of the match
	alike  int32 // how many ways after it in its set await the same symbol; 0 until the set is thinned
}

// thinner is what an Engine keeps for a job with OnlyBest.
type thinner struct {
	mayThin      bool
	thinnerBytes int64

	depths   []int32    // see depthsOf; nil before its first use
	ways     []way      // those that await a symbol with a depth, set by set
	firstWay []int32    // by set, as far as the sets are thinned
	stacks   work.Table // numbers each move on top of a stack, for the whole row
	latest   []int32    // by stack: the latest way to it, if ways still has that

	// Of the set being thinned.
	owners  []int32     // by way: its waiter
	order   []int32     // of the waiters
	wanted  []bool      // by waiter
	parents []work.Bits // of one waiter: what each of its rules can be the beginning of
}

func (e *Engine) startThinning() {
	job := e.job
	oneStart := job.Goal == engine.Whole || job.Window != nil
	earliestWins := job.Goal == engine.Leftmost && len(e.g.Settings.Skip) == 0 // else it might lie in a comment
	e.mayThin = job.OnlyBest && (oneStart || earliestWins) && e.last-job.From >= crowd
	e.firstWay, e.thinnerBytes, e.crowded = e.firstWay[:0], 0, false
}

// thin thins all sets so far that have not been.
func (e *Engine) thin() {
	if len(e.firstWay) == 0 {
		if e.depths == nil {
			e.depths = depthsOf(e.g)
		}
		if len(e.latest) == 0 {
			e.stacks.Clear()
		}
		e.mayThin = e.depths[e.g.Root] != none
		e.ways, e.firstWay = e.ways[:0], append(e.firstWay, 0)
	}
	for position := e.base + int32(len(e.firstWay)) - 1; e.mayThin && position <= e.at; position++ {
		more := e.thinSet(position)
		e.thinnerBytes = wayBytes * int64(len(e.ways)+len(e.traces)+2*len(e.latest))
		e.mayThin = e.charge() && more
	}
	e.waiters = e.waiters[:e.set(e.at).waiters.last]
}

// thinSet finds the ways of a set, and drops the waiters that have none. It returns false if it gives up.
func (e *Engine) thinSet(position int32) bool {
	if position < e.seededTo && e.isStart(position) {
		work.Add(&e.ways, way{symbol: e.g.Root, stack: none, below: none, start: position})
	}
	s := &e.set(position).waiters
	waiters, first := e.waiters[s.first:s.last], len(e.ways)
	e.order, e.owners, e.wanted = e.order[:0], e.owners[:0], e.wanted[:0]
	for i := range int32(len(waiters)) {
		e.order, e.wanted = append(e.order, i), append(e.wanted, false)
	}
	// A waiter that has read nothing stands on ways of its own set, which await shallower symbols. Those without a depth come last.
	slices.SortStableFunc(e.order, func(a, b int32) int {
		return cmp.Compare(uint32(e.depths[waiters[a].symbol]), uint32(e.depths[waiters[b].symbol]))
	})
	for _, i := range e.order {
		if e.findParents(waiters[i].move) {
			e.offerWays(&waiters[i], i, position, int32(first))
		} else {
			e.wanted[i] = true
		}
		if len(e.owners) > mostWays {
			return false
		}
	}
	for _, i := range e.owners {
		e.wanted[i] = true
	}
	s.last = s.first
	for i, w := range waiters {
		if e.wanted[i] {
			e.waiters[s.last] = w
			s.last++
		}
	}
	for len(e.ways) > first && e.depths[e.ways[len(e.ways)-1].symbol] == none {
		e.ways = e.ways[:len(e.ways)-1]
	}
	for i := len(e.ways) - 1; i > first; i-- {
		if e.ways[i-1].symbol == e.ways[i].symbol {
			e.ways[i-1].alike = e.ways[i].alike + 1
		}
	}
	e.firstWay = work.Push(e.firstWay, int32(len(e.ways)))
	return true
}

// findParents fills parents for a move, unless one of its rules must be left alone.
func (e *Engine) findParents(move int32) bool {
	e.parents = e.parents[:0]
	previous := int32(none)
	for _, state := range e.list(e.moves[move].rules) {
		e.steps++
		rule := &e.g.Rules[e.g.States[state].Rule]
		if rule.HasChecks() || e.depths[rule.LHS] == none {
			return false
		}
		if rule.LHS != previous {
			class := e.widen(0, rule.LHS)
			e.parents, previous = append(e.parents, e.classes[class].begins), rule.LHS
		}
	}
	return true
}

// offerWays puts a waiter on top of each way at its origin that it can advance. The ways of its own set begin at first.
func (e *Engine) offerWays(w *waiter, owner, position, first int32) {
	score, end := e.forest.ScoreOf(w.item), int32(len(e.ways))
	if w.origin < position {
		end = e.firstWay[w.origin-e.base+1]
	}
	for i := e.firstWay[w.origin-e.base]; i < end; i++ {
		below := &e.ways[i]
		e.steps++
		if !slices.ContainsFunc(e.parents, func(parents work.Bits) bool { return parents.Has(below.symbol) }) {
			i += below.alike
			continue
		}
		e.steps += 2
		next := way{score: score.Plus(below.score).Capped(), item: w.item, symbol: w.symbol, stack: e.stackOf(w.move, below.stack), below: i, start: below.start}
		if rival := e.latest[next.stack]; rival < first || int(rival) >= len(e.ways) || e.ways[rival].stack != next.stack {
			if e.job.Window != nil && e.isHopeless(trace{ofStack, next.stack, position}) {
				continue
			}
			e.latest[next.stack] = int32(len(e.ways))
			e.ways, e.owners = work.Push(e.ways, next), append(e.owners, owner)
		} else if e.compareWays(&next, &e.ways[rival]) < 0 {
			e.ways[rival], e.owners[rival-first] = next, owner
		}
	}
}

func (e *Engine) stackOf(move, below int32) int32 {
	s, found := e.stacks.Find(work.Key(move, below))
	if found {
		return s.Value
	}
	stack := int32(len(e.latest))
	e.stacks.Fill(s, work.Key(move, below), stack)
	e.latest = append(e.latest, none)
	return stack
}

// compareWays orders two ways to one stack as their trees rank. Ties are broken
// from the top of the tree down, so by the lowest items of the stack that differ.
func (e *Engine) compareWays(a, b *way) int {
	if a.start != b.start && a.score.IsDead() == b.score.IsDead() {
		return cmp.Compare(a.start, b.start)
	}
	if order := a.score.Compare(b.score); order != 0 || a.score.IsDead() {
		return order
	}
	for a.below != b.below {
		a, b = &e.ways[a.below], &e.ways[b.below]
	}
	return e.forest.ComparePrefixes(a.item, b.item)
}

// depthsOf numbers the non-terminals from the root down, each after all that use it. Those that are
// recursive or under a validator, and all below them, get none. A rule that just begins with its own
// name is no obstacle, since nothing but a prediction awaits that.
func depthsOf(g *grammar.Grammar) []int32 {
	var moves []grammar.Move
	eachUse := func(id int32, visit func(symbol int32)) {
		r := &g.Rules[id]
		moves = moves[:0]
		for state := r.Start; state < r.End; state++ {
			moves = append(moves, g.Out(state)...)
		}
		plain := !r.HasChecks() && !slices.ContainsFunc(moves, func(m grammar.Move) bool { return m.To == r.Start })
		for _, m := range moves {
			if g.Symbols[m.Symbol].Kind == grammar.Nonterminal && (!plain || m.From != r.Start || m.Symbol != r.LHS) {
				visit(m.Symbol)
			}
		}
	}
	users := make([]int32, len(g.Symbols))
	for id := range int32(len(g.Rules)) {
		if g.Rules[id].Live {
			eachUse(id, func(symbol int32) { users[symbol]++ })
		}
	}
	depths := slices.Repeat([]int32{none}, len(g.Symbols))
	var todo []int32
	if users[g.Root] == 0 {
		todo = append(todo, g.Root)
	}
	for i := 0; i < len(todo); i++ {
		depths[todo[i]] = int32(i)
		for _, id := range g.RulesOf.Of(todo[i]) {
			if g.Rules[id].HasChecks() {
				continue
			}
			eachUse(id, func(symbol int32) {
				if users[symbol]--; users[symbol] == 0 {
					todo = append(todo, symbol)
				}
			})
		}
	}
	return depths
}
