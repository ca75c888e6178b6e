package grammar

import (
	"cmp"
	"slices"
	"sort"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// Pattern is a rule's operators as a Thompson automaton, which knows what the
// deterministic one forgets: which way through the line is the earlier, and so
// which label each child has.
type Pattern struct {
	Steps []Step // Steps[End] accepts
	Start int32

	bySymbol bool      // a child's symbol alone tells its slot
	dots     [][]int32 // by state of the rule: the steps that may come next

	sorted sync.Once
	order  []int32 // the steps, by their symbols and then in order; see StepsOn
}

// StepsOn returns the steps that consume a symbol, in ascending order.
func (p *Pattern) StepsOn(symbol int32) []int32 {
	p.sorted.Do(func() {
		for i := range p.Steps {
			if p.Steps[i].Symbol != None {
				p.order = append(p.order, int32(i))
			}
		}
		slices.SortStableFunc(p.order, func(a, b int32) int { return cmp.Compare(p.Steps[a].Symbol, p.Steps[b].Symbol) })
	})
	first := func(symbol int32) int {
		return sort.Search(len(p.order), func(i int) bool { return p.Steps[p.order[i]].Symbol >= symbol })
	}
	return p.order[first(symbol):first(symbol+1)]
}

// End is the accepting step of every Pattern.
const End = 0

// Step consumes Symbol and goes on to Next. Without a symbol it is a fork, which
// prefers Next to Else.
type Step struct {
	Symbol     int32
	Next, Else int32
	Slot       int32
	Guard      bool  // Symbol is one, and so consumes nothing
	edge       edge  // of the labelled group in Slot, on a fork whose ways are one
	at         int32 // byte in the source
}

// eachGuard visits a rule's guards. One that decides only which way is taken, and so which labels, is in no move.
func (r *Rule) eachGuard(visit func(symbol int32)) {
	if r.Pattern == nil {
		return
	}
	for _, s := range r.Pattern.Steps {
		if s.Guard {
			visit(s.Symbol)
		}
	}
}

// edge is an end of a labelled group.
type edge uint8

const (
	opens edge = 1 + iota
	closes
)

// patternCompiler holds the scratch memory of compilePattern.
type patternCompiler struct {
	determinizer
	steps  []Step
	rule   *Rule
	named  bool
	look   *inliner // set while the steps are those of a Lookaround
	copied int      // steps that counts and look-arounds have made, in all lines
}

// hugeLine is the length in bytes from which a line's steps are allocated once, and never copied.
const hugeLine = 64 << 10

func (c *compiler) compilePattern(rule *Rule) {
	pc := &c.patterns
	pc.rule, pc.named = rule, needsSlots(rule.Syntax)
	span := rule.Syntax.Pattern.Span
	huge := span.End-span.Start > hugeLine
	if huge {
		parts := 0
		rule.Syntax.Pattern.Walk(func(*syntax.Pattern) { parts++ })
		pc.steps = make([]Step, 0, 2*parts)
	}
	pc.steps = append(pc.steps[:0], Step{Symbol: None, Slot: None, at: int32(span.End)})
	if pc.named {
		c.slots.start(rule)
	}
	p := &Pattern{}
	if rule.Syntax.Broken {
		// It stands for any text, so that the fault causes no others.
		c.mention(rule.Module, &rule.Syntax.Pattern)
		p.Start = c.steps(&syntax.Pattern{Kind: syntax.Any}, End)
	} else {
		p.Start = c.steps(&rule.Syntax.Pattern, End)
	}
	if huge {
		p.Steps, pc.steps = pc.steps, nil
	} else {
		p.Steps = slices.Clone(pc.steps)
	}
	p.bySymbol = pc.named && slotsFollowSymbols(p.Steps)
	rule.Pattern = p
	switch {
	case pc.determinize(c.Grammar, p):
	case pc.limit < maxDeterminizing:
		c.errorf(rule.Module, rule.Syntax.Pattern.Span, "limit",
			"the operators of this line and those before it can combine in too many ways (over %d automaton steps in all); give parts of them names of their own", maxDeterminizingAll)
	default:
		c.errorf(rule.Module, rule.Syntax.Pattern.Span, "limit",
			"this line's operators can combine in too many ways (over %d automaton steps); give a part of it a name of its own", maxDeterminizing)
	}
}

// mention reports the undefined names in the readable part of a broken rule.
func (c *compiler) mention(m *Module, p *syntax.Pattern) {
	if p.Kind == syntax.Name && p.Text != "" {
		c.resolve(m, p.Text, p.Span)
	}
	for i := range p.Items {
		c.mention(m, &p.Items[i])
	}
}

func (pc *patternCompiler) add(s Step) int32 {
	pc.steps = append(pc.steps, s)
	return int32(len(pc.steps) - 1)
}

func (pc *patternCompiler) fork(next, otherwise int32) int32 {
	return pc.add(Step{Symbol: None, Next: next, Else: otherwise, Slot: None})
}

// steps adds the steps of p, to be followed by next, and returns the first.
// It recurses on the pattern's nesting, which the reader limits.
func (c *compiler) steps(p *syntax.Pattern, next int32) int32 {
	pc := &c.patterns
	switch p.Kind {
	case syntax.Sequence:
		for i := len(p.Items) - 1; i >= 0; i-- {
			next = c.steps(&p.Items[i], next)
		}
		return next
	case syntax.Choice:
		first := pc.fork(None, None)
		for i, fork := 0, first; ; i++ {
			choice := c.steps(&p.Items[i], next)
			pc.steps[fork].Next, pc.steps[fork].Else = choice, choice
			if i == len(p.Items)-1 {
				return first
			}
			rest := pc.fork(None, None)
			pc.steps[fork].Else, fork = rest, rest
		}
	case syntax.Optional:
		return pc.fork(c.steps(&p.Items[0], next), next)
	case syntax.Repeat:
		return c.repeatSteps(p, next)
	case syntax.Labelled:
		return c.labelledSteps(p, next)
	case syntax.Not:
		if pc.look != nil {
			return c.noneOf(p, &p.Items[0], next)
		}
	case syntax.Star, syntax.Plus:
		if pc.look != nil {
			return pc.look.refuse("%s can be of any length", p.String())
		}
		loop := pc.fork(None, next)
		body := c.steps(&p.Items[0], loop)
		pc.steps[loop].Next = body
		if p.Kind == syntax.Star {
			return pc.fork(body, next)
		}
		return body
	}
	return c.leafStep(p, next)
}

func (c *compiler) leafStep(p *syntax.Pattern, next int32) int32 {
	pc := &c.patterns
	symbol := c.leaf(pc.rule.Module, p)
	s := c.Symbols[symbol]
	switch {
	case pc.look != nil && (s.Kind == Nonterminal || s.Free || s.Kind >= Ahead):
		return c.inline(p, symbol, next)
	case s.Free:
		next = pc.moreText(c.MoreText, p, next)
	}
	step := Step{Symbol: symbol, Next: next, Slot: None, Guard: s.IsGuard(), at: int32(p.Span.Start)}
	if pc.named && !step.Guard {
		step.Slot = c.slots.slotFor(p, symbol)
	}
	first := pc.add(step)
	if s.Kind != AtBreak || s.Opposite || !c.Settings.HTML {
		return first
	}
	// Only [Break] steps over a block's edge; once it has, the guard holds for any that follow.
	step.Symbol, step.Guard = c.textTerminal(terminalKey{kind: lattice.Crossing}, ""), false
	return pc.fork(first, pc.add(step))
}

// labelledSteps adds a group between two steps that mark its edges. One that is always a single
// fragment, whose value is its text, needs none: the label is that child's.
func (c *compiler) labelledSteps(p *syntax.Pattern, next int32) int32 {
	pc := &c.patterns
	if !pc.named {
		return c.steps(&p.Items[0], next)
	}
	if isOneFragment(&p.Items[0]) {
		slot, from := c.slots.addSlot(p.Label, ""), len(pc.steps)
		first := c.steps(&p.Items[0], next)
		for i := from; i < len(pc.steps); i++ {
			if step := &pc.steps[i]; step.Symbol != None {
				step.Slot = c.slots.fill(slot, step.Symbol)
			}
		}
		return first
	}
	slot := c.slots.partSlot(p.Label)
	last := pc.add(Step{Symbol: None, Next: next, Else: next, Slot: slot, edge: closes})
	first := c.steps(&p.Items[0], last)
	return pc.add(Step{Symbol: None, Next: first, Else: first, Slot: slot, edge: opens})
}

func isOneFragment(p *syntax.Pattern) bool {
	const mostAlternatives = 64 // A slot lists its symbols.
	isLeaf := func(p syntax.Pattern) bool {
		return p.Kind == syntax.Literal || p.Kind == syntax.Any || p.Kind == syntax.Regexp && GroupNames(&p) == nil
	}
	if p.Kind == syntax.Choice {
		return len(p.Items) <= mostAlternatives && !slices.ContainsFunc(p.Items, func(item syntax.Pattern) bool { return !isLeaf(item) })
	}
	return isLeaf(*p)
}

// Counts and look-arounds make steps by copying, so a short line can ask for very many.
const (
	maxCopiedAtOnce = 100_000
	maxCopied       = 10 * maxCopiedAtOnce
)

// repeatSteps writes a count out: x{2,4} as x x (x x?)?, and x{2,} as x x+.
func (c *compiler) repeatSteps(p *syntax.Pattern, next int32) int32 {
	pc := &c.patterns
	least, rounds, after := int(p.Min), int(p.Max), next
	if p.Max == syntax.Unbounded {
		if pc.look != nil {
			return pc.look.refuse("%s can be of any length", p.String())
		}
		rounds, after = max(least, 1), pc.fork(None, next)
	}
	from := int32(len(pc.steps))
	entry := c.steps(&p.Items[0], after)
	to := int32(len(pc.steps))
	if after != next {
		pc.steps[after].Next = entry
	}
	size := (rounds - 1) * int(to-from+1)
	if size > maxCopiedAtOnce || pc.copied+size > maxCopied {
		c.errorf(pc.rule.Module, p.Span, "limit", "written out, the counts make over %d steps here or %d in the grammar; give what is repeated a name of its own", maxCopiedAtOnce, maxCopied)
		return entry
	}
	pc.copied += size
	for first, round := entry, rounds; ; round-- {
		if round > least {
			first = pc.fork(first, next)
		}
		if round == 1 {
			return first
		}
		first = pc.copySteps(from, to, entry, first)
	}
}

// copySteps adds a copy of some steps, all of whose ways out lead to next, and returns the copy of entry.
func (pc *patternCompiler) copySteps(from, to, entry, next int32) int32 {
	shift := int32(len(pc.steps)) - from
	moved := func(step int32) int32 {
		if step < from {
			return next
		}
		return step + shift
	}
	for _, s := range pc.steps[from:to] {
		s.Next, s.Else = moved(s.Next), moved(s.Else)
		pc.add(s)
	}
	return moved(entry)
}

func slotsFollowSymbols(steps []Step) bool {
	slots := map[int32]int32{}
	for _, s := range steps {
		if slot, seen := slots[s.Symbol]; seen && slot != s.Slot || s.edge != 0 {
			return false
		}
		slots[s.Symbol] = s.Slot
	}
	return true
}
