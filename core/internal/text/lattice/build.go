package lattice

import (
	"context"
	"math"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// run is the annotations of one terminal, finder.Found[first:to]. Those before from are in Edges.
type run struct{ terminal, first, from, to int32 }

// positionBytes is the memory of one position.
const positionBytes = 16

// Build fills l with the fragments of a text: it splits the text, runs the annotators,
// and then matches literals and regular expressions from each position. All its work
// goes on the meter, whose error it returns. After one, l is good only for another Build.
func (x *Lexer) Build(ctx context.Context, text string, l *Lattice, meter *work.Meter) error {
	l.lexer, l.runs, l.Edges, l.ends, l.cut = x, l.runs[:0], l.Edges[:0], l.ends[:0], false
	l.partial, l.trails = l.OnDemand && x.deferred.dfas != nil, nil
	l.finder.Reset(&l.Row)
	l.Split(ctx, text, &x.split, meter)
	meter.Keep(positionBytes * int64(len(l.Start)))
	for _, terminal := range x.annotations {
		if len(l.Text) > work.ScanChunk {
			meter.Fail(work.Yield(ctx))
		}
		if meter.Err() != nil {
			break
		}
		from := len(l.finder.Found)
		l.finder.Find(ctx, x.terminals[terminal].Source)
		if to := len(l.finder.Found); to > from {
			l.runs = append(l.runs, run{terminal: terminal, first: int32(from), to: int32(to)})
		}
	}
	if meter.KeepFragments(len(l.finder.Found)) {
		l.link()
	}
	if meter.KeepFragments(len(l.Edges)) && len(x.skippers) > 0 && meter.Keep(positionBytes*int64(len(l.Start))) {
		l.skipComments()
		meter.KeepFragments(len(l.Edges))
	}
	return meter.Err()
}

// chargeEvery is how many positions link puts on the meter at once.
const chargeEvery = 64

// link fills Edges and First in one pass over the positions.
func (l *Lattice) link() {
	x, last, meter, most := l.lexer, l.Last(), l.Meter, l.Meter.MaxFragments()
	expected := len(l.finder.Found) + len(x.anys)*max(int(last), len(l.Overlapping))
	if len(x.literals) > 0 || x.regexps.dfas != nil {
		expected += int(last)
	}
	l.Edges = work.Room(l.Edges, min(expected, int(meter.MaxBytes()/positionBytes)))
	l.First = work.Room(l.First, int(last)+2)[:last+2]
	for i := range l.runs {
		l.runs[i].from = l.runs[i].first
	}
	regexps := &x.regexps
	if l.partial {
		regexps = &x.eager
	}
	token, annotated, charged := 0, int32(0), int32(0)
	for p := range last {
		l.First[p] = int32(len(l.Edges))
		if !l.CanStart(p) {
			if l.BeforeCrossing(p) {
				l.addEach(x.crossings, p, p+1)
			}
			continue
		}
		if len(x.anys) > 0 {
			if !l.Overlaps {
				l.addEach(x.anys, p, p+1)
			}
			for ; token < len(l.Overlapping) && l.Overlapping[token].From == p; token++ {
				l.addEach(x.anys, p, l.Overlapping[token].To)
			}
		}
		first := l.Text[l.Start[p]]
		starts := x.starts[first]
		if starts&startsLoneLiteral != 0 && l.End[p+1]-l.Start[p] == 1 && l.CanEnd(p+1) {
			l.addEach(x.lone[first], p, p+1)
		} else if starts&startsLiteral != 0 {
			l.addLiterals(p)
		} else if starts&startsVerbatim != 0 {
			l.addVerbatim(p)
		}
		if len(regexps.byFirst[first]) > 0 {
			l.addRegexps(regexps, p)
		}
		if p >= annotated {
			annotated = l.addAnnotations(p)
		}
		if len(l.Edges) > most && !meter.HoldFragments(len(l.Edges)) {
			return
		}
		if p >= charged+chargeEvery {
			charged += chargeEvery
			if !meter.Scan(chargeEvery) {
				return
			}
		}
	}
	l.First[last], l.First[last+1] = int32(len(l.Edges)), int32(len(l.Edges))
}

func (l *Lattice) addEach(terminals []int32, from, to int32) {
	for _, t := range terminals {
		l.Edges = append(l.Edges, Edge{Terminal: t, From: from, To: to})
	}
}

// addAnnotations moves the annotations that start at p to Edges, and returns where the next one starts.
func (l *Lattice) addAnnotations(p int32) int32 {
	found, next := l.finder.Found, int32(math.MaxInt32)
	for i := range l.runs {
		run := &l.runs[i]
		for ; run.from < run.to && found[run.from].From == p; run.from++ {
			f := found[run.from]
			l.Edges = append(l.Edges, Edge{run.terminal, p, f.To, f.Ref})
		}
		if run.from < run.to {
			next = min(next, found[run.from].From)
		}
	}
	return next
}
