package regex

import (
	"cmp"
	"fmt"
	resyntax "regexp/syntax"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxUnrolled = 16      // rounds of a count that each need their own guard
	maxGuards   = 8       // on one line, whose automaton has a state for each way in which they can hold
	maxWritten  = 1 << 22 // nodes and bytes of guards
	maxBehind   = 63      // characters: a validator sees one more, for ^ and \b
)

// writer turns nodes into patterns and rules.
type writer struct {
	rules         []rule
	byText        map[[2]string]string // the name of a rule, by the name wanted and its text
	taken, groups map[string]bool      // the names of rules, and of groups
	numbers       map[string]int       // how many have been added to each name
	written       int
	obstacle      *obstacle // the first
}

type rule struct {
	name, group string // group is "" unless the rule stands for one
	pattern     syntax.Pattern
	condition   string
	at          syntax.Span
}

// obstacle is a part of an expression that rules cannot stand for.
type obstacle struct {
	at      syntax.Span
	message string // its verb quotes the part
}

// rest is what must match after a node, up to the end of the expression.
type rest struct {
	items []*node
	then  *rest
}

func (r *rest) after(items ...*node) *rest { return &rest{items, r} }

func (w *writer) refuse(n *node, message string) syntax.Pattern {
	w.obstacle = cmp.Or(w.obstacle, &obstacle{n.at, message})
	return syntax.Pattern{}
}

func (w *writer) pattern(n *node, k *rest) syntax.Pattern {
	w.written++
	switch {
	case w.obstacle != nil:
		return syntax.Pattern{}
	case w.written > maxWritten:
		return w.refuse(n, tooLarge)
	case n.op == opChar:
		return terminal(n)
	case n.op == opSequence:
		return w.sequence(n, k)
	case n.op == opChoice:
		return w.choice(n, k)
	case n.op == opRepeat:
		return w.repeat(n, k)
	case n.op == opGroup:
		return w.define(rule{name: n.name, group: n.name, pattern: w.pattern(n.items[0], k), at: n.at})
	case n.op == opBoundary:
		word, name, test := n.items[0].spelling, "Boundary", "!="
		if n.negated {
			name, test = "NoBoundary", "=="
		}
		return w.define(rule{name: name, condition: fmt.Sprintf("(before matches `%s$`) %s (after matches `^%[1]s`)", word, test), at: n.at})
	case n.behind:
		return w.lookBehind(n)
	}
	return w.lookAhead(n)
}

// define returns a use of a rule. A name that is wanted for two different rules gets a number.
func (w *writer) define(r rule) syntax.Pattern {
	key := [2]string{r.name + " " + r.group, r.pattern.String() + r.condition}
	if w.byText[key] == "" {
		r.name = w.freeName(r.name, r.group != "")
		w.byText[key], w.rules = r.name, append(w.rules, r)
	}
	return syntax.Pattern{Kind: syntax.Name, Text: w.byText[key]}
}

// freeName leaves the name of a group to the first rule for it.
func (w *writer) freeName(base string, isGroup bool) string {
	name := base
	for w.taken[name] || w.groups[name] && (!isGroup || name != base) {
		w.numbers[base]++
		name = fmt.Sprint(base, "_", w.numbers[base]+1)
	}
	w.taken[name] = true
	return name
}

// terminal returns the pattern for characters that follow each other.
func terminal(chars ...*node) syntax.Pattern {
	switch first := chars[0]; {
	case first.folded:
		return syntax.Pattern{Kind: syntax.Regexp, Text: "(?i)" + spellings(chars)}
	case !first.literal:
		return syntax.Pattern{Kind: syntax.Regexp, Text: first.spelling}
	}
	var text []rune
	for _, c := range chars {
		text = append(text, c.set[0])
	}
	return syntax.Pattern{Kind: syntax.Literal, Text: string(text)}
}

func (w *writer) sequence(n *node, k *rest) syntax.Pattern {
	var parts []syntax.Pattern
	for items := n.items; len(items) > 0; {
		run := literalRun(items)
		if run > 0 {
			parts = append(parts, terminal(items[:run]...))
		} else {
			parts = append(parts, w.pattern(items[0], k.after(items[1:]...)))
		}
		items = items[max(run, 1):]
	}
	return w.inOrder(n, parts...)
}

// inOrder returns a sequence. If its guards are too many for a line, the parts that hold them become rules.
func (w *writer) inOrder(n *node, parts ...syntax.Pattern) syntax.Pattern {
	all := joined(syntax.Sequence, parts...)
	if all.Kind == syntax.Sequence && guardsIn(all) > maxGuards {
		for i, p := range all.Items {
			if !p.IsNegation() && guardsIn(p) > 0 {
				all.Items[i] = w.part(n, p)
			}
		}
	}
	return all
}

func (w *writer) part(n *node, p syntax.Pattern) syntax.Pattern {
	return w.define(rule{name: "Part", pattern: p, at: n.at})
}

func guardsIn(p syntax.Pattern) (n int) {
	p.Walk(func(p *syntax.Pattern) {
		if p.IsNegation() {
			n++
		}
	})
	return n
}

// joined returns a sequence or a choice, with no brackets that group nothing.
func joined(kind syntax.Kind, parts ...syntax.Pattern) syntax.Pattern {
	all := syntax.Pattern{Kind: kind}
	for _, p := range parts {
		if p.Kind == kind {
			all.Items = append(all.Items, p.Items...)
		} else {
			all.Items = append(all.Items, p)
		}
	}
	if len(all.Items) == 1 {
		return all.Items[0]
	}
	return all
}

func wrap(kind syntax.Kind, p syntax.Pattern) syntax.Pattern {
	return syntax.Pattern{Kind: kind, Items: []syntax.Pattern{p}}
}

func repeated(p syntax.Pattern, least, most int) syntax.Pattern {
	switch {
	case most == 0 || p.Kind == syntax.Sequence && len(p.Items) == 0:
		return syntax.Pattern{}
	case least == 1 && most == 1:
		return p
	case p.Repeats():
		p = wrap(syntax.Sequence, p) // so that (x+)? does not look lazy
	}
	p = wrap(repeatKind(least, most), p)
	if p.Kind == syntax.Repeat {
		p.Min, p.Max = int16(least), int16(most)
	}
	return p
}

func (w *writer) choice(n *node, k *rest) syntax.Pattern {
	var ways []syntax.Pattern
	for i, item := range n.items {
		var parts []syntax.Pattern
		for _, rival := range n.rivals[i] {
			parts = append(parts, w.unless(k.after(n.items[rival])))
		}
		ways = append(ways, w.inOrder(n, append(parts, w.pattern(item, k))...))
	}
	return joined(syntax.Choice, ways...)
}

// repeat writes a repeat. A greedy one may stop only where another round cannot lead to a match,
// and a lazy one may go round only where stopping cannot. Rounds are written one by one where
// a guard depends on how many are left.
func (w *writer) repeat(n *node, k *rest) syntax.Pattern {
	item, endless := n.items[0], n.max == syntax.Unbounded
	guardsInside := item.find(func(n *node) bool { return n.contested || len(n.rivals) > 0 }) != nil
	left := func(rounds int) *node {
		if endless {
			return n.times(max(n.min-rounds, 0), n.max)
		}
		return n.times(max(n.min-rounds, 0), n.max-rounds)
	}
	round := func() syntax.Pattern {
		p := w.pattern(item, k.after(left(1)))
		if guardsIn(p) > maxGuards {
			return w.part(n, p)
		}
		return p
	}
	lazyGuard, greedyGuard := nothing, nothing
	if n.contested && n.lazy {
		lazyGuard = func() syntax.Pattern { return w.unless(k) }
	} else if n.contested {
		greedyGuard = func() syntax.Pattern { return w.unless(k.after(n.times(1, n.max))) }
	}
	switch {
	case n.max == 0:
		return nothing()
	case !guardsInside && !n.contested:
		return repeated(round(), n.min, n.max)
	case endless && (!n.lazy || !n.contested) && (!guardsInside || n.min <= 1):
		return joined(syntax.Sequence, repeated(round(), n.min, n.max), greedyGuard())
	case !guardsInside && n.min > 0:
		return joined(syntax.Sequence, repeated(round(), n.min, n.min), w.repeat(left(n.min), k))
	case n.min == 0 && n.lazy && (endless || !guardsInside):
		return repeated(joined(syntax.Sequence, lazyGuard(), round()), 0, n.max)
	case max(n.min, n.max) > maxUnrolled:
		return w.refuse(n, "where %s stops depends on what follows, and its count is too large to write each round out")
	}
	more := w.inOrder(n, round(), w.repeat(left(1), k))
	switch {
	case n.min > 0:
		return more
	case n.contested && !n.lazy:
		return joined(syntax.Choice, more, greedyGuard())
	}
	return repeated(joined(syntax.Sequence, lazyGuard(), more), 0, 1)
}

func nothing() syntax.Pattern { return syntax.Pattern{} }

var anyToken = syntax.Pattern{Kind: syntax.Any}

// unless returns a guard that fails where k matches. At the end of the text it may hold
// all the same, since there all ways are empty, and so give one result.
func (w *writer) unless(k *rest) syntax.Pattern {
	var items []*node
	for ; k != nil && w.obstacle == nil; k = k.then {
		items = appendFlat(items, k.items...)
	}
	items = shortened(items)
	all := sequence(items...)
	text, lacks := all.spell(false)
	w.written += len(items) + len(text)
	switch {
	case w.written > maxWritten:
		return w.refuse(all, tooLarge)
	case len(items) == 0:
		return wrap(syntax.Not, anyToken)
	case lacks != nil && items[0].isAssertion() && len(items) > 1:
		return joined(syntax.Choice, w.pattern(items[0].opposite(), nil), w.unless(&rest{items: items[1:]}))
	case lacks != nil && items[0].isAssertion():
		return w.pattern(items[0].opposite(), nil)
	case lacks != nil && lacks.items[0].spelling == unicodeWord:
		return w.refuse(lacks, "%s with Unicode's letters cannot be carried over here, where it decides how an earlier part matches; if ASCII will do, start with (?a)")
	case lacks != nil:
		return w.refuse(lacks, "the look-around %s cannot be carried over here, where it decides how an earlier part matches; test before or after in an @if instead")
	case literalRun(items) == len(items), len(items) == 1 && items[0].op == opChar:
		return wrap(syntax.Not, terminal(items...))
	}
	// A terminal is never empty, so an empty match is seen by the character after it.
	if _, most := all.lengths(); most == 0 || all.emptyIf(func(n *node) bool { return !n.isEdge(false) }) {
		text = "(?:" + text + ")(?s:.)?"
	}
	if _, err := resyntax.Parse(text, resyntax.Perl); err != nil {
		return w.refuse(items[0], tooLarge)
	}
	return wrap(syntax.Not, syntax.Pattern{Kind: syntax.Regexp, Text: text})
}

// appendFlat appends nodes, without their groups and the repeats that are spent.
func appendFlat(flat []*node, items ...*node) []*node {
	for _, n := range items {
		switch {
		case n.op == opRepeat && n.max == 0:
		case n.op == opSequence, n.op == opGroup, n.op == opRepeat && n.min == 1 && n.max == 1:
			flat = appendFlat(flat, n.items...)
		default:
			flat = append(flat, n)
		}
	}
	return flat
}

// shortened rewrites the end of a sequence for when it matters only whether it matches, and not how far.
func shortened(items []*node) []*node {
	for len(items) > 0 {
		n, others := items[len(items)-1], items[:len(items)-1]
		switch {
		case n.neverFails():
			items = others
		case n.op == opRepeat && n.min != n.max:
			items = appendFlat(others, n.times(n.min, n.min))
		case n.op != opLook || n.behind || n.spelling != "":
			return items
		case !n.negated:
			items = appendFlat(others, n.items[0])
		case n.looksAtChar():
			return append(others, &node{op: opChoice, items: []*node{n.items[0].complement(), anchor(false)}})
		default:
			return items
		}
	}
	return nil
}

func (w *writer) lookAhead(n *node) syntax.Pattern {
	sought := n.items[0]
	if n.isEdge(false) {
		return wrap(syntax.Not, anyToken)
	}
	emptyAtEnd := func(unknown bool) bool {
		return sought.emptyIf(func(n *node) bool {
			if n.op == opLook && !n.behind && !n.items[0].mayBeEmpty() {
				return n.negated
			}
			return unknown
		})
	}
	guard, atEnd := w.unless(&rest{items: n.items}), emptyAtEnd(true)
	switch {
	case atEnd != emptyAtEnd(false), (atEnd || !n.negated) && (guard.Kind != syntax.Not || guard.Items[0].Kind <= syntax.Name), !atEnd && guard.Kind == syntax.Name:
		return w.refuse(n, "the look-ahead %s cannot be carried over with the assertions inside it; test after in an @if instead")
	case n.negated && atEnd:
		return joined(syntax.Sequence, guard, wrap(syntax.Not, wrap(syntax.Not, anyToken)))
	case n.negated:
		return guard
	case atEnd:
		return wrap(syntax.Not, joined(syntax.Sequence, guard, anyToken))
	}
	return wrap(syntax.Not, guard)
}

// lookBehind writes <!x where x has one length, since a terminal is known only by its longest match. Otherwise it writes a validator.
func (w *writer) lookBehind(n *node) syntax.Pattern {
	sought := n.items[0]
	text, lacks := sought.spell(false)
	least, most := sought.lengths()
	switch items := appendFlat(nil, sought); {
	case n.isEdge(true):
		return wrap(syntax.NotAfter, anyToken)
	case n.negated && len(items) > 0 && (literalRun(items) == len(items) || sought.op == opChar):
		return wrap(syntax.NotAfter, terminal(items...))
	case n.negated && lacks == nil && least == most && least > 0 && most < endless:
		return wrap(syntax.NotAfter, syntax.Pattern{Kind: syntax.Regexp, Text: text})
	case most > maxBehind:
		return w.refuse(n, fmt.Sprintf("the look-behind %%s cannot be carried over, since it can span over %d characters; give its repeats a bound", maxBehind))
	case lacks != nil || sought.find(func(n *node) bool { return n.isAssertion() && !n.behind }) != nil:
		return w.refuse(n, "the look-behind %s cannot be carried over with the assertions inside it; test before in an @if instead")
	}
	text, _ = sequence(sought, anchor(false)).spell(false)
	if n.negated {
		return w.define(rule{name: "NotAfter", condition: "not (before matches `" + text + "`)", at: n.at})
	}
	return w.define(rule{name: "After", condition: "before matches `" + text + "`", at: n.at})
}

// maxLine is the width past which a rule's alternatives go on several lines.
const maxLine = 90

// String returns the rule as .esp.
func (r rule) String() string {
	var b strings.Builder
	b.WriteString("[" + r.name + "] =")
	ways, width := []syntax.Pattern{r.pattern}, 0
	if r.pattern.Kind == syntax.Choice {
		ways = r.pattern.Items
	}
	crowded := guardsIn(r.pattern) > maxGuards
	for i, way := range ways {
		text := way.Quoted()
		if i > 0 && (crowded || width+len(text) > maxLine) {
			b.WriteByte('\n')
			width = 0
		}
		if i > 0 {
			b.WriteString(" |")
		}
		b.WriteString(" " + text)
		width += len(text) + len(" | ")
	}
	if r.condition != "" {
		b.WriteString(" @if(" + r.condition + ")")
	}
	return b.String()
}

// sortRules puts the groups in the order of the expression, and the other rules after them.
func (w *writer) sortRules() {
	slices.SortStableFunc(w.rules, func(a, b rule) int {
		return cmp.Or(min(len(b.group), 1)-min(len(a.group), 1), a.at.Start-b.at.Start)
	})
}
