// Package column is the bookkeeping of a recognizer that goes from left to
// right: what waits for which symbol at each position, the fragments that are
// under way, and where a search may still start or leave off.
package column

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = grammar.None

// Waiter is an unfinished rule that goes on to the state Next if its symbol comes.
type Waiter struct {
	Next, Origin int32
	Left         forest.Ref // its children so far
	Tag          int32      // the engine's own
}

// Columns has one column for each position that a run has reached. Only the
// open one, at At, takes new waiters.
type Columns struct {
	At int32

	job      *engine.Job
	startsTo int32 // matches start before this position

	columns []header // from job.From on
	groups  []group  // of the closed columns, by symbol within each
	waiters []Waiter
	scans   []scan
	due     []int32

	// The open column.
	open    []listed
	newest  []int32 // by symbol: its latest entry in open, plus 1
	awaited []int32
}

type header struct{ firstGroup, lastGroup, due int32 }

type group struct{ symbol, first, last int32 }

type scan struct{ edge, next int32 }

type listed struct {
	Waiter
	older int32
}

// Start begins a run, with the column at job.From open.
func (c *Columns) Start(job *engine.Job) {
	if c.newest == nil {
		c.newest = make([]int32, len(job.Grammar.Symbols))
	}
	c.job, c.At, c.startsTo = job, job.From, job.Lattice.Last()
	if job.Goal == engine.Whole {
		c.startsTo = 1
	}
	c.columns = append(c.columns[:0], header{due: none})
	c.groups, c.waiters, c.scans = c.groups[:0], c.waiters[:0], c.scans[:0]
}

// Alive reports whether any fragment has been sent as far as At.
func (c *Columns) Alive() bool { return int(c.At-c.job.From) < len(c.columns) }

// Resume returns what engine.Engine's Run must.
func (c *Columns) Resume() int32 { return min(c.At, c.startsTo) }

// SeeksRoot reports whether a match may start at a position.
func (c *Columns) SeeksRoot(position int32) bool {
	return position < c.startsTo && (c.job.Goal == engine.Whole || c.job.CanStart(position))
}

// Root takes a new node of the root from origin to At, and adds it to the job's Matches if it is one.
func (c *Columns) Root(origin int32, node forest.Ref) {
	job := c.job
	if job.Goal == engine.Whole && c.At != job.Lattice.Last() || job.Goal != engine.Whole && origin == c.At || !c.SeeksRoot(origin) {
		return
	}
	job.Matches = append(job.Matches, node)
	if job.Goal == engine.Leftmost {
		c.startsTo = min(c.startsTo, c.At)
	}
}

// Send has one of the lattice's edges arrive in the column at its end.
func (c *Columns) Send(edge int32) {
	to := int(c.job.Lattice.Edges[edge].To - c.job.From)
	for len(c.columns) <= to {
		c.columns = work.Push(c.columns, header{due: none})
	}
	c.scans = work.Push(c.scans, scan{edge, c.columns[to].due})
	c.columns[to].due = int32(len(c.scans) - 1)
}

// Arrivals returns the edges that were sent to the open column, in that order.
func (c *Columns) Arrivals() []int32 {
	c.due = c.due[:0]
	for i := c.columns[c.At-c.job.From].due; i != none; i = c.scans[i].next {
		c.due = append(c.due, c.scans[i].edge)
	}
	slices.Reverse(c.due)
	return c.due
}

// Await adds a waiter to the open column.
func (c *Columns) Await(symbol int32, w Waiter) {
	older := c.newest[symbol]
	if older == 0 {
		c.awaited = append(c.awaited, symbol)
	}
	c.open = work.Push(c.open, listed{w, older})
	c.newest[symbol] = int32(len(c.open))
}

// IsAwaited reports whether anything in the open column waits for a symbol.
func (c *Columns) IsAwaited(symbol int32) bool { return c.newest[symbol] != 0 }

// Awaited returns the symbols of which IsAwaited is true.
func (c *Columns) Awaited() []int32 { return c.awaited }

// AppendOpen appends what waits for a symbol in the open column, oldest first.
func (c *Columns) AppendOpen(list []Waiter, symbol int32) []Waiter {
	first := len(list)
	for i := c.newest[symbol]; i != 0; i = c.open[i-1].older {
		list = append(list, c.open[i-1].Waiter)
	}
	slices.Reverse(list[first:])
	return list
}

// Close files the waiters of the open column by symbol, and opens the next.
func (c *Columns) Close() {
	h := &c.columns[c.At-c.job.From]
	h.firstGroup = int32(len(c.groups))
	slices.Sort(c.awaited)
	c.waiters = work.Reserve(c.waiters, len(c.open))
	for _, symbol := range c.awaited {
		first := int32(len(c.waiters))
		c.waiters = c.AppendOpen(c.waiters, symbol)
		c.groups = work.Push(c.groups, group{symbol, first, int32(len(c.waiters))})
		c.newest[symbol] = 0
	}
	h.lastGroup = int32(len(c.groups))
	c.open, c.awaited = c.open[:0], c.awaited[:0]
	c.At++
}

// Waiting returns what waits for a symbol in a closed column.
func (c *Columns) Waiting(position, symbol int32) []Waiter {
	h := &c.columns[position-c.job.From]
	low, high := h.firstGroup, h.lastGroup
	for low < high {
		middle := int32(uint32(low+high) / 2)
		switch g := &c.groups[middle]; {
		case g.symbol == symbol:
			return c.waiters[g.first:g.last]
		case g.symbol < symbol:
			low = middle + 1
		default:
			high = middle
		}
	}
	return nil
}

// Bytes returns the memory in use.
func (c *Columns) Bytes() int64 {
	return int64(12*(len(c.columns)+len(c.groups)) + 16*len(c.waiters) + 8*len(c.scans) + 36*len(c.open))
}

// MatchEmptyText is the whole run, on a text without tokens, of an engine that leaves empty symbols to the forest.
func MatchEmptyText(job *engine.Job) {
	if g := job.Grammar; job.Goal == engine.Whole && g.Symbols[g.Root].Empty {
		if root, ok := job.Forest.Empty(g.Root, 0); ok {
			job.Matches = append(job.Matches, root)
		}
	}
}
