package grammar

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// orderKeys ranks the keys of the root's value first, and then all others as written.
func (c *compiler) orderKeys() {
	c.ValueKeys, c.ValueOther = c.shapeOf(c.Root)
	for _, key := range c.ValueKeys {
		c.Keys.Add(key)
	}
	for i := range c.Rules {
		if r := &c.Rules[i]; r.Live && r.Value != nil {
			for _, key := range r.Value.Keys {
				c.Keys.Add(key)
			}
		}
	}
	for _, key := range []string{"start", "end", "name", "url", "type"} {
		c.Keys.Add(key)
	}
}

// shapeOf returns the keys that a symbol's value can have, and whether it can be
// anything but a map with some of those.
func (c *compiler) shapeOf(root int32) (keys []string, other bool) {
	add := func(more []string, otherToo bool) {
		other = other || otherToo
		for _, key := range more {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	seen := make([]bool, len(c.Symbols))
	for todo := []int32{root}; len(todo) > 0; {
		symbol := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if int(symbol) >= len(seen) || seen[symbol] {
			continue
		}
		seen[symbol] = true
		if s := &c.Symbols[symbol]; s.Annotation {
			add(annotate.ValueKeys(c.terminal.spec[symbol].Source))
			continue
		}
		other = other || c.Symbols[symbol].Free
		var inner []int32
		for _, i := range c.RulesOf.Of(symbol) {
			r := &c.Rules[i]
			if r.Value == nil {
				only, text := c.onlyChildren(r)
				inner, other = append(inner, only...), other || text
				continue
			}
			shape := r.Value.Shape()
			add(shape.Keys, shape.Other)
			for _, name := range shape.Inputs {
				if slot := r.slotNamed(name); slot != None && !r.Slots[slot].List && !r.Slots[slot].Parts {
					inner = append(inner, r.Slots[slot].Symbols...)
				} else {
					other = true
				}
			}
		}
		slices.Reverse(inner)
		todo = append(todo, inner...)
	}
	c.sortKeys(keys)
	return keys, other
}

// sortKeys puts keys in the order of the widest map that spells them out, so
// that {value, unit} is not turned round by a merge(Child, {unit: …}) met earlier.
func (c *compiler) sortKeys(keys []string) {
	if len(keys) < 2 {
		return
	}
	var widest []string
	for i := range c.Rules {
		if r := &c.Rules[i]; r.Live && r.Value != nil && len(r.Value.Keys) > len(widest) {
			own := r.Value.Shape().Keys
			if len(own) > len(widest) && !slices.ContainsFunc(own, func(key string) bool { return !slices.Contains(keys, key) }) {
				widest = own
			}
		}
	}
	rank := func(key string) uint { return uint(slices.Index(widest, key)) } // -1 comes last
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
}

// onlyChildren returns the symbols whose value a rule without => can pass on,
// and whether it can have its text as its value instead.
func (c *compiler) onlyChildren(r *Rule) (symbols []int32, text bool) {
	if r.Pattern == nil {
		if r.End-r.Start != 2 {
			return nil, true
		}
		symbol := c.Out(r.Start)[0].Symbol
		if s := &c.Symbols[symbol]; s.Kind == Terminal && !s.Annotation {
			return nil, true
		}
		return []int32{symbol}, false
	}
	var visit func(p *syntax.Pattern)
	visit = func(p *syntax.Pattern) {
		parts, needed := 0, 0 // the items that can give a child, and those that must
		for i := range p.Items {
			if item := &p.Items[i]; !onlyGuards(item) {
				parts++
				if !item.IsOptional() {
					needed++
				}
			}
		}
		switch {
		case onlyGuards(p):
			text = true
			return
		case p.Kind == syntax.Name:
			if symbol := c.find(r.Module, p.Text, p.Span); symbol != None {
				symbols = append(symbols, symbol)
			}
		case p.Kind != syntax.Choice && (p.Kind != syntax.Sequence || parts != 1):
			text = true
		}
		for i := range p.Items {
			if item := &p.Items[i]; p.Kind != syntax.Sequence || needed <= 1 && !onlyGuards(item) {
				visit(item)
			}
		}
	}
	visit(&r.Syntax.Pattern)
	return symbols, text
}

// onlyGuards reports whether a pattern can give no child.
func onlyGuards(p *syntax.Pattern) bool {
	if p.Kind >= syntax.Labelled {
		return p.Kind == syntax.Touch || p.IsNegation() || p.Kind == syntax.Name && p.Text == breakName
	}
	for i := range p.Items {
		if !onlyGuards(&p.Items[i]) {
			return false
		}
	}
	return true
}
