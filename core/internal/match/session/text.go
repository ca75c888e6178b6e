package session

// A search takes the longest match, and a [Text] could always make it longer. So
// of the matches from one start, taken from the shortest up, two kinds do not fit:
// one that ends in a [Text] before the row or its block ends, and one with a [Text]
// that passes over a place where a [Text] of the last fitting match stopped.
//
// That alone decides the results. The windows only keep each run from reading to
// the row's end: one is wide enough once nothing in it lives on but past a stop.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// A window starts with firstWindow positions, and grows by the factor windowGrowth.
const firstWindow, windowGrowth = 32, 4

// textSearch is the working memory of a search with [Text].
type textSearch struct {
	window       engine.Window
	stops, other []int32 // where the [Text]s of the last fitting match end; scratch
	closes       []bool  // by position: a match can end there without a [Text]
}

func (s *Session) searchWithText(e engine.Engine, visit func(forest.Ref) error) error {
	job := &s.job
	job.Goal, job.Window = engine.Every, &s.window
	defer func() { job.Window = nil }()
	s.markCloses()
	for job.From = job.NextStart(0); job.From < s.Lattice.Last(); {
		resume, err := s.report(s.parseWindows(e), visit)
		if err != nil {
			return err
		}
		job.From = job.NextStart(resume)
	}
	return nil
}

func (s *Session) markCloses() {
	l, ends := s.Lattice, s.Grammar.EndsRoot
	s.closes = append(s.closes[:0], make([]bool, l.Last()+1)...)
	for _, e := range l.Edges {
		s.closes[e.To] = s.closes[e.To] || ends == nil || ends[e.Terminal]
	}
}

// parseWindows leaves the fitting matches of one stretch in the job, and returns where the engine left off.
func (s *Session) parseWindows(e engine.Engine) int32 {
	job := &s.job
	parse := func(w engine.Window) int32 {
		s.window = w
		return s.parse(e)
	}
	for width := int64(firstWindow); ; width *= windowGrowth {
		to := int32(min(int64(job.From)+width, int64(s.Lattice.Last())))
		resume := parse(engine.Window{To: to})
		s.keepFitting()
		if !s.window.Open || s.Meter.Err() != nil {
			return resume
		}
		if len(s.stops) == 0 {
			continue
		}
		_, end := s.Forest.Span(job.Matches[0])
		parse(engine.Window{To: to, Stops: s.stops})
		if !s.window.Open {
			resume = parse(engine.Window{To: end})
			s.keepFitting()
			return resume
		}
	}
}

// keepFitting drops from the job's Matches those that do not fit, and those that overlap one which is to be reported.
func (s *Session) keepFitting() {
	f, matches := s.Forest, s.job.Matches
	kept, after := matches[:0], int32(0)
	s.stops = s.stops[:0]
	for len(matches) > 0 && s.Meter.Err() == nil {
		from, _ := f.Span(matches[0])
		n := 1
		for ; n < len(matches); n++ {
			if next, _ := f.Span(matches[n]); next != from {
				break
			}
		}
		rivals, first := matches[:n], len(kept)
		matches = matches[n:]
		if from < after {
			continue
		}
		slices.Reverse(rivals)
		s.stops = s.stops[:0]
		for _, root := range rivals {
			if s.fits(root) {
				kept = append(kept, root)
			}
		}
		slices.Reverse(kept[first:])
		if len(kept) > first && !s.opts.OverlapAll {
			_, after = f.Span(kept[first])
		}
	}
	s.job.Matches = kept
}

// fits reports whether a match fits after the shorter ones, and if so takes its stops.
func (s *Session) fits(root forest.Ref) bool {
	f := s.Forest
	_, to := f.Span(root)
	atEnd := s.Lattice.IsWall(s.Lattice.Skipped(to))
	if !atEnd && !s.closes[to] || s.Meter.Err() != nil || !f.Valid(root) || !atEnd && f.EndsInText(root) {
		return false
	}
	s.other = s.other[:0]
	for _, n := range s.BestTree(root) {
		if f.Symbol(n.Ref) != s.Grammar.Text {
			continue
		}
		from, to := f.Span(n.Ref)
		if i, _ := slices.BinarySearch(s.stops, from+1); i < len(s.stops) && s.stops[i] < to {
			return false
		}
		s.other = append(s.other, to)
	}
	s.stops, s.other = s.other, s.stops
	return true
}
