package edit

// The quick fixes that rewrite rules. Each is offered only where the rules
// match the same texts, with the same values, afterwards.

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// ownRules returns the rules of a non-terminal, or nil unless all are sound and this grammar's own.
func (d *compiled) ownRules(symbol int32) []*syntax.Rule {
	var rules []*syntax.Rule
	for _, r := range d.rules[symbol] {
		if r.Module != d.grammar.Main || r.Syntax.Broken || r.Syntax.Extend {
			return nil
		}
		rules = append(rules, r.Syntax)
	}
	return rules
}

// replaceRules puts new rules where the first old one stands.
func (d *Document) replaceRules(old []*syntax.Rule, rules ...syntax.Rule) []replacement {
	lines := make([]string, len(rules))
	for i, r := range rules {
		r.Continued = false
		lines[i] = r.String()
	}
	edits := []replacement{{old[0].Span, strings.Join(lines, "\n")}}
	for _, r := range old[1:] {
		edits = append(edits, d.removal(r.Span))
	}
	return edits
}

// turnRecursion rewrites a name that ends in itself. With clauses it would take
// knowing that their sums and tests come out the same in the other order.
func (d *compiled) turnRecursion(at syntax.Span) []remedy {
	i := slices.IndexFunc(d.file.Rules, func(r syntax.Rule) bool { return r.Span == at })
	if i < 0 || d.file.Rules[i].Extend {
		return nil
	}
	rule := d.file.Rules[i]
	rules := d.ownRules(d.thingNamed(rule.Name.Text).symbol)
	steps, ends := splitRecursion(rules, rule.Name.Text)
	if steps == nil || ends == nil {
		return nil
	}
	title := "Make [" + rule.Name.Text + "] left-recursive"
	self, last := alternative{{Kind: syntax.Name, Text: rule.Name.Text}}, alternative{choiceOf(ends)}
	if len(ends) == 1 {
		last = ends[0]
	}
	if slices.ContainsFunc(steps, func(step alternative) bool { return !step.hasPrefix(last) }) {
		// step* last
		title = "Write [" + rule.Name.Text + "] as a repetition"
		rule.Pattern = slices.Concat(alternative{{Kind: syntax.Star, Items: []syntax.Pattern{choiceOf(steps)}}}, last).pattern()
	} else {
		// (last rest)* last is last (rest last)*
		for i, step := range steps {
			steps[i] = slices.Concat(self, step[len(last):], last)
		}
		rule.Pattern = choiceOf(append(steps, ends...))
	}
	return []remedy{{title, d.replaceRules(rules, rule)}}
}

// splitRecursion returns what comes before the name in the alternatives that end
// in it, and the other alternatives. It returns nil for rules of any other form.
func splitRecursion(rules []*syntax.Rule, name string) (steps, ends []alternative) {
	var todo []alternative
	for _, r := range rules {
		if r.Clauses() != "" {
			return nil, nil
		}
		todo = append(todo, alternativesOf(r.Pattern)...)
	}
	for i := 0; i < len(todo); i++ {
		a := todo[i]
		if !usesName(a.pattern(), name) {
			ends = append(ends, a)
			continue
		}
		switch head, tail := a[:len(a)-1], a[len(a)-1]; {
		case usesName(head.pattern(), name):
			return nil, nil
		case tail.Kind == syntax.Name && tail.Label == "" && len(head) > 0:
			steps = append(steps, head)
		case tail.Kind == syntax.Optional:
			todo = append(todo, slices.Concat(head, tail.Items), head)
		case tail.Kind == syntax.Sequence || tail.Kind == syntax.Choice:
			for _, rest := range alternativesOf(tail) {
				todo = append(todo, slices.Concat(head, rest))
			}
		default:
			return nil, nil
		}
	}
	return steps, ends
}

// dropNoise takes the noise from the ends of the root's rules, and searches instead.
func (d *compiled) dropNoise() []remedy {
	old := d.ownRules(d.grammar.Root)
	var rules []syntax.Rule
	var noise []syntax.Pattern
	seen := map[string]bool{}
	for _, r := range old {
		var kept []alternative
		for _, a := range alternativesOf(r.Pattern) {
			rest, ends := d.trimNoise(a)
			noise = append(noise, ends...)
			if key := rest.pattern().String() + "\n" + r.Clauses(); len(rest) > 0 && !seen[key] {
				seen[key], kept = true, append(kept, rest)
			}
		}
		rule := *r
		rule.Pattern = choiceOf(kept)
		before, after := d.scopeOf(r), newScope(&rule)
		for variable := range before.reads {
			if after.children[variable] == nil && before.children[variable] != nil {
				return nil
			}
		}
		if kept != nil {
			rules = append(rules, rule)
		}
	}
	if rules == nil {
		return nil
	}
	edits := slices.Concat(d.setting("mode", "search"), d.replaceRules(old, rules...), d.removeUnused(noise, old, rules))
	return []remedy{{"Use @mode search in place of the noise rules", edits}}
}

func (d *compiled) trimNoise(a alternative) (rest alternative, noise []syntax.Pattern) {
	for len(a) > 0 && d.grammar.IsNoise(&a[0]) {
		noise, a = append(noise, a[0]), a[1:]
	}
	for len(a) > 0 && d.grammar.IsNoise(&a[len(a)-1]) {
		noise, a = append(noise, a[len(a)-1]), a[:len(a)-1]
	}
	return a, noise
}

// removeUnused removes the rules of the names in some patterns, where nothing
// else mentions them once the old rules have given way to the new.
func (d *compiled) removeUnused(patterns alternative, old []*syntax.Rule, rules []syntax.Rule) []replacement {
	var edits []replacement
	tried := map[string]bool{}
	for _, child := range children(&syntax.Rule{Pattern: patterns.pattern()}) {
		t := d.thingNamed(child.Text)
		if tried[child.Text] || t.kind != nonterminal || t.symbol == d.grammar.Root {
			continue
		}
		tried[child.Text] = true
		own := d.ownRules(t.symbol)
		if slices.ContainsFunc(rules, func(r syntax.Rule) bool { return usesName(r.Pattern, child.Text) }) ||
			slices.ContainsFunc(d.mentionsOf(t), func(m mention) bool { return !slices.Contains(own, m.rule) && !slices.Contains(old, m.rule) }) {
			continue
		}
		for _, r := range own {
			edits = append(edits, d.removal(r.Span))
		}
	}
	return edits
}
