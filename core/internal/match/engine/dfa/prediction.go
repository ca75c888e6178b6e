package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// prediction is a non-kernel state.
type prediction struct {
	symbols work.Bits
	empties span // of lists: its moves on Empty symbols
}

// seeding remembers the prediction of some awaited symbols before one class of lookahead.
type seeding struct {
	seeds             span // of lists
	class, prediction int32
}

// class is a set of terminals that start at one position, as what it lets through.
type class struct {
	begins work.Bits // the symbols that can begin with one of them
	viable work.Bits // those, and the Empty ones
	prospects
}

// widen returns the class with one more terminal. Class 0 has none.
func (a *automaton) widen(id, terminal int32) int32 {
	key := work.Key(id, terminal)
	if s, found := a.widened.Find(key); found {
		return s.Value
	}
	wider := id
	if !a.classes[id].begins.Has(terminal) {
		wider = int32(len(a.classes))
		a.classes = append(a.classes, a.newClass(id, terminal))
	}
	a.widened.Put(key, wider)
	return wider
}

func (a *automaton) newClass(id, terminal int32) class {
	base, begins := a.classes[id], a.newSet()
	copy(begins, base.begins)
	a.stack = engine.AddBeginners(a.g, begins, terminal, a.stack)
	viable := begins
	if a.g.HasEmpty {
		viable = a.newSet()
		for i := range viable {
			viable[i] = begins[i] | a.always[i]
		}
	}
	return class{begins, viable, a.follower.widen(base.prospects, id == 0, a.stack)}
}

// predict returns the non-kernel state for the distinct non-terminals in seeds,
// all of which can begin with the lookahead. awaited is non-zero at each of them.
func (a *automaton) predict(seeds []int32, class int32, awaited []int32) int32 {
	hash := scatter(^class - 1)
	for _, symbol := range seeds {
		hash += scatter(symbol)
	}
	id, key := a.seedingBySeeds.Search(hash, func(id int32) bool {
		s := &a.seedings[id]
		known := a.list(s.seeds)
		for _, symbol := range known {
			if awaited[symbol] == 0 {
				return false
			}
		}
		return s.class == class && len(known) == len(seeds)
	})
	if id == none {
		id = int32(len(a.seedings))
		first := int32(len(a.lists))
		a.lists = append(work.Reserve(a.lists, len(seeds)), seeds...)
		a.seedings = work.Push(a.seedings, seeding{span{first, int32(len(a.lists))}, class, none})
		a.seedings[id].prediction = a.closure(seeds, a.classes[class].begins)
		a.seedingBySeeds.Put(key, id)
	}
	return a.seedings[id].prediction
}

// closure returns the state of the seeds and their left corners, as far as they are in begins.
func (a *automaton) closure(seeds []int32, begins work.Bits) int32 {
	symbols, hash := a.newSet(), uint64(0)
	for _, symbol := range seeds {
		symbols.Add(symbol)
	}
	for a.stack = append(a.stack[:0], seeds...); len(a.stack) > 0; {
		symbol := a.stack[len(a.stack)-1]
		a.stack = a.stack[:len(a.stack)-1]
		hash += scatter(symbol)
		for _, corner := range a.g.Corners.Of(symbol) {
			if begins.Has(corner) && !symbols.Has(corner) {
				symbols.Add(corner)
				a.stack = append(a.stack, corner)
			}
		}
	}
	id, key := a.predictionBySet.Search(hash, func(id int32) bool { return slices.Equal(a.predictions[id].symbols, symbols) })
	if id != none {
		return id
	}
	id = int32(len(a.predictions))
	a.predictionBySet.Put(key, id)
	a.predictions = append(a.predictions, prediction{symbols: symbols})
	for _, symbol := range a.emptyOpeners {
		if m := a.newOpening(id, symbol); m != none {
			a.stack = append(a.stack, m)
		}
	}
	first := int32(len(a.lists))
	a.lists = append(a.lists, a.stack...)
	a.predictions[id].empties = span{first, int32(len(a.lists))}
	return id
}

// opening returns a prediction's move on a symbol, or none.
func (a *automaton) opening(id, symbol int32) int32 {
	key := work.Key(id, symbol)
	s, found := a.gotos.Find(key)
	if found {
		return s.Value
	}
	m := a.newOpening(id, symbol)
	a.gotos.Fill(s, key, m)
	return m
}

func (a *automaton) newOpening(id, symbol int32) int32 {
	if id == none {
		return none
	}
	predicted, first := a.predictions[id].symbols, int32(len(a.lists))
	for _, o := range a.g.OpenersOf(symbol) {
		if predicted.Has(o.LHS) && (a.keep == nil || a.keep.Has(o.Rule)) {
			a.lists = work.Push(a.lists, o.To)
		}
	}
	if int(first) == len(a.lists) {
		return none
	}
	return a.addMove(symbol, first)
}
