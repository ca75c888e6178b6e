package grammar

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Spell returns a symbol as its author would write it in a pattern.
func (g *Grammar) Spell(symbol int32) string {
	s := &g.Symbols[symbol]
	not := ""
	if s.Opposite {
		not = "!"
	}
	switch {
	case s.Kind == Touching:
		return not + "~"
	case s.Kind == AtBreak || s.Hidden:
		return not + "[" + breakName + "]"
	case s.Kind == Starting && s.Opposite:
		return not + g.Spell(s.Of)
	case s.Kind == Starting:
		return "before " + g.Spell(s.Of)
	case s.Kind >= Ahead && s.Opposite:
		return g.Lookarounds[s.Of].written.String()
	case s.Kind == Ahead:
		return "before " + g.Lookarounds[s.Of].written.Items[0].String()
	case s.Kind == Behind:
		return "after " + g.Lookarounds[s.Of].written.Items[0].String()
	case s.IsNamed() || s.Terminal == None:
		return "[" + s.Name + "]"
	}
	t := g.Terminals[s.Terminal]
	kind := map[lattice.Kind]syntax.Kind{lattice.Literal: syntax.Literal, lattice.Regexp: syntax.Regexp, lattice.Any: syntax.Any}[t.Kind]
	return syntax.Pattern{Kind: kind, Text: t.Text, Exact: t.Exact && !g.Main.exact}.String()
}

// Dotted returns a state as a dotted rule: "[S] = a • [S]". A rule with
// operators has a dot at each place from which it may go on.
func (g *Grammar) Dotted(state int32) string {
	r := &g.Rules[g.States[state].Rule]
	parts := []string{g.Spell(r.LHS), "="}
	if r.Pattern == nil {
		for s := r.Start; s < r.End; s++ {
			if s == state {
				parts = append(parts, "•")
			}
			for _, m := range g.Out(s) {
				parts = append(parts, g.Spell(m.Symbol))
			}
		}
		return strings.Join(parts, " ")
	}
	var dots []int
	for _, step := range r.Pattern.dots[state-r.Start] {
		dots = append(dots, int(r.Pattern.Steps[step].at))
	}
	slices.Sort(dots)
	source, span := r.Module.File.Source, r.Syntax.Pattern.Span
	var text strings.Builder
	for _, at := range slices.Compact(dots) {
		text.WriteString(source[span.Start:at])
		if at == span.End {
			text.WriteString(" •")
		} else {
			text.WriteString("•")
		}
		span.Start = at
	}
	text.WriteString(source[span.Start:span.End])
	return strings.Join(append(parts, syntax.OnOneLine(text.String())), " ")
}
