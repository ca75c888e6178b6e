package grammar

import (
	"slices"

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
	at         int32 // byte in the source
}

// patternCompiler holds the scratch memory of compilePattern.
type patternCompiler struct {
	determinizer
	steps []Step
	rule  *Rule
	named bool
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
		rule.Actions = &Actions{}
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
	case syntax.Star, syntax.Plus:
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
	step := Step{Symbol: symbol, Next: next, Slot: None, Guard: s.IsGuard(), at: int32(p.Span.Start)}
	if pc.named && !step.Guard {
		step.Slot = pc.rule.slotFor(p, symbol)
	}
	first := pc.add(step)
	if s.Kind != AtBreak || s.Opposite || !c.Settings.HTML {
		return first
	}
	// Only [Break] steps over a block's edge; once it has, the guard holds for any that follow.
	step.Symbol, step.Guard = c.textTerminal(terminalKey{kind: lattice.Crossing}, ""), false
	return pc.fork(first, pc.add(step))
}

func slotsFollowSymbols(steps []Step) bool {
	slots := map[int32]int32{}
	for _, s := range steps {
		if slot, seen := slots[s.Symbol]; seen && slot != s.Slot {
			return false
		}
		slots[s.Symbol] = s.Slot
	}
	return true
}
