package grammar

import (
	"strconv"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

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
