package cky

import (
	"math"
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// table is the chart of one stretch of text, whose positions it counts from 0.
// A word of type W holds 1<<shift of them.
type table[W uint8 | uint64] struct {
	*Tables
	opts  Options
	g     *grammar.Grammar
	shift uint8

	job    *engine.Job
	base   int32 // the lattice's number of position 0
	length int32
	counts Counts
	steps  int

	// A symbol's vector at a position holds its starts, a prefix's its ends.
	// Each is made when its first bit is set.
	vectorAt work.Table // (position, category) to an index into vectors
	vectors  []vector
	words    []W
	starts   []start
	waits    int        // in all starts
	empties  work.Table // (position, symbol) to what the forest's Empty gave, if it matched

	ending []int32 // by symbol: its vector at the end being filled, or 0
	origin []int   // likewise, that vector's origin
	ended  []int32 // the symbols that have one
	lowest int32   // the first start of any of them

	seen column.Marks // the symbols that have a vector anywhere

	cell  work.Bits // the categories of the cell being filled
	found []int32   // the same as a list

	builder
}

// vector is a set of positions. It has only the words on its own side of its position.
type vector struct {
	origin    int // where in words the one with position 0 would be
	low, high int32
	category  int32
	older     int32 // the previous one of a prefix with the same start, or 0
	nodes     int   // where in nodes the one of position low is; 0 before it is wanted
}

// start is what is known of the cells that start at one position.
type start struct {
	waits    []wait
	empty    int   // how many of them are of prefixes that span nothing
	reach    int32 // the end of the longest fragment
	furthest int32 // the end of the longest prefix
	longest  int32 // the end of the root's longest span, or 0
	prefixes int32 // the newest vector of a prefix, or 0
	pending  int32 // the newest of the entries that wait for their links, or 0
}

// wait is a binary rule whose prefix has been found from some start.
type wait struct {
	symbol, target int32
	vector, rule   int32 // the prefix's, and as in unary
	ends           int   // that vector's origin
}

func (t *table[W]) run(job *engine.Job, tables *Tables, length int32) Counts {
	t.Tables, t.job, t.base, t.length, t.counts, t.steps = tables, job, job.From, length, Counts{}, 0
	t.reset()
	// The look at each cell is paid first, so that a text far too long is refused at once.
	if job.Meter.Spend(int(min(int64(length)*int64(length)/4, math.MaxInt32))) && t.recognize() && !t.opts.Recognize {
		t.buildForest()
	}
	t.charge()
	return t.counts
}

func (t *table[W]) reset() {
	t.vectorAt.Clear()
	t.empties.Clear()
	t.seen.Clear(int(t.symbols))
	t.vectors, t.words, t.starts, t.waits = append(t.vectors[:0], vector{}), t.words[:0], t.starts[:0], 0
	t.nodes, t.entries = append(t.nodes[:0], 0), append(t.entries[:0], entry{})
	if t.ending == nil {
		t.ending, t.origin = make([]int32, t.symbols), make([]int, t.symbols)
	}
	if 64*len(t.cell) < t.categories() {
		t.cell = work.NewBits(t.categories())
	}
}

func (t *table[W]) mayGoOn() bool { return t.steps < 1<<12 || t.charge() }

func (t *table[W]) charge() bool {
	wordBytes := max(1, 1<<t.shift/8)
	own := wordBytes*len(t.words) + 32*len(t.vectors) + 48*len(t.starts) + 24*t.waits + 16*len(t.entries) + 4*len(t.nodes)
	steps := t.steps
	t.steps = 0
	return t.job.Meter.Spend(steps) && t.job.Meter.Hold(int64(own)+t.vectorAt.Bytes()+t.empties.Bytes()+t.job.Forest.Bytes())
}

// recognize fills the cells by their ends, and for each end the shorter ones first.
func (t *table[W]) recognize() bool {
	for to := int32(0); to <= t.length; to++ {
		for _, symbol := range t.ended {
			t.ending[symbol] = 0
		}
		t.ended, t.lowest = t.ended[:0], to
		t.addStart(to)
		if !t.mayGoOn() {
			return false
		}
		for from := to - 1; from >= 0; from-- {
			if s := &t.starts[from]; s.furthest < t.lowest && s.reach < to {
				continue // No prefix from here meets a symbol that ends there.
			}
			t.fill(from, to)
			if !t.mayGoOn() {
				return false
			}
		}
	}
	return t.job.Meter.Err() == nil
}

// addStart enters the prefixes that span nothing at a position.
func (t *table[W]) addStart(at int32) {
	if len(t.starts) < cap(t.starts) {
		t.starts = t.starts[:at+1]
	} else {
		t.starts = work.Push(t.starts, start{})
	}
	s := &t.starts[at]
	*s = start{waits: s.waits[:0]}
	for _, edge := range t.job.Lattice.From(t.base + at) {
		s.reach = max(s.reach, edge.To-t.base)
	}
	t.steps += 4 + len(t.net.Empties)
	for _, m := range t.net.Empties {
		t.stepOver(m, at, at)
	}
	t.close(at, at)
	s.empty = len(s.waits)
}

func (t *table[W]) fill(from, to int32) {
	s := &t.starts[from]
	if to <= s.reach {
		edges := t.job.Lattice.From(t.base + from)
		t.steps += len(edges) / 4
		for _, edge := range edges {
			if edge.To == t.base+to {
				t.add(t.g.TerminalSymbol[edge.Terminal])
			}
		}
	}
	first, last := int((from+1)>>t.shift), int((to-1)>>t.shift)
	words, ending, cell, tests := t.words, t.ending, t.cell, 0
	for i := range s.waits {
		w := &s.waits[i]
		if ending[w.symbol] == 0 || cell.Has(w.target) {
			continue
		}
		ends := words[w.ends+first : w.ends+last+1]
		starts := words[t.origin[w.symbol]+first:][:len(ends)]
		k := 0
		for k < len(ends) && ends[k]&starts[k] == 0 {
			k++
		}
		tests += k
		if k < len(ends) {
			tests++
			t.add(w.target)
		}
	}
	t.counts.Tests += int64(tests)
	t.steps += 2 + len(s.waits)/2 + tests/2
	if len(t.found) > 0 {
		t.close(from, to)
	}
}

// add puts a category into the cell, and with a symbol all that derive it by chain rules.
func (t *table[W]) add(category int32) {
	if t.cell.Has(category) {
		return
	}
	t.cell.Add(category)
	t.found = append(t.found, category)
	if category < t.symbols {
		t.addChain(category)
	}
}

func (t *table[W]) addChain(symbol int32) {
	chain := t.chains.Of(symbol)
	t.steps += len(chain) / 4
	for _, w := range chain {
		for fresh := w.bits &^ t.cell[w.index]; fresh != 0; fresh &= fresh - 1 {
			t.found = append(t.found, w.index<<6+int32(bits.TrailingZeros64(fresh)))
		}
		t.cell[w.index] |= w.bits
	}
}

// close adds all that follows from the cell's categories over the same span, files them, and empties the cell.
func (t *table[W]) close(from, to int32) {
	s := &t.starts[from]
	for i := 0; i < len(t.found) && t.mayGoOn(); {
		if category := t.found[i]; category < t.symbols {
			t.fileSymbol(category, from, to)
		} else {
			t.filePrefix(category, from, to)
		}
		if i++; i == len(t.found) {
			t.steps += s.empty / 4
			for _, w := range s.waits[:s.empty] {
				if t.cell.Has(w.symbol) {
					t.add(w.target)
				}
			}
		}
	}
	for _, category := range t.found {
		t.cell[category>>6] = 0
	}
	t.counts.Entries += int64(len(t.found))
	t.found = t.found[:0]
}

func (t *table[W]) fileSymbol(symbol, from, to int32) {
	if t.ending[symbol] == 0 {
		t.seen.Add(symbol)
		t.ending[symbol] = t.addVector(to, symbol, 0, to)
		t.origin[symbol], t.ended = t.vectors[t.ending[symbol]].origin, append(t.ended, symbol)
	}
	t.set(t.ending[symbol], from)
	t.lowest = from
	if symbol == t.g.Root {
		t.starts[from].longest = to
	}
	if t.opts.Trace != nil && t.g.Symbols[symbol].Kind == grammar.Nonterminal {
		t.opts.Trace(t.base+from, t.base+to, symbol)
	}
	if !t.closed {
		t.addChain(symbol)
	}
	openings := t.net.Openings.Of(symbol)
	t.steps += 2 + len(openings)/2
	for _, m := range openings {
		if m.Rule == none {
			t.add(t.symbols + m.To)
		}
	}
}

func (t *table[W]) filePrefix(category, from, to int32) {
	moves, accepts := t.net.Moves.Of(category-t.symbols), t.net.Accepts.Of(category-t.symbols)
	t.steps += 6 + len(accepts)
	v, known := t.vectorAt.Get(work.Key(from, category))
	if !known {
		v = t.addVector(from, category, from, t.length)
		s := &t.starts[from]
		t.vectors[v].older, s.prefixes = s.prefixes, v
		for _, m := range moves {
			s.waits = append(s.waits, wait{m.Symbol, t.category(m.To), v, m.Rule, t.vectors[v].origin})
		}
		t.waits, t.steps = t.waits+len(moves), t.steps+len(moves)
	}
	t.set(v, to)
	t.starts[from].furthest = to
	for _, rule := range accepts {
		if lhs := t.g.Rules[rule].LHS; from < to && !t.cell.Has(lhs) && t.job.Forest.Passes(rule, t.base+from, t.base+to) {
			t.add(lhs)
		}
	}
	if t.g.HasEmpty {
		t.steps += len(moves) / 2
		for _, m := range moves {
			if t.g.Symbols[m.Symbol].Empty {
				t.stepOver(m, from, to)
			}
		}
	}
}

// stepOver takes a move on an Empty symbol, if that matches nothing at the cell's end.
func (t *table[W]) stepOver(m prefix.Move, from, to int32) {
	if m.Rule != none && from == to {
		return // Constituents that span nothing are the forest's to make.
	}
	t.steps += 2
	if child, ok := t.job.Forest.Empty(m.Symbol, t.base+to); ok {
		t.empties.Put(work.Key(to, m.Symbol), child)
		t.add(t.category(m.To))
	}
}

// addVector makes a category's vector at a position, with room for the positions low to high.
func (t *table[W]) addVector(position, category, low, high int32) int32 {
	first, size := len(t.words), int(high>>t.shift-low>>t.shift)+1
	t.words = work.Extend(t.words, first+size)
	t.vectors = work.Push(t.vectors, vector{origin: first - int(low>>t.shift), low: high, high: low, category: category})
	t.vectorAt.Put(work.Key(position, category), int32(len(t.vectors)-1))
	t.steps += 4 + size/8
	return int32(len(t.vectors) - 1)
}

func (t *table[W]) set(index, position int32) {
	v := &t.vectors[index]
	t.words[v.origin+int(position>>t.shift)] |= 1 << (position & (1<<t.shift - 1))
	v.low, v.high = min(v.low, position), max(v.high, position)
}

func (t *table[W]) holds(v *vector, position int32) bool {
	return v.low <= position && position <= v.high && t.words[v.origin+int(position>>t.shift)]>>(position&(1<<t.shift-1))&1 != 0
}
