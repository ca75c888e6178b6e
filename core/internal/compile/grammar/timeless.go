package grammar

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
)

// Timeless returns the grammar as it is for a text with no reference time: without the rules that a validator on
// nothing but now then refuses, and all that needs them. Symbols and rules keep their numbers. It is g if there are none.
func (g *Grammar) Timeless() *Grammar {
	var marks uint64
	refuses := func(e Expression) bool {
		if len(e.Sources) != 1 || e.Sources[0].Builtin != expr.Now {
			return false
		}
		verdict, err := e.RunAlone(expr.Value{})
		if err != nil || verdict != expr.Bool(false) {
			return false
		}
		marks |= e.Mark
		return true
	}
	isRefused := func(r Rule) bool { return r.Live && slices.ContainsFunc(r.SpanChecks, refuses) }
	if !slices.ContainsFunc(g.Rules, isRefused) {
		return g
	}
	c := &compiler{Grammar: new(*g), terminal: newTerminals()}
	c.Symbols, c.Rules, c.States = slices.Clone(g.Symbols), slices.Clone(g.Rules), slices.Clone(g.States)
	c.Terminals, c.TerminalSymbol, c.SpanChecked, c.EndsRoot = nil, nil, nil, nil
	for t, symbol := range g.TerminalSymbol {
		c.terminal.spec[symbol] = g.Terminals[t]
	}
	for i := range c.Symbols {
		c.Symbols[i].Live, c.Symbols[i].Terminal = false, None
	}
	for i, r := range g.Rules {
		if c.Rules[i].Live = false; isRefused(r) {
			for state := r.Start; state < r.End; state++ {
				c.States[state].Accept = false
			}
		}
	}
	c.analyse()
	c.RanAlready = marks
	return c.Grammar
}
