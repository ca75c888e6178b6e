// Package engine is what the recognizers have in common. Each reads a grammar
// and a lattice and only fills the forest, so results never depend on which ran.
package engine

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Engine is a recognizer for one grammar, with its working memory. It belongs to one goroutine.
type Engine interface {
	// Run parses from job.From into an empty forest, and appends the root's nodes
	// to job.Matches. It stops early if the meter does.
	//
	// A search may leave off where it likes. It returns a position after From
	// such that it has reported every match that starts before there, and
	// none that starts later; the next run goes on with an empty forest.
	Run(job *Job) (resume int32)
}

// Goal is what a run looks for.
type Goal uint8

// The goals.
const (
	// Whole is the root from position 0 to the last, which is 0 too if the text has no tokens.
	Whole Goal = iota
	// Every is the root over each non-empty span that starts where CanStart.
	Every
	// Leftmost is Every, but of overlapping matches the first and longest is
	// likely to be the only one wanted, so it pays to leave off after it.
	Leftmost
)

// Leo is when to use Leo reduction.
type Leo uint8

// The settings of Leo reduction.
const (
	LeoAuto Leo = iota // for right-recursive symbols
	LeoOn
	LeoOff
)

// Job is one run of an engine.
type Job struct {
	Grammar *grammar.Grammar
	Lattice *lattice.Lattice
	Forest  *forest.Forest
	Meter   *work.Meter

	Goal Goal
	From int32
	Leo  Leo

	// OnlyBest lets an engine leave out any tree of a match but the best.
	OnlyBest bool

	// Rules, unless nil, are the live rules that a filter has left for this
	// text, in ascending order. No tree needs any other.
	Rules []int32
	// Row differs from one text to the next, so that an engine can tell when Rules has changed.
	Row int64

	// Window, unless nil, limits how much of the Goal is needed.
	Window *Window

	Matches []forest.Ref
}

// Window narrows a search to the matches that start at the Job's From. A [Text] stays
// alive to the row's end, so without one each run would read that far. An engine may ignore it.
type Window struct {
	To    int32   // no match need end later
	Stops []int32 // positions, in order, that no [Text] need pass over
	Open  bool    // set by an engine that left off at To while some item was alive
}

// CanStart reports whether a match of a search can start at a position.
func (j *Job) CanStart(position int32) bool {
	for _, e := range j.Lattice.From(position) {
		if j.Grammar.BeginsRoot[e.Terminal] {
			return true
		}
	}
	return false
}

// NextStart returns the first position, from the given one on, at which a match may start, or else the last.
// It looks at two fragments, so that most positions of a search never reach an engine.
func (j *Job) NextStart(position int32) int32 {
	g, l := j.Grammar, j.Lattice
	for _, e := range l.Edges[l.First[position]:l.First[l.Last()]] {
		if g.BeginsRoot[e.Terminal] && (g.FillsRoot[e.Terminal] || j.goesOn(e)) {
			return e.From
		}
	}
	return l.Last()
}

// goesOn reports whether a fragment that can be a match's second follows its first.
func (j *Job) goesOn(first lattice.Edge) bool {
	g, l := j.Grammar, j.Lattice
	isSecond := func(terminal int32) bool { return g.SecondInRoot[terminal] && g.SecondAfter(first.Terminal)[terminal] }
	return slices.ContainsFunc(l.From(first.To), func(e lattice.Edge) bool { return isSecond(e.Terminal) }) ||
		slices.ContainsFunc(l.Pending(first.To), func(t int32) bool { return isSecond(t) && l.Matches(t, first.To) })
}

// AddBeginners adds a symbol to a set, with all the non-terminals that can begin with it. The set must
// have been filled in that way. It returns the symbol and those others that were new, in the memory of scratch.
func AddBeginners(g *grammar.Grammar, set work.Bits, symbol int32, scratch []int32) []int32 {
	set.Add(symbol)
	added := append(scratch[:0], symbol)
	for i := 0; i < len(added); i++ {
		for _, parent := range g.CornerOf.Of(added[i]) {
			if !set.Has(parent) {
				set.Add(parent)
				added = append(added, parent)
			}
		}
	}
	return added
}
