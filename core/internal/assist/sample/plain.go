package sample

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	maxPlain  = 6    // texts for one terminal
	maxHinted = 200  // fragments taken from the hint
	maxTried  = 5000 // texts
)

// plainTexts has a short text for each built-in annotator. Several of them share the first ones.
var plainTexts = []string{"1", "x", "x1", "1.5", "2020-01-02", "1-2", "2020-2021", "https://example.org", "a@example.org"}

// Plain returns, by terminal, short texts that it matches: one for each, and more
// where other terminals match the same text. It may take some from hint. A
// terminal for which it knows no text has none.
func Plain(ctx context.Context, p *session.Parser, hint string) [][]string {
	g, s := p.Grammar(), p.Acquire()
	samples, l := make([][]string, len(g.Terminals)), s.Lattice
	offer := func(text string) { // to the terminals that match all of it
		if s.Start(ctx, text, session.Options{}) != nil {
			return
		}
		whole := slices.DeleteFunc(slices.Clone(l.From(0)), func(e lattice.Edge) bool { return e.To != l.Last() })
		for _, e := range whole {
			list := &samples[e.Terminal]
			if len(*list) == 0 || len(whole) > 1 && len(*list) < maxPlain && !slices.Contains(*list, text) {
				*list = append(*list, text)
			}
		}
	}
	texts := slices.Clone(plainTexts)
	if s.Start(ctx, hint, session.Options{}) == nil {
		for _, e := range l.Edges[:min(len(l.Edges), maxHinted)] {
			texts = append(texts, textOf(l, e))
		}
	}
	for i, t := range g.Terminals {
		switch t.Kind {
		case lattice.Literal:
			samples[i], texts = []string{t.Text}, append(texts, t.Text)
		case lattice.Regexp:
			texts = slices.Insert(texts, len(plainTexts), chooser{}.instance(parseRegexp(t.Text)))
		}
	}
	for _, text := range texts[:min(len(texts), maxTried)] {
		offer(text)
	}
	// What is left is lists, entities and grammars that serve as annotators.
	deriver := sync.OnceValue(func() *Deriver { return NewDeriver(ctx, p, 0) })
	for i, t := range g.Terminals {
		if samples[i] != nil || t.Kind != lattice.Annotation {
			continue
		}
		if text, ok := deriver().sample(int32(i)); ok {
			offer(text)
		}
	}
	s.Release()
	return samples
}

// textOf returns a copy of a fragment's text, which outlives the lattice.
func textOf(l *lattice.Lattice, e lattice.Edge) string {
	return strings.Clone(l.Text[min(l.StartOf(e.From, e.To), l.End[e.To]):l.End[e.To]])
}
