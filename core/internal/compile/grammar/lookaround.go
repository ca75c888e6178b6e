package grammar

// What follows ! or <! is a finite set of sequences of terminals, so whether it
// starts or ends at a position depends on the lattice alone, never on the chart.
// The rules that it names are written out, once all are known, into one
// deterministic automaton without loops.

import (
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Lookaround is the automaton of what a guard looks for. State 0 is the initial
// one. A state's moves are on terminals, in ascending order, or else on a simple guard.
type Lookaround struct {
	States []State
	Moves  []Move
	Depth  int // the most terminals in a sequence

	written *syntax.Pattern // with its sign
	module  *Module
	guard   int32
	names   []int32 // the non-terminals that were written out
}

// Ends tells for each state whether guards alone lead to it, and from it to acceptance.
func (l *Lookaround) Ends(g *Grammar) (opens, closes []bool) {
	opens, closes = make([]bool, len(l.States)), make([]bool, len(l.States))
	for i := range l.States {
		opens[i], closes[i] = i == 0, l.States[i].Accept
	}
	for grown := true; grown; {
		grown = false
		for _, m := range l.Moves {
			if g.Symbols[m.Symbol].IsGuard() && (opens[m.From] && !opens[m.To] || closes[m.To] && !closes[m.From]) {
				opens[m.To], closes[m.From], grown = opens[m.To] || opens[m.From], closes[m.From] || closes[m.To], true
			}
		}
	}
	return opens, closes
}

// lookarounds gives equal ones one guard.
type lookarounds struct {
	byText  map[lookaroundKey]int32
	rulesOf Index
}

type lookaroundKey struct {
	module *Module
	text   string
}

// negation returns the guard of !x or <!x.
func (c *compiler) negation(m *Module, p *syntax.Pattern) int32 {
	operand := &p.Items[0]
	if p.Kind == syntax.Not && operand.Kind >= syntax.Name && !operand.IsNegation() {
		switch symbol := c.leaf(m, operand); {
		case c.Symbols[symbol].IsGuard():
			return symbol + 1
		case c.Symbols[symbol].Kind == Terminal && !c.Symbols[symbol].Free:
			return c.guard(Starting, symbol) + 1
		}
	} else {
		c.mention(m, operand)
	}
	key := lookaroundKey{m, p.String()}
	guard, known := c.looks.byText[key]
	if !known {
		kind := Ahead
		if p.Kind == syntax.NotAfter {
			kind = Behind
		}
		if c.looks.byText == nil {
			c.looks.byText = map[lookaroundKey]int32{}
		}
		guard = c.guard(kind, int32(len(c.Lookarounds)))
		c.looks.byText[key] = guard
		c.Lookarounds = append(c.Lookarounds, Lookaround{written: p, module: m, guard: guard})
	}
	return guard + 1
}

// inliner is the state of writing out one Lookaround.
type inliner struct {
	open   []int32 // the non-terminals being written out
	names  []int32
	visits int
	fault  string // the first
	limit  bool   // that is a limit
}

// refuse notes why the set is not a finite one of terminals, and returns a step to go on with.
func (in *inliner) refuse(format string, args ...any) int32 {
	if in.fault == "" {
		in.fault = fmt.Sprintf(format, args...)
	}
	return End
}

func (c *compiler) compileLookarounds() {
	if len(c.Lookarounds) == 0 || HasErrors(c.problems) {
		return
	}
	pairs := make([]pair, len(c.Rules))
	for i := range c.Rules {
		pairs[i] = pair{Key: c.Rules[i].LHS, Value: int32(i)}
	}
	c.looks.rulesOf = work.Group(len(c.Symbols), pairs)
	for i := range len(c.Lookarounds) { // Any that this adds is a <! inside another, which is refused.
		if work.Yield(c.ctx) != nil {
			return
		}
		l := c.Lookarounds[i]
		c.compileLookaround(&l)
		c.Lookarounds[i] = l
	}
}

func (c *compiler) compileLookaround(l *Lookaround) {
	pc, in := &c.patterns, &inliner{}
	pc.rule, pc.named, pc.look = &Rule{Module: l.module}, false, in
	pc.steps = append(pc.steps[:0], Step{Symbol: None, Slot: None})
	p := &Pattern{Start: c.steps(&l.written.Items[0], End)}
	p.Steps, pc.look = pc.steps, nil
	if in.visits > 0 {
		pc.copied += in.visits + len(p.Steps)
	}
	tables := &Grammar{Symbols: c.Symbols}
	switch span := l.written.Span; {
	case in.limit || in.fault == "" && !pc.determinize(tables, p):
		c.errorf(l.module, span, "limit", "what this looks for is too large when written out (over %d steps, or %d names deep); put its words in a list, with @annotator", maxCopiedAtOnce, syntax.DefaultMaxNesting)
	case in.fault != "":
		c.errorf(l.module, span, "syntax", "! and <! take a finite set of sequences of terminals, but %s; spell out how it begins or ends, or make it an annotator with @annotator", in.fault)
	case tables.States[0].Accept:
		c.errorf(l.module, span, "syntax", "what this looks for can be empty, so it is found everywhere and the rule never matches; leave out the part that is optional")
	default:
		slices.Sort(in.names)
		l.States, l.Moves, l.names = tables.States, tables.Moves, slices.Compact(in.names)
		l.Depth = l.depthFrom(0, c.Symbols, make([]int, len(l.States)))
	}
}

// depthFrom returns the most terminals that follow a state. It remembers that, plus 1, in known.
func (l *Lookaround) depthFrom(state int32, symbols []Symbol, known []int) int {
	if known[state] == 0 {
		known[state] = 1
		for _, m := range l.Moves[l.States[state].First:l.States[state].Last] {
			depth := l.depthFrom(m.To, symbols, known)
			if !symbols[m.Symbol].IsGuard() {
				depth++
			}
			known[state] = max(known[state], 1+depth)
		}
	}
	return known[state] - 1
}

// noneOf adds the steps of a ! inside a look-around: !(a | b) is !a !b. It recurses on p, which is a part of not.
func (c *compiler) noneOf(not, p *syntax.Pattern, next int32) int32 {
	pc, in := &c.patterns, c.patterns.look
	if p.Kind == syntax.Choice {
		for i := range p.Items {
			next = c.noneOf(not, &p.Items[i], next)
		}
		return next
	}
	if p.Kind >= syntax.Name && !p.IsNegation() {
		symbol := c.leaf(pc.rule.Module, p)
		switch s := c.Symbols[symbol]; {
		case s.Kind == Nonterminal:
			c.eachRule(symbol, func() { next = c.noneOf(not, &pc.rule.Syntax.Pattern, next) })
			return next
		case s.IsGuard() && p == &not.Items[0]:
			return pc.add(Step{Symbol: symbol + 1, Next: next, Slot: None, Guard: true, at: int32(not.Span.Start)})
		case s.Kind == Terminal && !s.Free:
			return pc.add(Step{Symbol: c.guard(Starting, symbol) + 1, Next: next, Slot: None, Guard: true, at: int32(not.Span.Start)})
		}
	}
	return in.refuse("it holds %s", not.String())
}

// inline adds the steps of a non-terminal's rules in its place.
func (c *compiler) inline(p *syntax.Pattern, symbol, next int32) int32 {
	pc, in := &c.patterns, c.patterns.look
	switch s := &c.Symbols[symbol]; {
	case s.Free:
		return in.refuse("[%s] can be of any length", s.Name)
	case s.IsGuard():
		return in.refuse("it holds %s", p.String())
	}
	first := int32(None)
	c.eachRule(symbol, func() {
		if way := c.steps(&pc.rule.Syntax.Pattern, next); first == None {
			first = way
		} else {
			first = pc.fork(way, first)
		}
	})
	return max(first, End)
}

// eachRule makes each of a non-terminal's rules the current one, from the last to the first, and calls write.
func (c *compiler) eachRule(symbol int32, write func()) {
	pc, in := &c.patterns, c.patterns.look
	if in.fault != "" || in.limit {
		return
	}
	if slices.Contains(in.open, symbol) {
		in.refuse("[%s] is recursive", c.Symbols[symbol].Name)
		return
	}
	user := pc.rule
	in.open, in.names = append(in.open, symbol), append(in.names, symbol)
	for _, i := range slices.Backward(c.looks.rulesOf.Of(symbol)) {
		pc.rule = &c.Rules[i]
		in.visits++
		size := in.visits + len(pc.steps)
		in.limit = in.limit || size > maxCopiedAtOnce || pc.copied+size > maxCopied || len(in.open) > syntax.DefaultMaxNesting
		if in.limit {
			break
		}
		if len(pc.rule.Syntax.Ifs) > 0 {
			in.refuse("[%s] has a validator", c.Symbols[symbol].Name)
		}
		write()
	}
	pc.rule, in.open = user, in.open[:len(in.open)-1]
}
