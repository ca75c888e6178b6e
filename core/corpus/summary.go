package corpus

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// Summary is what counts over many rows need of one row's result, which was parsed with
// [core.ParseOptions.Lines] and Shape. Reading another row into it reuses its memory.
type Summary struct {
	Digest Digest
	Lines  Lines
	Values []SummedValue // valid as long as the result is
	Stats  core.Stats

	captures []string
	columns  map[string]int
}

// SummedValue is the value of a capture or a match. Values have equal hashes if they count as the same.
type SummedValue struct {
	Column int // a capture's index in [core.Grammar.Captures]; for a match, the one after the last
	Value  core.Value
	Hash   uint64
}

// NewSummary returns a Summary for a grammar's results.
func NewSummary(g *core.Grammar) *Summary {
	captures := g.Compiled().Parser.Captures()
	return &Summary{captures: captures.Names, columns: captures.Named}
}

// Read sums up a result.
func (s *Summary) Read(result *core.Result) {
	s.Values, s.Stats = s.Values[:0], result.Stats
	s.Lines.Read(result)
	s.Digest = digestOf(result, func(name string, value any, hash uint64) {
		column, captured := s.columns[name]
		if !captured {
			column = len(s.captures)
		}
		s.Values = append(s.Values, SummedValue{column, core.ValueOf(value), hash})
	})
}

// ReadScanned is [Summary.Read] for what a Scanner found. It builds no result for a row that took the fast path.
func (s *Summary) ReadScanned(row *core.Scanned) {
	if !row.Fast() {
		result := row.Result()
		s.Read(&result)
		return
	}
	s.Digest, s.Values, s.Stats = unmatched, s.Values[:0], row.Stats()
	s.Lines.clear()
	if len(row.Matches) == 0 {
		return
	}
	var d digester
	var guess bool
	for i := range row.Matches {
		m := &row.Matches[i]
		lines, shape := row.Outline(i)
		s.Lines.Used, guess = append(s.Lines.Used, lines...), guess || SaysGuess(m.Value)
		d.addMatch(m.Start, m.End, s.add(len(s.captures), m.Value), shape, "1")
		for k := range m.Captures {
			c := &m.Captures[k]
			d.addCapture(c.Start, c.End, s.captures[c.Index], s.add(c.Index, c.Value))
		}
	}
	s.Digest = d.digest(guess)
	s.Lines.merge(len(row.Matches))
}

func (s *Summary) add(column int, value core.Value) (hash uint64) {
	hash = hashScanned(value)
	s.Values = append(s.Values, SummedValue{column, value, hash})
	return hash
}

// Lines are [core.Match.Lines] and [core.Match.Beaten] over all the matches of a row, each in ascending order.
type Lines struct{ Used, Beaten []int }

// Read sets l to the lines of a result, and reuses its memory.
func (l *Lines) Read(result *core.Result) {
	l.clear()
	for i := range result.Matches {
		l.Used, l.Beaten = append(l.Used, result.Matches[i].Lines...), append(l.Beaten, result.Matches[i].Beaten...)
	}
	l.merge(len(result.Matches))
}

func (l *Lines) clear() { l.Used, l.Beaten = l.Used[:0], l.Beaten[:0] }

func (l *Lines) merge(matches int) {
	if matches > 1 {
		slices.Sort(l.Used)
		slices.Sort(l.Beaten)
		l.Used, l.Beaten = slices.Compact(l.Used), slices.Compact(l.Beaten)
	}
}
