package chart

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// corners is the left-corner filter. The grammar's Corners index is its
// reachability table, and the net's Openings select the rules.
type corners struct {
	next column.Lookahead

	// For each column, the non-terminals that may start there: one bit for each symbol.
	admitted []uint64
	words    int
	first    int32
	todo     []int32
}

func (c *corners) start(position int32) { c.admitted, c.first = c.admitted[:0], position }

func (c *corners) bytes() int64 { return 8 * int64(len(c.admitted)) }

func (c *corners) admits(position, symbol int32) bool {
	return work.Bits(c.admitted[int(position-c.first)*c.words:]).Has(symbol)
}

// admit adds the next column: the left corners of the awaited symbols, as far
// as the lookahead can begin them. It returns the steps that it took.
func (c *corners) admit(g *grammar.Grammar, awaited []int32, root bool) (steps int) {
	c.admitted = work.Extend(c.admitted, len(c.admitted)+c.words)
	set := work.Bits(c.admitted[len(c.admitted)-c.words:])
	todo := c.todo[:0]
	visit := func(symbols ...int32) {
		steps += 1 + len(symbols)/4
		for _, s := range symbols {
			if c.next.Has(s) && !set.Has(s) {
				set.Add(s)
				todo = append(todo, s)
			}
		}
	}
	visit(awaited...)
	if root {
		visit(g.Root)
	}
	for i := 0; i < len(todo); i++ {
		visit(g.Corners.Of(todo[i])...)
	}
	c.todo = todo
	return steps + c.words/8
}

// isWanted reports whether the target of a move can lead to something that may start at origin.
func (e *Engine) isWanted(to, origin int32) bool {
	switch {
	case !e.opts.LeftCorner:
		return true
	case to < 0:
		return e.corners.admits(origin, ^to)
	}
	goals := e.net.Goals.Of(to)
	for i, lhs := range goals {
		if e.corners.admits(origin, lhs) {
			e.steps += i / 4
			return true
		}
	}
	e.steps += len(goals) / 4
	return false
}

// opens reports whether a symbol at a position would open any rule.
func (e *Engine) opens(symbol, position int32) bool {
	for _, m := range e.net.Openings.Of(symbol) {
		e.steps++
		if e.isWanted(m.To, position) {
			return true
		}
	}
	return false
}

// viableMoves returns the moves of a node that the lookahead lets through.
func (e *Engine) viableMoves(node int32) []prefix.Move {
	if !e.opts.LeftCorner {
		return e.net.Moves.Of(node)
	}
	r := &e.viable[node]
	if e.looked.Add(node) {
		all := e.net.Moves.Of(node)
		e.steps += len(all) / 4
		r[0] = int32(len(e.moves))
		for _, m := range all {
			if e.corners.next.Has(m.Symbol) || e.g.HasEmpty && e.g.Symbols[m.Symbol].Empty {
				e.moves = append(e.moves, m)
			}
		}
		r[1] = int32(len(e.moves))
	}
	return e.moves[r[0]:r[1]]
}
