package sample

// A derivation starts with some slack, and each choice spends what it costs more
// than the cheapest one. Every step costs something, so each derivation ends.

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	maxFragments = 10_000
	fragmentCost = 8 // a rule or a guard costs 1
	tooCostly    = 2 * maxFragments * fragmentCost
	impossible   = tooCostly + 1
)

// chooser makes the choices that go into a text. The zero value always makes the first.
type chooser struct{ rand *rand.Rand }

func (c chooser) intN(n int) int {
	if c.rand == nil {
		return 0
	}
	return c.rand.IntN(n)
}

func (c chooser) oneIn(n int) bool { return c.intN(n) == 0 }

func pick[T any](c chooser, items []T) T { return items[c.intN(len(items))] }

// Deriver derives texts from a grammar's rules, without parsing them.
type Deriver struct {
	chooser
	g *grammar.Grammar

	symbolCost []int // of the cheapest derivation
	stateCost  []int // of the cheapest way to finish the rule

	sampler
	habits   habits
	everyday bool // the derivation under way follows habits, instead of seeking rules not yet used

	slack int
	used  []int32       // the rules of the latest derivation
	uses  map[int32]int // by rule: in accepted sentences
}

// NewDeriver prepares a grammar. If ctx ends meanwhile, the result is of no use.
func NewDeriver(ctx context.Context, p *session.Parser, seed uint64) *Deriver {
	return newDeriver(ctx, p, rand.New(rand.NewPCG(seed, 0)), map[*session.Parser]*Deriver{})
}

func newDeriver(ctx context.Context, p *session.Parser, random *rand.Rand, annotators map[*session.Parser]*Deriver) *Deriver {
	g := p.Grammar()
	d := &Deriver{chooser: chooser{random}, g: g, uses: map[int32]int{}}
	d.annotators, d.habits = annotators, habits{map[int32]int{}, map[child]int{}}
	d.prepareSamples(ctx, p)
	d.symbolCost, d.stateCost = slices.Repeat([]int{impossible}, len(g.Symbols)), slices.Repeat([]int{impossible}, len(g.States))
	for i := range g.Symbols {
		if g.Symbols[i].IsGuard() {
			d.symbolCost[i] = 1
		}
	}
	for i, symbol := range g.TerminalSymbol {
		if _, ok := d.sample(int32(i)); ok {
			d.symbolCost[symbol] = fragmentCost
		} else if g.Terminals[i].Kind != lattice.Crossing {
			d.unsampled = append(d.unsampled, g.Spell(symbol))
		}
	}
	d.findCosts(ctx)
	return d
}

// findCosts relaxes each rule, and again whenever a name that it uses has become cheaper.
func (d *Deriver) findCosts(ctx context.Context) {
	g := d.g
	users, queued := make([][]int32, len(g.Symbols)), make([]bool, len(g.Rules))
	var queue []int32
	for _, m := range g.Moves {
		if rule := g.States[m.From].Rule; g.Rules[rule].Live {
			users[m.Symbol] = append(users[m.Symbol], rule)
		}
	}
	for i := range g.Rules {
		if g.Rules[i].Live {
			queued[i], queue = true, append(queue, int32(i))
		}
	}
	for ; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		rule := &g.Rules[queue[0]]
		queued[queue[0]] = false
		before := d.symbolCost[rule.LHS]
		for again := true; again; {
			again = d.relax(rule)
		}
		if d.symbolCost[rule.LHS] == before {
			continue
		}
		for _, user := range users[rule.LHS] {
			if !queued[user] {
				queued[user], queue = true, append(queue, user)
			}
		}
	}
}

func sum(a, b int) int {
	if a == impossible || b == impossible {
		return impossible
	}
	return min(a+b, tooCostly)
}

func (d *Deriver) moveCost(m grammar.Move) int { return sum(d.symbolCost[m.Symbol], d.stateCost[m.To]) }
func (d *Deriver) ruleCost(rule int32) int     { return sum(1, d.stateCost[d.g.Rules[rule].Start]) }

// relax lowers the costs of a rule's states and name, and reports whether any fell.
func (d *Deriver) relax(rule *grammar.Rule) (changed bool) {
	lower := func(cost *int, to int) {
		if to < *cost {
			*cost, changed = to, true
		}
	}
	for state := rule.End - 1; state >= rule.Start; state-- {
		if d.g.States[state].Accept {
			lower(&d.stateCost[state], 0)
		}
		for _, m := range d.g.Out(state) {
			lower(&d.stateCost[state], d.moveCost(m))
		}
	}
	lower(&d.symbolCost[rule.LHS], sum(1, d.stateCost[rule.Start]))
	return changed
}

// Shortest returns a shortest text for a symbol, or "" if it knows none.
func (d *Deriver) Shortest(symbol int32) string {
	if d.symbolCost[symbol] >= tooCostly {
		return ""
	}
	return d.derive(^symbol, 0, false)
}

// Finish returns a shortest text that finishes a rule from one of its states, or "" if it knows none.
func (d *Deriver) Finish(state int32) string {
	if d.stateCost[state] >= tooCostly {
		return ""
	}
	return d.derive(state, 0, false)
}

// sentence derives from the root. The larger reach is, the longer the text may be.
func (d *Deriver) sentence(reach int, everyday bool) string {
	d.everyday = everyday && len(d.habits.rules) > 0
	return d.derive(^d.g.Root, d.rand.IntN(fragmentCost*(16+min(reach, 200))), d.rand.IntN(4) > 0)
}

// credit notes that the latest derivation was accepted, so that later ones prefer other rules.
func (d *Deriver) credit() {
	for _, rule := range d.used {
		d.uses[rule]++
	}
}

// derive expands a state, or with a negative start the symbol ^start.
func (d *Deriver) derive(start int32, slack int, tight bool) string {
	d.slack, d.used = slack, d.used[:0]
	w := writer{tight: tight && d.g.Settings.Tokenizer != "space", joined: d.g.Settings.Characters}
	for stack := []int32{start}; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if top >= 0 {
			if m, ok := d.chooseMove(top); ok {
				stack = append(stack, m.To, ^m.Symbol)
			}
			continue
		}
		switch symbol := &d.g.Symbols[^top]; symbol.Kind {
		case grammar.Nonterminal:
			stack = append(stack, d.g.Rules[d.chooseRule(^top)].Start)
		case grammar.Terminal:
			text, _ := d.sample(symbol.Terminal)
			w.write(text)
		default:
			w.guard(symbol)
		}
	}
	return w.text.String()
}

// choose picks by weight one of n options that the slack affords, and pays for it.
func (d *Deriver) choose(n, cheapest int, option func(i int) (cost int, weight float64)) int {
	chosen, extra, total := 0, 0, 0.0
	for i := range n {
		if cost, weight := option(i); cost < tooCostly && cost-cheapest <= d.slack {
			total += weight
			if d.rand.Float64()*total < weight {
				chosen, extra = i, cost-cheapest
			}
		}
	}
	d.slack -= extra
	return chosen
}

func (d *Deriver) chooseRule(symbol int32) int32 {
	rules := d.g.RulesOf.Of(symbol)
	rule := rules[d.choose(len(rules), d.symbolCost[symbol], func(i int) (int, float64) {
		if d.everyday {
			return d.ruleCost(rules[i]), usual(d.habits.rules[rules[i]])
		}
		return d.ruleCost(rules[i]), 1 / float64(1+min(d.uses[rules[i]], 20))
	})]
	d.used = append(d.used, rule)
	return rule
}

// chooseMove returns false to end the rule.
func (d *Deriver) chooseMove(state int32) (grammar.Move, bool) {
	moves, rule := d.g.Out(state), d.g.States[state].Rule
	i := d.choose(len(moves)+1, d.stateCost[state], func(i int) (int, float64) {
		switch {
		case i < len(moves) && d.everyday:
			return d.moveCost(moves[i]), usual(d.habits.symbols[child{rule, moves[i].Symbol}])
		case i < len(moves):
			return d.moveCost(moves[i]), 1
		case d.g.States[state].Accept && d.everyday:
			return 0, usual(d.habits.rules[rule])
		case d.g.States[state].Accept:
			return 0, max(1, float64(len(moves))/2)
		}
		return impossible, 0
	})
	if i == len(moves) {
		return grammar.Move{}, false
	}
	return moves[i], true
}
