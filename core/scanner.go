package core

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/match/fast"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/work"
)

type (
	// Value is a match's or a capture's value, as a Scanner gives it. The zero value is nil.
	Value = expr.Value

	// Kind is the type of a Value.
	Kind = expr.Kind

	// ScannedMatch is a Match, as a Scanner gives it.
	ScannedMatch = outcome.Match

	// ScannedCapture is a Capture, as a Scanner gives it.
	ScannedCapture = outcome.Capture
)

// The kinds of Value.
const (
	KindNil   = expr.KindNil
	KindBool  = expr.KindBool
	KindInt   = expr.KindInt
	KindFloat = expr.KindFloat
	KindText  = expr.KindText
	KindList  = expr.KindList
	KindMap   = expr.KindMap
)

// ValueOf returns a value of one of the types of Match.Value as a Value.
func ValueOf(x any) Value { return expr.Of(x) }

// TextValue is ValueOf for a string. It allocates nothing.
func TextValue(text string) Value { return expr.String(text) }

// IntValue is ValueOf for an int. It allocates nothing.
func IntValue(n int) Value { return expr.Int(n) }

// FloatValue is ValueOf for a float64. It allocates nothing.
func FloatValue(f float64) Value { return expr.Float(f) }

// AppendJSON is AppendValue for a Value.
func (g *Grammar) AppendJSON(dst []byte, value Value) []byte {
	return g.parser().Grammar().Keys.AppendValue(dst, value)
}

// Scanner parses one text after another into memory that it uses again. It gives what
// Grammar.Parse gives, without building a Result. It belongs to one goroutine.
type Scanner struct {
	grammar *Grammar
	opts    ParseOptions
	machine *fast.Machine // nil if there is no fast path
	other   *fast.Machine // texts with and without a reference time need a machine each; this is the idle one, or nil
	rows    []Scanned
}

// Scanned is what a Scanner found in one text. It, and all that it holds, is valid until the Scanner's next Scan or Reset.
type Scanned struct {
	Status  Status
	Matches []ScannedMatch

	result *Result // of the general engine, or else nil

	scanner *Scanner
	machine *fast.Machine
	first   int // of Matches, among the machine's
	steps   int64
	ran     uint64
}

// NewScanner returns a Scanner that parses with these options.
func (g *Grammar) NewScanner(opts ParseOptions) *Scanner {
	return &Scanner{grammar: g, opts: opts, machine: g.machine(&opts)}
}

// SetNow sets the reference time of the texts that follow.
func (s *Scanner) SetNow(now Now) {
	if now != s.opts.Now {
		s.changeNow(now)
	}
}

func (s *Scanner) changeNow(now Now) {
	switches := now.IsZero() != s.opts.Now.IsZero()
	s.opts.Now = now
	if s.machine == nil {
		return
	}
	if switches && s.other == nil {
		s.other = s.grammar.machine(&s.opts)
	}
	if switches {
		s.machine, s.other = s.other, s.machine
	}
	s.machine.SetNow(now)
}

func (s *Scanner) eachMachine(do func(*fast.Machine)) {
	for _, m := range [...]*fast.Machine{s.machine, s.other} {
		if m != nil {
			do(m)
		}
	}
}

// Scan parses a text, and discards the earlier results. It checks ctx periodically, not for every text.
func (s *Scanner) Scan(ctx context.Context, text string) *Scanned {
	s.Reset()
	return s.Add(ctx, text)
}

// Reset frees the memory of the texts so far for those that follow.
func (s *Scanner) Reset() {
	s.rows = s.rows[:0]
	s.eachMachine((*fast.Machine).Reset)
}

// Add is Scan, but leaves valid what was found in the texts before.
func (s *Scanner) Add(ctx context.Context, text string) *Scanned {
	if len(s.rows) == cap(s.rows) {
		s.rows = work.Reserve(s.rows, 1)
	}
	s.rows = s.rows[:len(s.rows)+1]
	row := &s.rows[len(s.rows)-1]
	if m := s.machine; m != nil {
		first := len(m.Matches)
		if steps, ok := m.Match(ctx, text); ok {
			row.Status, row.Matches, row.result = StatusNoMatch, nil, nil
			if len(m.Matches) > first {
				row.Status, row.Matches = StatusMatch, slices.Clip(m.Matches[first:])
			}
			row.scanner, row.machine, row.first, row.steps, row.ran = s, m, first, steps, m.TakeRan()
			return row
		}
	}
	*row = s.grammar.Scanned(s.grammar.parse(ctx, text, s.opts, s.grammar.parser().Captures()))
	return row
}

// Scanned returns one of the grammar's results as a Scanner gives it.
func (g *Grammar) Scanned(result Result) Scanned {
	row, names := Scanned{Status: result.Status, result: &result, steps: result.Stats.Steps}, g.parser().Captures()
	row.Matches = slices.Grow(row.Matches, len(result.Matches))
	for _, m := range result.Matches {
		captures := make([]ScannedCapture, len(m.Captures))
		for i, c := range m.Captures {
			captures[i] = ScannedCapture{Index: names.Named[c.Name], Start: c.Start, End: c.End, Text: c.Text, Value: ValueOf(c.Value)}
		}
		row.Matches = append(row.Matches, ScannedMatch{Start: m.Start, End: m.End, Text: m.Text, Value: ValueOf(m.Value), Confidence: m.Confidence, Captures: captures})
	}
	return row
}

// Close hands the Scanner's tables back to the grammar for reuse. Nothing that the Scanner gave may be used afterwards.
func (s *Scanner) Close() {
	s.eachMachine((*fast.Machine).Release)
	s.machine, s.other, s.rows = nil, nil, nil
}

// Fast reports whether the text took the fast path.
func (r *Scanned) Fast() bool { return r.result == nil }

// Outline returns the Lines and Shape of a match, by its index, as far as the options ask for them. The text
// must have taken the fast path, with one of those options. Such a match has one tree.
func (r *Scanned) Outline(match int) (lines []int, shape uint64) {
	var m Match
	m.describe(&r.machine.Outlines[r.first+match], &r.scanner.opts)
	return m.Lines, m.Shape
}

// Message returns the cause of StatusLimit or StatusError.
func (r *Scanned) Message() string {
	if r.Fast() {
		return ""
	}
	return r.result.Message
}

// Stats describes the work of the parse.
func (r *Scanned) Stats() Stats {
	if r.Fast() {
		return fastStats(r.steps, r.ran)
	}
	return r.result.Stats
}

// Steps returns Stats().Steps, at less cost.
func (r *Scanned) Steps() int64 { return r.steps }

// Result returns the text's Result, which has the counts, trees and lines that the options ask for, and stays valid.
func (r *Scanned) Result() Result {
	if s := r.scanner; r.Fast() {
		return s.grammar.fastResult(r.machine, r.first, r.first+len(r.Matches), r.Stats(), &s.opts)
	}
	return *r.result
}
