package suggest

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// maxShape is the most units of a row whose shape may become a rule.
const maxShape = 10

// unitPattern returns a pattern for a unit: a number as an annotation, else as a literal.
func (m *mender) unitPattern(i int) syntax.Pattern {
	switch unit := m.unit(i); {
	case m.file.NLTK || m.isExact() && !isNumber(unit):
		return literal(unit)
	case !isNumber(unit):
		return literal(strings.ToLower(unit))
	case strings.ContainsAny(unit, ".,"):
		return syntax.Pattern{Kind: syntax.Name, Text: "Decimal"}
	}
	return syntax.Pattern{Kind: syntax.Name, Text: "Integer"}
}

func (x *search) isExact() bool { return hasDirective(x.file, "case", "sensitive") }

// allowEdit lets the units that a trial took out stand where they did.
func (m *mender) allowEdit(t *trial, first, count int) *candidate {
	at := t.piece.start
	n := t.lowest(func(n *node) bool { return n.start < at && at < n.end })
	if n == nil { // At an edge. A node with one child passes its value on, and would not with two.
		n = t.lowest(func(n *node) bool { return n.span == t.nodes[0].span })
	}
	places := n.places()
	if len(places) == 0 {
		return nil
	}
	var items []syntax.Pattern
	words, needs := 0, ""
	for i := first; i < first+count; i++ {
		item := m.unitPattern(i)
		if item.Kind == syntax.Literal {
			needs = item.Text
			if !isSign(needs) {
				words++
			}
		} else if strings.Contains(n.rule.Module.File.Text(n.rule.Syntax.Pattern.Span), item.Text+"]") {
			item.Label = "extra" // Else the line's own child would become a list.
		}
		items = append(items, item)
	}
	next := slices.IndexFunc(n.children, func(c *node) bool { return c.start >= at && c.end > c.start })
	c, where := m.allowAt(n, places, next, sequence(items...))
	e := newCandidate(c, "allow "+spell(items...)+" "+where+" in "+m.name(n.rule.LHS), 2/float64(1+words))
	if e == nil {
		return nil
	}
	e.backed, e.names = words == 0, slices.ContainsFunc(items, func(p syntax.Pattern) bool { return p.Kind == syntax.Name })
	e.need(needs)
	if e.names {
		e.distrust("it passes over a number")
	} else if words > 1 {
		e.distrust("it passes over several words")
	} else if words > 0 && n.rule.Module != m.g.Main {
		e.distrust("it puts a word in the middle of an imported rule")
	} else if words > 0 {
		e.distrust("it passes over a word, which may change the meaning")
	} else if next := first + count; next < len(m.units) && isNumber(m.unit(next)) && strings.ContainsAny(needs, "-<>≤≥±/") {
		e.distrust("it passes over a sign that may belong to the number")
	}
	if len(n.children) == 1 && n.rule.Value == nil {
		e.distrust("the added text becomes part of the value")
	}
	return e
}

// allowAt puts an optional part before the child next, or with -1 after the last.
func (m *mender) allowAt(n *node, places []int, next int, extra syntax.Pattern) (c change, where string) {
	rule, optional := n.rule, syntax.Pattern{Kind: syntax.Optional, Items: []syntax.Pattern{extra}}.String()
	part := alternativeAt(rule, places[0])
	var with syntax.Pattern
	switch next {
	case 0:
		c, with, where = insertAt(part.Span.Start, optional+" "), sequence(extra, *part), "at the start"
	case -1:
		c, with, where = insertAt(part.Span.End, " "+optional), sequence(*part, extra), "at the end"
	default:
		part, _ = enclosing(rule, places[next-1], places[next])
		i, j := partAt(part, places[next-1]), partAt(part, places[next])
		if part.Kind != syntax.Sequence || i >= j { // Between two rounds of a repetition.
			part, _ = enclosing(rule, places[next-1], places[next-1])
			c = change{part.Span, "(" + rule.Module.File.Text(part.Span) + " " + optional + ")"}
			with, where = sequence(*part, extra), "after "+spell(*part)
			break
		}
		c, with = insertAt(part.Items[i].Span.End, " "+optional), sequence(slices.Insert(slices.Clone(part.Items), i+1, extra)...)
		where = "between " + spell(part.Items[i]) + " and " + spell(part.Items[j])
		if part.Items[i].Span.End == part.Items[i+1].Span.Start {
			c.text += " "
		}
	}
	if !m.editable(rule) {
		c = m.variant(rule, part, with)
	}
	return c, where
}

// run returns the sequence, and the range of its items, that matched the trial's piece and no more.
func (t *trial) run() (n *node, seq *syntax.Pattern, from, to int) {
	n = t.lowest(func(n *node) bool { return n.start <= t.piece.start && t.piece.end <= n.end && n.span != t.piece })
	if n == nil {
		return nil, nil, 0, 0
	}
	first, last, ok := t.inside(n)
	places := n.places()
	if !ok || places == nil {
		return nil, nil, 0, 0
	}
	neighbour := first - 1
	if first == 0 {
		neighbour = last + 1
	}
	seq, _ = enclosing(n.rule, min(places[first], places[neighbour]), max(places[last], places[neighbour]))
	from, to = partAt(seq, places[first]), partAt(seq, places[last])+1
	if other := partAt(seq, places[neighbour]); seq.Kind != syntax.Sequence || from < 0 || from >= to || from <= other && other < to {
		return nil, nil, 0, 0
	}
	return n, seq, from, to
}

// optionalEdit makes the parts optional that a trial filled in.
func (m *mender) optionalEdit(t *trial) *candidate {
	n, seq, from, to := t.run()
	if n == nil {
		return nil
	}
	parts, rest := seq.Items[from:to], slices.Delete(slices.Clone(seq.Items), from, to)
	at := syntax.Span{Start: parts[0].Span.Start, End: parts[len(parts)-1].Span.End}
	var c change
	switch text := n.rule.Module.File.Text(at); {
	case !m.editable(n.rule):
		c = m.variant(n.rule, seq, sequence(rest...))
	case len(parts) > 1:
		c = change{at, "(" + text + ")?"}
	case parts[0].Kind == syntax.Plus:
		c = change{at, strings.TrimSuffix(text, "+") + "*"}
	default:
		c = change{at, text + "?"}
	}
	e := newCandidate(c, "make "+spell(parts...)+" optional in "+m.name(n.rule.LHS), 0.5)
	if e == nil {
		return nil
	}
	left := 0
	for i := range t.nodes {
		if leaf := &t.nodes[i]; leaf.rule == nil && (leaf.end <= t.piece.start || leaf.start >= t.piece.end) {
			left++
		}
	}
	needed := slices.DeleteFunc(rest, func(p syntax.Pattern) bool { return p.IsOptional() || p.IsNegation() || p.Kind == syntax.Touch })
	if left < 2 || len(needed) < 2 && m.g.Settings.Search && n.span == t.nodes[0].span {
		e.distrust("what is left is a single part")
	} else if m.isBesideFreeText(t, n) {
		e.distrust("free text would take what stands there now")
	} else if len(parts) == 1 && parts[0].Kind == syntax.Literal {
		e.odds, e.backed = 2, true
	}
	return e
}

// isBesideFreeText reports whether the leaf before or after a trial's piece, under a node and past any signs, can be any token.
func (m *mender) isBesideFreeText(t *trial, under *node) bool {
	var before, after *node
	for i := range t.nodes {
		switch leaf := &t.nodes[i]; {
		case leaf.rule != nil || !under.holds(leaf.span) || m.isLiteral(leaf.symbol) && isSign(m.g.Symbols[leaf.symbol].Name):
		case leaf.end <= t.piece.start:
			before = leaf
		case leaf.start >= t.piece.end && after == nil:
			after = leaf
		}
	}
	return slices.ContainsFunc([]*node{before, after}, func(leaf *node) bool { return leaf != nil && m.isWildcard(leaf.symbol) })
}

// swapEdit adds a line with the two parts that a trial swapped in the other order.
func (m *mender) swapEdit(t *trial) *candidate {
	n := t.lowest(func(n *node) bool { return n.start <= t.piece.start && t.piece.end <= n.end })
	if n == nil {
		return nil
	}
	first, last, ok := t.inside(n)
	places := n.places()
	if !ok || last != first+1 || places == nil {
		return nil
	}
	seq, _ := enclosing(n.rule, places[first], places[last])
	i, j := partAt(seq, places[first]), partAt(seq, places[last])
	if seq.Kind != syntax.Sequence || i < 0 || i >= j {
		return nil
	}
	items := slices.Clone(seq.Items)
	items[i], items[j] = items[j], items[i]
	e := newCandidate(m.variant(n.rule, seq, sequence(items...)), "add the order "+spell(items[i:j+1]...)+" to "+m.name(n.rule.LHS), 2)
	if e != nil {
		e.swaps = true
		e.backed = !m.g.Settings.Search // In running text, two parts can be neighbours by chance.
	}
	return e
}

// decimalEdit lets a decimal stand where a trial's integer does.
func (m *mender) decimalEdit(t *trial) *candidate {
	leaf := t.leaf()
	if leaf == nil || m.g.Spell(leaf.symbol) != "[Integer]" || leaf.parent.places() == nil || !m.editable(leaf.parent.rule) {
		return nil
	}
	rule := leaf.parent.rule
	part, _ := leaf.part()
	decimal := syntax.Pattern{Kind: syntax.Name, Text: "Decimal", Label: part.Label}
	if part.Label == "" && strings.Contains(rule.Syntax.Clauses(), "Integer") {
		decimal.Label = "Integer"
	}
	e := newCandidate(change{part.Span, decimal.String()}, "read [Integer] as [Decimal] in "+m.name(rule.LHS), 2)
	e.backed = true
	return e
}

// shapeEdit adds the row's own shape to the root: the parts that the grammar knows, and the tokens between them.
func (m *mender) shapeEdit() *candidate {
	s, rules := m.s, m.g.RulesOf.Of(m.g.Root)
	if len(m.units) == 0 || len(m.units) > maxShape || len(rules) == 0 || m.g.Settings.HTML || s.Start(m.ctx, m.text, m.limits(m.now, rowSteps)) != nil {
		return nil
	}
	parts, _, err := whynot.Partial(s, 0)
	if err != nil {
		return nil
	}
	var items []syntax.Pattern
	needs, words := "", 0
	for i := 0; i < len(m.units); i++ {
		item := m.unitPattern(i)
		for _, part := range parts {
			start, end := s.Bytes(part, 0)
			symbol := s.Forest.Symbol(part)
			if last := m.unitAt(end - 1); int(start) == m.units[i].start && int(end) == m.units[last].end && (part < 0 && m.described[symbol] != "" || m.nameOf[symbol] != "") {
				item, i = syntax.Pattern{Kind: syntax.Name, Text: strings.Trim(m.name(symbol), "[]")}, last
				break
			}
		}
		items = append(items, item)
		if item.Kind == syntax.Literal {
			needs = item.Text
			if !isSign(needs) {
				words++
			}
		}
	}
	if words > 1 || len(items) < 2 || m.g.Settings.Search && (words > 0 || len(items) < 3) {
		return nil
	}
	last := &m.g.Rules[rules[len(rules)-1]]
	e := newCandidate(m.newLine(last, sequence(items...), ""), "add the sequence "+spell(items...)+" to "+m.name(m.g.Root), 0.4)
	if e == nil {
		return nil
	}
	e.names = true
	e.need(needs)
	hasValue := func(id int32) bool { // its own, or that of its only child
		return m.g.Rules[id].Value != nil || m.g.HasValues && m.g.Rules[id].Syntax.Pattern.Kind == syntax.Name
	}
	if slices.ContainsFunc(rules, hasValue) {
		e.distrust("its line needs a value")
	} else if m.g.CapturesLabels {
		e.distrust("its parts need labels")
	} else if m.g.Settings.Search {
		e.distrust("only these rows' shape speaks for it")
	}
	return e
}
