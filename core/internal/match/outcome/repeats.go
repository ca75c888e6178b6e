package outcome

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// several is where counts of occurrences stop.
const several = 2

// findRepeats goes by the rules' patterns alone. It does not know what validators and guards rule out.
func (c *Captures) findRepeats(g *grammar.Grammar) []bool {
	var live []int32
	users := make([][]int32, len(g.Symbols)) // the rules that have a symbol
	symbolsAt := make([]map[int]int32, len(g.Rules))
	for id := range int32(len(g.Rules)) {
		if !g.Rules[id].Live {
			continue
		}
		live, symbolsAt[id] = append(live, id), g.SymbolsAt(&g.Rules[id])
		for _, symbol := range symbolsAt[id] {
			users[symbol] = append(users[symbol], id)
		}
	}
	repeats := make([]bool, len(c.Names))
	for name := range repeats {
		k := counter{Captures: c, name: name, below: make([]int, len(g.Symbols))}
		k.shared = slices.Contains(c.Index[slices.Index(c.Index, name)+1:], name)
		queued := slices.Repeat([]bool{true}, len(g.Rules))
		for queue := slices.Clone(live); len(queue) > 0; queue = queue[1:] {
			rule := &g.Rules[queue[0]]
			queued[queue[0]], k.symbolsAt = false, symbolsAt[queue[0]]
			if n := k.inPattern(rule, &rule.Syntax.Pattern); n > k.below[rule.LHS] {
				k.below[rule.LHS] = n
				for _, id := range users[rule.LHS] {
					if !queued[id] {
						queue, queued[id] = append(queue, id), true
					}
				}
			}
		}
		repeats[name] = k.around(c.appendLabelled(nil, g.Root, nil, ""), k.below[g.Root]) >= several
	}
	return repeats
}

// counter finds the most occurrences that the captures of one name can have.
type counter struct {
	*Captures
	name   int
	shared bool  // several captures have the name, and one counts inside another too
	below  []int // by symbol: the most under a node of it, so far

	symbolsAt map[int]int32 // of the rule in hand
}

// around returns the count for a node that some captures take, given the count inside it.
func (k *counter) around(ids []int32, n int) int {
	for _, id := range ids {
		if k.Index[id] != k.name {
			continue
		}
		if !k.shared {
			return 1
		}
		n++
	}
	return n
}

func (k *counter) inPattern(rule *grammar.Rule, p *syntax.Pattern) (n int) {
	if p.IsNegation() {
		return 0
	}
	for i := range p.Items {
		switch inner := k.inPattern(rule, &p.Items[i]); {
		case p.Kind == syntax.Choice:
			n = max(n, inner)
		case p.Repeats():
			n = several * inner
		default:
			n += inner
		}
	}
	switch {
	case p.Kind == syntax.Name:
		if symbol, ok := k.symbolsAt[p.Span.Start]; ok {
			n = k.around(k.appendLabelled(nil, symbol, rule, p.Label), k.below[symbol])
		}
	case p.Kind == syntax.Labelled:
		n = k.around(k.appendByLabel(nil, rule, p.Label), n)
	case rule.HasParts:
		for _, label := range grammar.GroupNames(p) {
			n += k.around(k.appendByLabel(nil, rule, label), 0)
		}
	}
	return min(n, several)
}
