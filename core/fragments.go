package core

import (
	"cmp"
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/session"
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
// the annotators that the grammar uses run. With no locale stated, an annotation
// that has several readings is listed once for each. now is the text's reference time, and may be zero.
func (g *Grammar) Fragments(ctx context.Context, text string, now Now) ([]Fragment, error) {
	s := g.parser().Acquire()
	defer s.Release()
	fragments, err := appendFragments(ctx, nil, s, text, session.Options{Now: now})
	doubts := s.Lattice.Doubts
	for _, reading := range slices.Collect(doubts.Readings)[1:] {
		if err == nil {
			fragments, err = appendFragments(ctx, fragments, s, text, session.Options{Now: now, Reading: reading})
		}
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(fragments, compareFragments)
	kept, group := fragments[:0], 0 // group is where the kept ones with the current span and annotation begin
	for _, f := range fragments {
		if group < len(kept) && compareFragments(kept[group], f) != 0 {
			group = len(kept)
		}
		if f.Annotation != "" && !doubts.Any() || !slices.ContainsFunc(kept[group:], func(k Fragment) bool { return sameValue(k.Value, f.Value) }) {
			kept = append(kept, f)
		}
	}
	return kept, nil
}

func compareFragments(a, b Fragment) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), cmp.Compare(a.Annotation, b.Annotation))
}

func appendFragments(ctx context.Context, fragments []Fragment, s *session.Session, text string, opts session.Options) ([]Fragment, error) {
	if err := s.Start(ctx, text, opts); err != nil {
		return nil, err
	}
	l := s.Lattice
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
			value, err := s.Plain(l.Value(int32(i)))
			if err != nil {
				return nil, err
			}
			add(l.StartOf(e.From, e.To), l.End[e.To], symbol.Name, value)
		case !symbol.Hidden:
			add(l.StartOf(e.From, e.To), l.End[e.To], "", nil)
		}
	}
	return fragments, nil
}
