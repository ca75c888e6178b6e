package cky

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Tables is a grammar in binary form. Its categories are the grammar's symbols,
// under their own numbers, and after them the nodes of the prefix net. Each move
// of the net is a binary rule, "target → prefix symbol", and each opening a unary one.
type Tables struct {
	net     *prefix.Net
	symbols int32

	chains work.Lists[chainWord] // by symbol: its chain vector, without the words that are 0
	closed bool                  // the vectors are transitive; else they hold one step each

	unary work.Lists[unary] // by category
}

// chainWord is 64 bits of a chain vector: of the symbols that derive one symbol by chain rules alone.
type chainWord struct {
	bits  uint64
	index int32
}

// unary is an opening, seen from its target.
type unary struct {
	symbol int32
	rule   int32 // the author's, if it ends here
}

// maxChainSteps bounds the work on chain vectors, which is quadratic in the length of a chain.
const maxChainSteps = 1 << 24

func newTables(g *grammar.Grammar, rules []int32) *Tables {
	t := &Tables{net: prefix.New(g, rules, true), symbols: int32(len(g.Symbols))}
	var unaries []work.Keyed[unary]
	var parents []work.Keyed[int32]
	for symbol := range t.symbols {
		for _, m := range t.net.Openings.Of(symbol) {
			unaries = append(unaries, work.Keyed[unary]{Key: t.category(m.To), Value: unary{symbol, m.Rule}})
			if m.Rule != none {
				parents = append(parents, work.Keyed[int32]{Key: symbol, Value: ^m.To})
			}
		}
	}
	t.unary = work.Group(t.categories(), unaries)
	above := work.Group(len(g.Symbols), parents)
	t.closed = true
	if !t.chain(&above) {
		t.closed = false
		t.chain(&above)
	}
	return t
}

func (t *Tables) categories() int { return int(t.symbols) + t.net.Nodes }

// category returns that of a move's target.
func (t *Tables) category(to int32) int32 {
	if to < 0 {
		return ^to
	}
	return t.symbols + to
}

// chain makes the chain vectors, and returns false if closing them takes too long.
func (t *Tables) chain(above *work.Lists[int32]) bool {
	var words []work.Keyed[chainWord]
	var seen column.Marks
	var found []int32
	steps := 0
	for symbol := range t.symbols {
		seen.Clear(int(t.symbols))
		found = append(found[:0], symbol)
		for i := 0; i < len(found) && (t.closed || i == 0); i++ {
			for _, parent := range above.Of(found[i]) {
				steps++
				if seen.Add(parent) {
					found = append(found, parent)
				}
			}
		}
		if t.closed && steps > maxChainSteps {
			return false
		}
		slices.Sort(found[1:])
		for i, s := range found[1:] {
			if i == 0 || s>>6 != found[i]>>6 {
				words = append(words, work.Keyed[chainWord]{Key: symbol, Value: chainWord{index: s >> 6}})
			}
			words[len(words)-1].Value.bits |= 1 << (s & 63)
		}
	}
	t.chains = work.Group(int(t.symbols), words)
	return true
}
