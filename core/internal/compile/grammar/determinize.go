package grammar

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// maxDeterminizing bounds the steps visited to determinize one line. Subset
// construction can be exponential, as for (a | b)* a (a | b) (a | b) ….
const maxDeterminizing = 4_000_000

// maxDeterminizingAll bounds the same for all of a grammar's lines together. Each
// line gets ordinaryEffort for each of its steps besides, so that a grammar never
// reaches it by size alone.
const (
	maxDeterminizingAll = 5 * maxDeterminizing
	ordinaryEffort      = 32
)

// determinizer is the subset construction, with guards decided one at a time.
type determinizer struct {
	symbols []Symbol
	steps   []Step
	states  []subset
	byNext  map[string]int32 // a state by the steps that may come next
	bySeeds map[string]int32 // a state by the steps that lead into it
	single  []int32          // the same for one step, plus 1
	moves   []Move
	gaveUp  bool // on some line
	effort  int
	limit   int // on the effort for this line
	excess  int // of the lines so far, over their ordinary effort

	seen  []int32
	stamp int32
	stack []int32
	key   []byte
}

// subset is a state: the steps that may come next, or else the test of a guard.
type subset struct {
	next           []int32
	guard, yes, no int32
}

// determinize appends the states and moves of p to g, the initial state first.
// If that takes too long it appends a state that accepts nothing, and returns false.
func (d *determinizer) determinize(g *Grammar, p *Pattern) bool {
	if d.byNext == nil || len(d.byNext)+len(d.bySeeds) > 64 {
		d.byNext, d.bySeeds = map[string]int32{}, map[string]int32{}
	}
	clear(d.byNext)
	clear(d.bySeeds)
	d.symbols, d.steps, d.states, d.moves, d.effort = g.Symbols, p.Steps, d.states[:0], d.moves[:0], -8*len(p.Steps)
	d.single = append(d.single[:0], make([]int32, len(p.Steps))...)
	d.seen = append(d.seen, make([]int32, max(0, len(p.Steps)-len(d.seen)))...)
	d.reserve()
	ordinary := ordinaryEffort * len(p.Steps)
	d.limit = min(maxDeterminizing, ordinary+max(0, maxDeterminizingAll-d.excess))

	start := d.after([]int32{p.Start})
	for s := int32(0); int(s) < len(d.states) && d.effort <= d.limit; s++ {
		d.addMoves(s)
	}
	d.excess += max(0, d.effort-ordinary)
	ok := d.effort <= d.limit
	d.gaveUp = d.gaveUp || !ok
	if !ok || start == None {
		d.states, d.moves, start = append(d.states[:0], subset{guard: None}), nil, 0
	}
	d.emit(g, p, start)
	return ok
}

// reserve makes room for a state and a move for each symbol that more can follow. In a huge line,
// growing step by step would leave several times as much in garbage.
func (d *determinizer) reserve() {
	n := 2
	for i := range d.steps {
		if s := &d.steps[i]; s.Symbol != None && s.Next != End {
			n++
		}
	}
	d.states, d.moves = slices.Grow(d.states, n), slices.Grow(d.moves, n)
}

// emit swaps the initial state with the first, and appends all to g.
func (d *determinizer) emit(g *Grammar, p *Pattern, start int32) {
	base := int32(len(g.States))
	number := func(s int32) int32 {
		switch s {
		case start:
			return base
		case 0:
			return base + start
		}
		return base + s
	}
	p.dots = make([][]int32, len(d.states))
	g.States = append(g.States, make([]State, len(d.states))...)
	g.Moves = slices.Grow(g.Moves, len(d.moves))
	moves := d.moves
	for s, state := range d.states {
		first := int32(len(g.Moves))
		for ; len(moves) > 0 && moves[0].From == int32(s); moves = moves[1:] {
			g.Moves = append(g.Moves, Move{From: number(int32(s)), Symbol: moves[0].Symbol, To: number(moves[0].To)})
		}
		accept := state.guard == None && len(state.next) > 0 && state.next[0] == End
		g.States[number(int32(s))] = State{Rule: int32(len(g.Rules)), First: first, Last: int32(len(g.Moves)), Accept: accept}
		p.dots[number(int32(s))-base] = state.next
	}
}

func (d *determinizer) addMoves(s int32) {
	state := d.states[s]
	add := func(symbol, to int32) {
		if to != None {
			d.moves = append(d.moves, Move{From: s, Symbol: symbol, To: to})
		}
	}
	if state.guard != None {
		add(state.guard, state.yes)
		add(state.guard+1, state.no)
		return
	}
	next := slices.Clone(state.next)
	slices.SortFunc(next, func(a, b int32) int { return cmp.Compare(d.steps[a].Symbol, d.steps[b].Symbol) })
	d.effort += 8 * len(next)
	for len(next) > 0 && d.effort <= d.limit {
		symbol, n := d.steps[next[0]].Symbol, 0
		for ; n < len(next) && d.steps[next[n]].Symbol == symbol; n++ {
			next[n] = d.steps[next[n]].Next
		}
		if symbol != None {
			add(symbol, d.after(next[:n]))
		}
		next = next[n:]
	}
}

// after returns the state at which the steps seeds begin.
func (d *determinizer) after(seeds []int32) int32 {
	if len(seeds) == 1 {
		if d.single[seeds[0]] == 0 {
			d.single[seeds[0]] = d.decide(seeds, nil) + 1
		}
		return d.single[seeds[0]] - 1
	}
	slices.Sort(seeds)
	if s, ok := d.bySeeds[string(d.encode(seeds))]; ok {
		return s
	}
	s := d.decide(seeds, nil)
	d.bySeeds[string(d.encode(seeds))] = s
	return s
}

// decide returns the state of seeds where the guards in holding hold, or None
// if nothing can come next. It recurses once for each guard met, at a cost that
// grows with the depth, so the effort limit keeps it shallow.
func (d *determinizer) decide(seeds, holding []int32) int32 {
	next, open := d.closure(seeds, holding)
	if d.effort > d.limit || open == None && len(next) == 0 {
		return None
	}
	if open == None {
		slices.Sort(next)
		return d.intern(next, subset{next: next, guard: None})
	}
	guard := d.steps[open].Symbol
	if d.symbols[guard].Opposite {
		guard--
	}
	yes := d.decide(seeds, append(holding, guard))
	no := d.decide(seeds, append(holding, guard+1))
	if yes == no {
		return yes
	}
	return d.intern([]int32{None, guard, yes, no}, subset{next: []int32{open}, guard: guard, yes: yes, no: no})
}

// closure follows forks and the guards that hold. It returns the steps at which
// it stops, or else the first guard step that is not yet decided.
func (d *determinizer) closure(seeds, holding []int32) (next []int32, open int32) {
	d.stamp++
	d.stack = append(d.stack[:0], seeds...)
	for len(d.stack) > 0 {
		at := d.stack[len(d.stack)-1]
		d.stack = d.stack[:len(d.stack)-1]
		if d.seen[at] == d.stamp {
			continue
		}
		d.seen[at] = d.stamp
		d.effort += 1 + len(holding)/8
		switch step := &d.steps[at]; {
		case at == End || step.Symbol != None && !step.Guard:
			next = append(next, at)
		case !step.Guard:
			d.stack = append(d.stack, step.Else, step.Next)
		case slices.Contains(holding, step.Symbol):
			d.stack = append(d.stack, step.Next)
		case !slices.Contains(holding, d.opposite(step.Symbol)):
			return nil, at
		}
	}
	return next, None
}

func (d *determinizer) opposite(guard int32) int32 {
	if d.symbols[guard].Opposite {
		return guard - 1
	}
	return guard + 1
}

func (d *determinizer) intern(key []int32, state subset) int32 {
	s, ok := d.byNext[string(d.encode(key))]
	if !ok {
		s = int32(len(d.states))
		d.states = append(d.states, state)
		d.byNext[string(d.key)] = s
	}
	return s
}

func (d *determinizer) encode(numbers []int32) []byte {
	d.key = d.key[:0]
	for _, n := range numbers {
		d.key = binary.LittleEndian.AppendUint32(d.key, uint32(n))
	}
	return d.key
}
