package grammar

import (
	"math"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/work"
)

var noActions = &Actions{}

func (c *compiler) compileRules() {
	rules, symbols := 0, 0
	for _, m := range c.order {
		rules += len(m.File.Rules)
		for i := range m.File.Rules {
			symbols += max(1, len(m.File.Rules[i].Pattern.Items))
		}
	}
	c.Rules, c.States, c.Moves = make([]Rule, 0, rules), make([]State, 0, rules+symbols), make([]Move, 0, symbols)
	needed := c.neededSymbols()
	for _, m := range c.order {
		lhs, all := int32(None), needed == nil || !m.IsStandardImport()
		for i := range m.File.Rules {
			r := &m.File.Rules[i]
			if i%256 == 0 && work.Yield(c.ctx) != nil {
				return
			}
			if i == 0 || r.Name.Text != m.File.Rules[i-1].Name.Text || r.Extend != m.File.Rules[i-1].Extend {
				lhs = c.leftSide(m, r)
			}
			if lhs != None && (all || needed[lhs]) {
				c.compileRule(m, r, lhs)
			}
		}
	}
}

// leftSide returns the non-terminal that a rule adds to, or None.
func (c *compiler) leftSide(m *Module, r *syntax.Rule) int32 {
	name := r.Name.Text
	if r.Extend {
		found := m.lookupImported(nil, name)
		c.checkRival(m, r.Name, found, "extend")
		if found.symbol != None {
			return found.symbol
		}
	}
	if symbol, ok := m.defined[name]; ok {
		return symbol
	}
	if name != "" && !m.incomplete {
		c.errorf(m, r.Name.Span, "undefined", "+= adds to an imported name, but no import defines [%s]%s", name, c.nameHint(m, name, "; write = to define it here"))
	}
	return None
}

func (c *compiler) compileRule(m *Module, r *syntax.Rule, lhs int32) {
	rule := Rule{LHS: lhs, Start: int32(len(c.States)), Module: m, Syntax: r, Actions: noActions}
	if c.opts.NamesOnly {
		c.Rules = append(c.Rules, rule)
		return
	}
	if r.Confidence > 0 && r.Confidence < 1 {
		rule.Cost = int64(math.Round(-math.Log2(r.Confidence) * (1 << 32)))
	}
	items, plain := plainItems(m, &r.Pattern)
	if plain && !r.Broken {
		c.compileSequence(&rule, items)
	} else {
		c.compilePattern(&rule)
	}
	rule.End = int32(len(c.States))
	if !r.Broken {
		c.compileExpressions(&rule)
	}
	c.Rules = append(c.Rules, rule)
}

// plainItems returns the parts of a pattern that is a mere sequence of symbols.
func plainItems(m *Module, p *syntax.Pattern) ([]syntax.Pattern, bool) {
	if p.Kind != syntax.Sequence {
		return nil, isPlainLeaf(m, p)
	}
	for i := range p.Items {
		if !isPlainLeaf(m, &p.Items[i]) {
			return nil, false
		}
	}
	return p.Items, true
}

func isPlainLeaf(m *Module, p *syntax.Pattern) bool {
	return p.Kind == syntax.Literal || p.Kind == syntax.Regexp || p.Kind == syntax.Any || p.Kind == syntax.Name && p.Text != breakName && !m.mayBeText(p.Text)
}

// compileSequence is the short way for the rules that large grammars consist of.
func (c *compiler) compileSequence(rule *Rule, items []syntax.Pattern) {
	id := int32(len(c.Rules))
	named := needsSlots(rule.Syntax)
	if named {
		c.slots.start(rule)
	}
	add := func(p *syntax.Pattern) {
		symbol := c.leaf(rule.Module, p)
		state, move := int32(len(c.States)), int32(len(c.Moves))
		c.States = append(c.States, State{Rule: id, First: move, Last: move + 1})
		c.Moves = append(c.Moves, Move{From: state, Symbol: symbol, To: state + 1})
		if named {
			rule.slotAt = append(rule.slotAt, c.slots.slotFor(p, symbol))
		}
	}
	if p := &rule.Syntax.Pattern; p.Kind != syntax.Sequence {
		add(p)
	}
	for i := range items {
		add(&items[i])
	}
	end := int32(len(c.Moves))
	c.States = append(c.States, State{Rule: id, First: end, Last: end, Accept: true})
}

func needsSlots(r *syntax.Rule) bool {
	return len(r.Ifs) > 0 || r.Value.Text != "" || hasLabel(&r.Pattern)
}

func hasLabel(p *syntax.Pattern) bool {
	for i := range p.Items {
		if hasLabel(&p.Items[i]) {
			return true
		}
	}
	return p.Label != "" || len(GroupNames(p)) > 0
}
