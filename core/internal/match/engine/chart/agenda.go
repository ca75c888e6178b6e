package chart

import (
	"cmp"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Agenda is the order in which the edges that end at one position are handled.
type Agenda uint8

// The orders.
const (
	Queue     Agenda = iota // breadth first
	Stack                   // depth first
	BestFirst               // by falling confidence of the edge's best derivation
)

// task is an edge that ends in the open column: a node of the net, or if what is negative the symbol ^what.
type task struct {
	what, origin int32
	node         forest.Ref
}

type agenda struct {
	order Agenda
	tasks []task
	head  int

	offers work.Heap[offer]
	ranks  []rank // by the forest's node
}

type rank struct {
	cost          float64
	offered, done bool
}

func (a *agenda) start() {
	a.tasks, a.head, a.offers, a.ranks = a.tasks[:0], 0, a.offers[:0], a.ranks[:0]
}

func (a *agenda) bytes() int64 { return int64(12*len(a.tasks) + 24*len(a.offers) + 16*len(a.ranks)) }

func (a *agenda) push(t task) { a.tasks = work.Push(a.tasks, t) }

func (a *agenda) pop() (task, bool) {
	switch {
	case a.order == BestFirst:
		return a.popBest()
	case a.head == len(a.tasks):
		a.tasks, a.head = a.tasks[:0], 0
		return task{}, false
	case a.order == Queue:
		a.head++
		return a.tasks[a.head-1], true
	}
	t := a.tasks[len(a.tasks)-1]
	a.tasks = a.tasks[:len(a.tasks)-1]
	return t, true
}

// cost returns the cost of an edge's best derivation. Fragments and what spans nothing are free.
func (a *agenda) cost(r forest.Ref) float64 {
	if r < 0 || int(r) >= len(a.ranks) {
		return 0
	}
	return a.ranks[r].cost
}

// offer enters an edge at the cost of one derivation, unless it has a better one.
func (a *agenda) offer(t task, cost float64) {
	for len(a.ranks) <= int(t.node) {
		a.ranks = work.Push(a.ranks, rank{})
	}
	if r := &a.ranks[t.node]; !r.offered || !r.done && cost < r.cost {
		r.cost, r.offered = cost, true
		a.offers.Push(offer{t, cost}, compareOffers)
	}
}

func (a *agenda) popBest() (task, bool) {
	for len(a.offers) > 0 {
		best := a.offers.Pop(compareOffers).task
		if r := &a.ranks[best.node]; !r.done {
			r.done = true
			return best, true
		}
	}
	return task{}, false
}

type offer struct {
	task
	cost float64
}

func compareOffers(a, b offer) int {
	return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.node, b.node))
}
