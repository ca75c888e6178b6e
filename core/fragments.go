package core

import (
	"cmp"
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/expression"
	"github.com/espalier-ide/espalier/core/internal/parser"
)

// Fragment is a piece of a text that a rule can match: a token, a literal or
// regular expression that covers several, or an annotation.
type Fragment struct {
	Start, End int // code points of the text as given
	Text       string
	Annotation string // "" unless an annotator found it
	Value      any    // of an annotation
}

// Fragments returns the fragments of a text, by start, then shortest first. Only
// the annotators that the grammar uses run.
func (g *Grammar) Fragments(ctx context.Context, text string) ([]Fragment, error) {
	s := g.parser().Acquire()
	defer s.Release()
	if err := s.Start(ctx, text, parser.Options{}); err != nil {
		return nil, err
	}
	l := s.Lattice
	var fragments []Fragment
	add := func(start, end int32, annotation string, value any) {
		f := Fragment{Text: l.Text[start:end], Annotation: annotation, Value: value}
		f.Start, f.End = s.Offsets(start, end)
		fragments = append(fragments, f)
	}
	for _, token := range l.TokenSpans() {
		add(token[0], token[1], "", nil)
	}
	for i, e := range l.Edges {
		switch symbol := &s.Grammar.Symbols[s.Grammar.TerminalSymbol[e.Terminal]]; {
		case symbol.Annotation:
			budget := int(s.Meter.MaxBytes() / 16)
			value, err := expression.Plain(l.Value(int32(i)), &budget)
			if err != nil {
				return nil, err
			}
			add(l.Start[e.From], l.End[e.To], symbol.Name, value)
		case !symbol.Hidden:
			add(l.Start[e.From], l.End[e.To], "", nil)
		}
	}
	slices.SortStableFunc(fragments, func(a, b Fragment) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), cmp.Compare(a.Annotation, b.Annotation))
	})
	return slices.CompactFunc(fragments, func(a, b Fragment) bool {
		return a.Annotation == "" && b.Annotation == "" && a.Start == b.Start && a.End == b.End
	}), nil
}
