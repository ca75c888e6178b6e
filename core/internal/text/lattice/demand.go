package lattice

// A regular expression may read far, and most places where it could match are of no use
// to the parse. So a lattice that is built OnDemand has no edges for the Deferrable ones.
// The engine asks for each where something awaits it, and gets an edge after all others.

import "github.com/espalier-ide/espalier/core/internal/work"

// Pending returns the terminals that may match from p, but are not tried until they are asked for.
func (l *Lattice) Pending(p int32) []int32 {
	if !l.partial || !l.CanStart(p) {
		return nil
	}
	return l.lexer.deferred.byFirst[l.Text[l.Start[p]]]
}

// Matches reports whether one of Pending(p) matches.
func (l *Lattice) Matches(terminal, p int32) bool { return l.longestMatch(terminal, p) > p }

// Demand tries one of Pending(p). If it matches, it returns the index of a new edge, which From does not list.
func (l *Lattice) Demand(terminal, p int32) (edge int32, ok bool) {
	to := l.longestMatch(terminal, p)
	if to == p || !l.Meter.HoldFragments(len(l.Edges)+1-l.listed()) {
		return 0, false
	}
	l.Edges = work.Push(l.Edges, Edge{Terminal: terminal, From: p, To: to})
	return int32(len(l.Edges) - 1), true
}

// listed returns the number of edges that From lists.
func (l *Lattice) listed() int { return int(l.First[len(l.First)-1]) }

// ForgetDemands drops the edges that Demand has made.
func (l *Lattice) ForgetDemands() { l.Edges = l.Edges[:l.listed()] }

// Complete adds all edges that are missing, for an engine that does not ask for them. It renumbers the others.
// It reports whether the meter allowed that.
func (l *Lattice) Complete() bool {
	if l.partial {
		before := l.listed()
		l.partial = false
		l.link()
		l.Meter.KeepFragments(max(0, len(l.Edges)-before))
	}
	return l.Meter.Err() == nil
}
