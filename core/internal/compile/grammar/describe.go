package grammar

import (
	"slices"
	"strconv"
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

// Round tells apart the states of a counted repeat, which Dotted spells alike: "round 2 of 3".
// It is "" for a state that is not about to take a part of just one such repeat.
func (g *Grammar) Round(state int32) string {
	r := &g.Rules[g.States[state].Rule]
	if r.Pattern == nil {
		return ""
	}
	var repeats []*syntax.Pattern
	r.Syntax.Pattern.Walk(func(p *syntax.Pattern) {
		if p.Kind == syntax.Repeat && p.Repeats() {
			repeats = append(repeats, p)
		}
	})
	for _, dot := range r.Pattern.dots[state-r.Start] {
		step := &r.Pattern.Steps[dot]
		var around []*syntax.Pattern
		for _, p := range repeats {
			if p.Span.Start <= int(step.at) && int(step.at) < p.Span.End {
				around = append(around, p)
			}
		}
		if len(around) != 1 {
			continue
		}
		round := 0 // repeatSteps writes the rounds out from the last to the first
		for _, other := range r.Pattern.Steps[dot:] {
			if other.at == step.at && other.Symbol == step.Symbol {
				round++
			}
		}
		switch text, p := "round "+strconv.Itoa(round), around[0]; {
		case p.Max != syntax.Unbounded:
			return text + " of " + strconv.Itoa(int(p.Max))
		case round >= int(p.Min):
			return text + " or later"
		default:
			return text
		}
	}
	return ""
}

// Places tells which parts of a rule matched some children: for each, the byte
// of the source at which its part starts. It takes the earliest way through the
// line, as if every guard held, and returns nil if there is none.
func (r *Rule) Places(children []int32) []int {
	places := make([]int, len(children))
	if r.Pattern == nil {
		items, _ := plainItems(r.Module, &r.Syntax.Pattern)
		for i := range places {
			if places[i] = r.Syntax.Pattern.Span.Start; i < len(items) {
				places[i] = items[i].Span.Start
			}
		}
		return places
	}
	tried := map[thread]bool{}
	for stack := []thread{{r.Pattern.Start, 0}}; len(stack) > 0; {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; tried[t] {
			continue
		}
		tried[t] = true
		switch step, left := &r.Pattern.Steps[t.step], int(t.child) < len(children); {
		case t.step == End:
			if !left {
				return places
			}
		case step.Symbol == None:
			stack = append(stack, thread{step.Else, t.child}, thread{step.Next, t.child})
		case step.Guard:
			stack = append(stack, thread{step.Next, t.child})
		case left && step.Symbol == children[t.child]:
			places[t.child] = int(step.at)
			stack = append(stack, thread{step.Next, t.child + 1})
		}
	}
	return nil
}
