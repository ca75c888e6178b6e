package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// chart is what later Earley sets need of earlier ones. The items themselves are in the forest.
type chart struct {
	base    int32 // the position of sets[0]
	sets    []set // as far as the furthest scheduled fragment
	waiters []waiter
	leos    []leo
	scans   []scan
	due     int  // scans not yet made
	crowded bool // some set has had a crowd of waiters for one symbol

	// Of the set being built: how many waiters each symbol has, and which have any.
	awaited []int32
	symbols []int32
	sorted  []waiter // scratch
}

type set struct {
	waiters    span // in order of symbol
	prediction int32
	leo        int32      // the head of a list in leos
	due        int32      // the head of a list in scans
	node       forest.Ref // a symbol node that starts here; see symbolNode
}

var emptySet = set{leo: none, due: none, node: forest.None}

// waiter is an item that moves on once a symbol is found.
type waiter struct {
	symbol int32
	item   forest.Ref
	origin int32
	move   int32
}

// scan is a fragment that something awaits, on its way to the set where it ends.
type scan struct {
	from, edge, symbol int32
	opening            int32 // the prediction's move on it, or none
	next               int32
}

func (c *chart) begin(base int32, positions int) {
	c.base, c.leos, c.scans, c.due = base, c.leos[:0], c.scans[:0], 0
	c.waiters = work.Reserve(c.waiters[:0], 3*positions/2)
	c.sets = append(work.Reserve(c.sets[:0], positions), emptySet)
}

func (c *chart) bytes() int64 {
	return int64(24*len(c.sets) + 20*len(c.scans) + 16*len(c.waiters) + 12*len(c.leos))
}

func (c *chart) set(position int32) *set { return &c.sets[position-c.base] }

func (c *chart) open(position int32) {
	s := c.set(position)
	s.waiters.first = int32(len(c.waiters))
	for i := s.due; i != none; i = c.scans[i].next {
		c.due--
	}
}

func (c *chart) await(w waiter) {
	c.awaited[w.symbol]++
	if n := c.awaited[w.symbol]; n == 1 {
		c.symbols = append(c.symbols, w.symbol)
	} else if n >= crowd {
		c.crowded = true
	}
	work.Add(&c.waiters, w)
}

// schedule has a fragment scanned in the set at position to.
func (c *chart) schedule(to int32, s scan) {
	for int(to-c.base) >= len(c.sets) {
		work.Add(&c.sets, emptySet)
	}
	if c.due++; c.due == 1 {
		c.scans = c.scans[:0]
	}
	target := c.set(to)
	s.next, target.due = target.due, int32(len(c.scans))
	c.scans = append(c.scans, s)
}

// close sorts the set's waiters, by counting.
func (c *chart) close(position int32) {
	s := c.set(position)
	s.waiters.last = int32(len(c.waiters))
	if len(c.symbols) > 1 {
		slices.Sort(c.symbols)
		next := s.waiters.first
		for _, symbol := range c.symbols {
			next, c.awaited[symbol] = next+c.awaited[symbol], next
		}
		c.sorted = append(c.sorted[:0], c.waiters[s.waiters.first:]...)
		for _, w := range c.sorted {
			c.waiters[c.awaited[w.symbol]] = w
			c.awaited[w.symbol]++
		}
	}
	for _, symbol := range c.symbols {
		c.awaited[symbol] = 0
	}
	c.symbols = c.symbols[:0]
}

// waiting returns the waiters for a symbol in a closed set.
func (c *chart) waiting(position, symbol int32) []waiter {
	s := c.set(position).waiters
	all := c.waiters[s.first:s.last]
	if len(all) == 1 && all[0].symbol == symbol {
		return all
	}
	first, last := 0, len(all)
	for first < last {
		if middle := (first + last) / 2; all[middle].symbol < symbol {
			first = middle + 1
		} else {
			last = middle
		}
	}
	for last < len(all) && all[last].symbol == symbol {
		last++
	}
	return all[first:last]
}
