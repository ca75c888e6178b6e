// Package impact compares two grammars, and tells which texts they may parse differently.
//
// It pairs their rules, and then the parts of the rules that differ. What is left over are
// the ways through a rule that only one grammar has. Each needs some words, signs or
// digits. In a text that has none of these the two grammars build the same forest, under
// any locale, and so give the same result. Only the work that they take may differ.
// An expression that was rewritten matters only in the texts that ran it.
//
// Wherever it is unsure, it says that every text may differ.
package impact

import (
	"reflect"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Impact is how an edited grammar differs from an earlier one. Lines are those of the main file.
type Impact struct {
	// A text's result can differ only if it has failed, or meets Need, or both meets NeedToRun and
	// has run one of the expressions that were rewritten. Those are given by their marks.
	Need, NeedToRun *Need
	Rewritten       []uint64

	Lines map[int]int // where each earlier line is now, if its rules are still on a line of their own
	Moved bool        // some rule has another line or file, which messages would show
}

// Of compares two grammars.
func Of(before, after *load.Grammar) Impact {
	if before.HasPlugIns() || after.HasPlugIns() { // two functions cannot be compared
		return Impact{Need: Always}
	}
	return compare(before.Parser.Grammar(), after.Parser.Grammar(), map[[2]*grammar.Grammar]bool{})
}

// comparison gathers an Impact.
type comparison struct {
	Impact
	before, after *side
	needs, toRun  []*Need
	lines         [][2]int
}

// compare compares two main grammars, or two that serve as annotators. seen holds the pairs that it has met.
func compare(before, after *grammar.Grammar, seen map[[2]*grammar.Grammar]bool) Impact {
	c := &comparison{before: newSide(before), after: newSide(after)}
	seen[[2]*grammar.Grammar{before, after}] = true
	if !c.sameSettings() || !c.compareAnnotators(seen) {
		return Impact{Need: Always}
	}
	c.compareRules()
	c.compareCaptures()
	c.mapLines()
	c.Need, c.NeedToRun = anyOf(c.needs...), anyOf(c.toRun...)
	return c.Impact
}

// sameSettings reports whether both grammars start from one name, and see the same tokens and comments in every text.
func (c *comparison) sameSettings() bool {
	before, after := c.before.Settings, c.after.Settings
	before.InputStated, after.InputStated = false, false
	if !reflect.DeepEqual(before, after) || c.before.hashSymbol(c.before.Root) != c.after.hashSymbol(c.after.Root) {
		return false
	}
	if len(before.Skip) == 0 && before.Tokenizer != "nlp" && before.Tokenizer != "combined" {
		return true
	}
	// These tokenizers learn from the literals, and any terminal can hide the start of a comment.
	return slices.Equal(c.before.hashTerminals(), c.after.hashTerminals())
}

func (s *side) hashTerminals() []uint64 {
	return slices.Sorted(slices.Values(hashes(s.Terminals, func(t lattice.Terminal) uint64 {
		source := t.Source
		if t.Source = nil; source == nil {
			return hash(t)
		}
		return s.hashAnnotator(source)
	})))
}

// compareAnnotators compares the grammars that serve as annotators. Each runs on every text, and can make
// it fail, whether or not a rule takes what it finds. So it reports whether both sides have the same ones.
func (c *comparison) compareAnnotators(seen map[[2]*grammar.Grammar]bool) bool {
	before, after := c.before.nested(), c.after.nested()
	for name, old := range before {
		if after[name] == nil {
			return false
		}
		if !seen[[2]*grammar.Grammar{old, after[name]}] {
			inner := compare(old, after[name], seen)
			need := anyOf(inner.Need, inner.NeedToRun)
			if need != nil && c.before.Settings.HTML { // it reads the visible text
				return false
			}
			c.needs, c.Moved = append(c.needs, need), c.Moved || inner.Moved
		}
	}
	return len(before) == len(after) && !c.before.hidesNested() && !c.after.hidesNested()
}

func (s *side) nested() map[string]*grammar.Grammar {
	found := map[string]*grammar.Grammar{}
	for _, t := range s.Terminals {
		for _, part := range annotate.Parts(t.Source) {
			if inner, ok := part.(*session.Annotator); ok {
				found[inner.Parser.Grammar().Main.Name] = inner.Parser.Grammar()
			}
		}
	}
	return found
}

// hidesNested reports whether an annotator may be a private grammar, which looks like any other.
func (s *side) hidesNested() bool { return s.HasPrivate && s.HasNested }

// compareRules keeps the rules' order, since that breaks ties.
func (c *comparison) compareRules() {
	whole := func(r *rule) uint64 { return mix(r.head, r.pattern, r.expressions) }
	head := func(r *rule) uint64 { return r.head }
	pairUp := func(before, after []*rule, by func(*rule) uint64, rest func(before, after []*rule)) {
		align(hashes(before, by), hashes(after, by),
			func(i, j int) { c.compareRule(before[i], after[j]) },
			func(a, b span) { rest(of(before, a), of(after, b)) })
	}
	pairUp(c.before.rules, c.after.rules, whole, func(before, after []*rule) {
		pairUp(before, after, head, func(before, after []*rule) {
			c.addUnpaired(c.before, c.after, before)
			c.addUnpaired(c.after, c.before, after)
		})
	})
}

// addUnpaired adds the rules that only one side has. Those of a name that the other side does not
// use count through the rule that uses it, unless their validators could fail on the way.
func (c *comparison) addUnpaired(own, other *side, rules []*rule) {
	for _, r := range rules {
		if other.reached[own.hashSymbol(r.LHS)] || len(r.Syntax.Ifs) > 0 {
			c.needs = append(c.needs, own.may(r, &r.Syntax.Pattern))
		}
	}
}

// compareRule compares two rules that have the same head.
func (c *comparison) compareRule(before, after *rule) {
	lines, main := [2]int{before.Line(), after.Line()}, before.Module == c.before.Main
	c.Moved = c.Moved || lines[0] != lines[1] || before.Module.Name != after.Module.Name
	if main {
		c.lines = append(c.lines, lines)
	}
	if before.pattern != after.pattern {
		c.needs = append(c.needs, rulePair{c, before, after}.differ(&before.Syntax.Pattern, &after.Syntax.Pattern))
	}
	if before.expressions != after.expressions {
		c.compareExpressions(before, after)
	}
}

// compareExpressions relies on this: a parse that never ran an expression goes the same way with another in its place.
// Constants and bare names leave no mark, and neither does a value that a rule lacks.
func (c *comparison) compareExpressions(before, after *rule) {
	old, next := expressionsOf(before), expressionsOf(after)
	marked := len(old) == len(next)
	for i := 0; marked && i < len(old); i++ {
		if hashExpression(before, old[i]) != hashExpression(after, next[i]) {
			marked, c.Rewritten = old[i].CanFail(), append(c.Rewritten, old[i].Mark)
		}
	}
	if matches := c.before.may(before, &before.Syntax.Pattern); marked {
		c.toRun = append(c.toRun, matches)
	} else {
		c.needs = append(c.needs, matches)
	}
}

// mapLines leaves out the lines that were split or joined, as those of NLTK's notation can be.
func (c *comparison) mapLines() {
	c.Lines = make(map[int]int, len(c.lines))
	for _, pair := range c.lines {
		c.Lines[pair[0]] = pair[1]
	}
	for i := 1; i < len(c.lines); i++ {
		if a, b := c.lines[i-1], c.lines[i]; (a[0] == b[0]) != (a[1] == b[1]) {
			delete(c.Lines, a[0])
			delete(c.Lines, b[0])
		}
	}
}

func (c *comparison) compareCaptures() {
	before, after := c.before.Captures, c.after.Captures
	var gone, added []grammar.Capture
	align(hashes(before, c.before.hashCapture), hashes(after, c.after.hashCapture), func(_, _ int) {}, func(a, b span) {
		gone, added = append(gone, of(before, a)...), append(added, of(after, b)...)
	})
	if len(gone)+len(added) > 0 {
		c.needs = append(c.needs, c.before.mayCapture(gone), c.after.mayCapture(added))
	}
}

// mayCapture returns what a text needs to have one of some captures: that a rule matches which has its name or label.
func (s *side) mayCapture(captures []grammar.Capture) *Need {
	names := map[string]bool{}
	for _, capture := range captures {
		if capture.Symbol == grammar.None {
			names[grammar.Variable(capture.Label, "")] = true
		} else {
			names[grammar.Variable("", s.Symbols[capture.Symbol].Name)] = true
		}
	}
	var ways []*Need
	for _, r := range s.rules {
		has := r.LHS == s.Root && names[grammar.Variable("", s.Symbols[s.Root].Name)] || slices.ContainsFunc(r.Slots, func(slot grammar.Slot) bool { return names[slot.Name] })
		r.Syntax.Pattern.Walk(func(p *syntax.Pattern) { has = has || p.Kind == syntax.Name && names[grammar.Variable("", p.Text)] })
		if has {
			ways = append(ways, s.may(r, &r.Syntax.Pattern))
		}
	}
	return anyOf(ways...)
}
