package core

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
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
	names   []string
	rows    []Scanned
}

// Scanned is what a Scanner found in one text. It, and all that it holds, is valid until the Scanner's next Scan or Reset.
type Scanned struct {
	Status  Status
	Matches []ScannedMatch

	result *Result
}

// NewScanner returns a Scanner that parses with these options.
func (g *Grammar) NewScanner(opts ParseOptions) *Scanner {
	return &Scanner{grammar: g, opts: opts, names: g.Captures()}
}

// SetNow sets the reference time of the texts that follow.
func (s *Scanner) SetNow(now Now) { s.opts.Now = now }

// Scan parses a text, in place of those before it.
func (s *Scanner) Scan(ctx context.Context, text string) *Scanned {
	s.Reset()
	return s.Add(ctx, text)
}

// Reset frees the memory of the texts so far for those that follow.
func (s *Scanner) Reset() {
	clear(s.rows)
	s.rows = s.rows[:0]
}

// Add parses a text, and leaves valid what was found in those before it.
func (s *Scanner) Add(ctx context.Context, text string) *Scanned {
	result := s.grammar.Parse(ctx, text, s.opts)
	row := Scanned{Status: result.Status, result: &result}
	for _, m := range result.Matches {
		captures := make([]ScannedCapture, len(m.Captures))
		for i, c := range m.Captures {
			captures[i] = ScannedCapture{Index: slices.Index(s.names, c.Name), Start: c.Start, End: c.End, Text: c.Text, Value: ValueOf(c.Value)}
		}
		row.Matches = append(row.Matches, ScannedMatch{Start: m.Start, End: m.End, Text: m.Text, Value: ValueOf(m.Value), Confidence: m.Confidence, Captures: captures})
	}
	s.rows = append(s.rows, row)
	return &s.rows[len(s.rows)-1]
}

// Close lets the grammar keep what the Scanner has learned about it, for others. The Scanner must not be used afterwards.
func (s *Scanner) Close() { s.Reset() }

// Message returns the cause of StatusLimit or StatusError.
func (r *Scanned) Message() string { return r.result.Message }

// Stats describes the work of the parse.
func (r *Scanned) Stats() Stats { return r.result.Stats }

// Result returns the text's Result, which has the counts, trees and lines that the options ask for, and stays valid.
func (r *Scanned) Result() Result { return *r.result }
