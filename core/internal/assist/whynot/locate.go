package whynot

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Stop is where one attempt to match came to its end.
type Stop struct {
	From, At int32         // positions: where it began, and where the first unusable token starts
	Expected []Expectation // by symbol
	Took     int32         // the terminal that led to At, an annotation if there is one; or None
	Ends     bool          // the root is complete at At, so the text could have ended there

	// reach is twice the fragments that it took, also those that a validator then refused.
	// It is 1 if only a guard keeps a search from taking the first.
	reach int32
}

// Expectation is a terminal that would have gone on, or a guard that does not hold.
type Expectation struct {
	Symbol int32
	Rules  []int32 // those that ask for it, in order
}

// Item is a dotted rule, and the position where it began.
type Item struct{ State, From int32 }

// Report is the outcome of Locate.
type Report struct {
	// Stops has one attempt in full mode. A search has one for each place where
	// a match might start, up to maxStops. The one that took the most fragments
	// is first, and of equals the furthest.
	Stops []Stop
	// Refusals are up to maxRefusals, those nearest to the first stop first.
	Refusals []session.Refusal
	// Items are the unfinished rules at the first stop, the latest begun first.
	Items []Item

	// Attempts and Refused count the stops and the refusals, listed or not.
	Attempts, Refused int

	noted map[refusalKey]bool
}

type refusalKey struct {
	check    *grammar.Expression
	from, to int32
}

// The most that a Report lists.
const (
	maxStops    = 16
	maxRefusals = 16
)

// refusalBytes is what it takes to count a refusal only once.
const refusalBytes = 40

// longAttempt is the length from which a search does not try again inside an
// attempt, which would take the square of it.
const longAttempt = 64

// Locate tells where the session's text, which does not match, fails. On a
// short row it costs about as much as a few parses.
func Locate(s *session.Session) (*Report, error) { return LocateFrom(s, nil) }

// LocateFrom is Locate for a search that begins only with the fragments that are wanted. Its Report may have no Stops.
func LocateFrom(s *session.Session, wanted func(lattice.Edge) bool) (*Report, error) {
	r, p := &Report{noted: map[refusalKey]bool{}}, newProbe(s)
	p.mayBegin = wanted
	s.OnRefusal = func(refusal session.Refusal) {
		r.note(refusal)
		s.Meter.Hold(refusalBytes * int64(r.Refused))
	}
	defer func() { s.OnRefusal = nil }()
	for from := range p.starts {
		if wanted != nil && !slices.ContainsFunc(s.Lattice.From(from), p.begins) {
			continue
		}
		if !p.run(from) {
			break
		}
		stop := p.furthest()
		if stop.reach > 0 {
			r.Attempts++
		}
		rank, _ := slices.BinarySearchFunc(r.Stops, stop, compareStops)
		if rank == maxStops || stop.reach == 0 && len(r.Stops) > 0 {
			continue
		}
		stop.Expected, stop.Took = p.expected(stop.At), p.took(stop.At)
		r.Stops = slices.Insert(r.Stops, rank, stop)
		if rank == 0 {
			r.Items = p.unfinished(stop.At)
		}
		if last := len(r.Stops) - 1; last == maxStops || last > 0 && r.Stops[last].reach == 0 {
			r.Stops = r.Stops[:last]
		}
	}
	if err := s.Meter.Err(); err != nil {
		return nil, err
	}
	if len(r.Stops) > 0 {
		r.keepNearest(r.Stops[0].At)
	}
	r.Attempts, r.noted = max(r.Attempts, len(r.Stops)), nil
	return r, nil
}

func compareStops(a, b Stop) int {
	return cmp.Or(cmp.Compare(b.reach, a.reach), cmp.Compare(b.At, a.At), cmp.Compare(a.From, b.From))
}

// starts yields the positions to run from: the first, and in a search each where a match can begin.
func (p *probe) starts(yield func(int32) bool) {
	l := p.s.Lattice
	for from := p.since; yield(from) && p.g.Settings.Search; {
		from++
		if len(p.sets) > longAttempt {
			from += int32(len(p.sets)) - 2
		}
		edge := int(l.First[min(from, l.Last())])
		for edge < len(l.Edges) && !p.begins(l.Edges[edge]) {
			edge++
		}
		if edge == len(l.Edges) {
			return
		}
		from = l.Edges[edge].From
	}
}

// begins reports whether an attempt may begin with a fragment.
func (p *probe) begins(e lattice.Edge) bool {
	return p.g.BeginsRoot[e.Terminal] && (p.mayBegin == nil || p.mayBegin(e))
}

func (r *Report) note(refusal session.Refusal) {
	key := refusalKey{refusal.Check, refusal.From, refusal.To}
	if r.noted[key] {
		return
	}
	r.noted[key] = true
	r.Refused++
	if len(r.Refusals) == 8*maxRefusals {
		r.keepNearest(refusal.To)
	}
	r.Refusals = append(r.Refusals, refusal)
}

func (r *Report) keepNearest(position int32) {
	distance := func(x session.Refusal) int32 { return max(x.From-position, position-x.To, 0) }
	slices.SortStableFunc(r.Refusals, func(a, b session.Refusal) int { return cmp.Compare(distance(a), distance(b)) })
	r.Refusals = r.Refusals[:min(len(r.Refusals), maxRefusals)]
}

// furthest returns the last position at which something could have gone on, or ended.
func (p *probe) furthest() Stop {
	stop := Stop{From: p.base, At: p.base}
	for i := range p.sets {
		s := &p.sets[i]
		stop.reach = max(stop.reach, 2*s.fragments)
		if s.first < s.last || s.matched {
			stop.At, stop.Ends = p.base+int32(i), s.matched
		}
	}
	if p.g.HasText && stop.reach > 0 {
		position, progress := p.bestSet()
		stop.At, stop.Ends, stop.reach = position, p.set(position).matched, 2*(1+progress)
	}
	if stop.reach == 0 && p.g.Settings.Search && p.isBarred() {
		stop.reach = 1
	}
	return stop
}

// took returns the terminal of a fragment that some rule awaited, and that ends at a position.
func (p *probe) took(position int32) int32 {
	symbol := int32(grammar.None)
	for _, edge := range p.set(position).due {
		if symbol == grammar.None || !p.g.Symbols[symbol].Annotation {
			symbol = p.g.TerminalSymbol[p.s.Lattice.Edges[edge].Terminal]
		}
	}
	return symbol
}

// isBarred reports whether a match could begin with a fragment at the base, and a guard fails there.
func (p *probe) isBarred() bool {
	barred := false
	if slices.ContainsFunc(p.s.Lattice.From(p.base), p.begins) {
		p.eachExpected(p.base, func(symbol, _ int32) { barred = barred || p.g.Symbols[symbol].IsGuard() })
	}
	return barred
}

// eachExpected visits the terminals that a set awaits and the guards that hold its items back, each with a rule that asks for it.
func (p *probe) eachExpected(position int32, visit func(symbol, rule int32)) {
	visitState := func(state int32) {
		moves := p.g.Out(state)
		for _, m := range moves {
			symbol := &p.g.Symbols[m.Symbol]
			blocked := symbol.IsGuard() && len(moves) == 1 && !p.s.Forest.Holds(m.Symbol, position)
			if blocked || symbol.Kind == grammar.Terminal && symbol.Live && !symbol.Hidden && m.Symbol != p.g.MoreText {
				visit(m.Symbol, p.g.States[state].Rule)
			}
		}
		p.spend(len(moves))
	}
	s := p.set(position)
	for _, it := range p.items[s.first:s.last] {
		visitState(it.state)
	}
	for i, word := range s.predicted {
		for ; word != 0; word &= word - 1 {
			for _, rule := range p.g.RulesOf.Of(int32(64*i + bits.TrailingZeros64(word))) {
				visitState(p.g.Rules[rule].Start)
			}
		}
	}
}

// expected lists them by symbol.
func (p *probe) expected(position int32) []Expectation {
	p.wanted = p.wanted[:0]
	p.eachExpected(position, func(symbol, rule int32) { p.wanted = append(p.wanted, uint64(symbol)<<32|uint64(rule)) })
	slices.Sort(p.wanted)
	wanted := slices.Compact(p.wanted)
	list, rules, first := make([]Expectation, 0, len(wanted)), make([]int32, len(wanted)), 0
	for i, w := range wanted {
		rules[i] = int32(w)
		if i+1 == len(wanted) || wanted[i+1]>>32 != w>>32 {
			list, first = append(list, Expectation{int32(w >> 32), rules[first : i+1]}), i+1
		}
	}
	return list
}

// unfinished returns the items of a set that have taken some text.
func (p *probe) unfinished(position int32) []Item {
	var items []Item
	s := p.set(position)
	for _, it := range p.items[s.first:s.last] {
		if it.origin < position {
			items = append(items, Item{it.state, it.origin})
		}
	}
	slices.SortFunc(items, func(a, b Item) int { return cmp.Or(cmp.Compare(b.From, a.From), cmp.Compare(a.State, b.State)) })
	return items
}
