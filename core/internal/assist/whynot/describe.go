package whynot

// How positions, terminals and values are shown, here and in the editor's views.

import (
	"encoding/json"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// maxValueParts bounds the size of a value that is shown.
const maxValueParts = 500

// Span returns the code points between two positions.
func Span(s *session.Session, from, to int32) (start, end int) {
	last := s.Lattice.End[to]
	return s.Offsets(min(s.Lattice.StartOf(from, to), last), last)
}

// Between returns the text between two positions.
func Between(s *session.Session, from, to int32) string {
	end := s.Lattice.End[to]
	return s.Lattice.Text[min(s.Lattice.StartOf(from, to), end):end]
}

// MaxRule is the most characters that are shown of a rule.
const MaxRule = 1000

// Production returns a rule's name with its pattern, or with a part of that, on one line.
func Production(g *grammar.Grammar, rule int32, pattern *syntax.Pattern) string {
	return g.Spell(g.Rules[rule].LHS) + " = " + clip.Shorten(pattern.String(), MaxRule)
}

// Next returns the position of the token that follows one, past any comments.
func Next(s *session.Session, position int32) int32 {
	return min(s.Lattice.Skipped(position), s.Lattice.Last())
}

// Offset returns the code point at which the token after a position starts, or the text ends.
func Offset(s *session.Session, position int32) int {
	position = Next(s, position)
	if position == s.Lattice.Last() {
		return s.Lattice.EndOffset(int32(len(s.Lattice.Text)))
	}
	return s.Lattice.StartOffset(s.Lattice.Start[position])
}

// Word returns an expected terminal as --explain prints it: a literal as it
// stands in a text, anything else as it stands in a pattern.
func Word(g *grammar.Grammar, symbol int32) string {
	if s := &g.Symbols[symbol]; s.Kind == grammar.Terminal && g.Terminals[s.Terminal].Kind == lattice.Literal {
		return g.Terminals[s.Terminal].Text
	}
	return g.Spell(symbol)
}

// inputsOf returns what a validator saw, by name. Functions, and values too large to show, are left out.
func inputsOf(s *session.Session, r session.Refusal) map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for i, input := range r.Inputs {
		switch r.Check.Sources[i].Builtin {
		case expr.Locale, expr.DayFirst, expr.YearFirst, expr.Region, expr.LocalCurrency:
			continue
		}
		if text := JSON(s, input); text != nil {
			values[r.Check.Inputs[i].Text] = text
		}
	}
	return values
}

// JSON returns a value as results print it, or nil if it has no such form or is large.
func JSON(s *session.Session, value any) json.RawMessage {
	budget := maxValueParts
	plain, err := s.Precision().Plain(value, &budget)
	if err != nil {
		return nil
	}
	return s.Grammar.Keys.AppendJSON(nil, plain)
}
