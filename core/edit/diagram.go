package edit

import (
	"cmp"
	"fmt"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

type diagram struct {
	Name  string        `json:"name"`
	Names []string      `json:"names"` // all that this grammar has rules for, in order
	File  string        `json:"file"`  // where the name is defined; "" for this grammar
	Rules []diagramRule `json:"rules"`
}

type diagramRule struct {
	extent
	File       string   `json:"file"` // another than the name's for a += rule
	Confidence float64  `json:"confidence"`
	Conditions []string `json:"conditions"`
	Value      string   `json:"value,omitempty"`
	Pattern    node     `json:"pattern"`
}

type node struct {
	Kind  string `json:"kind"`
	Text  string `json:"text,omitempty"`
	Label string `json:"label,omitempty"`
	Exact bool   `json:"exact,omitempty"`
	Items []node `json:"items,omitempty"`
}

var nodeKinds = []string{
	syntax.Sequence: "sequence", syntax.Choice: "choice", syntax.Optional: "optional", syntax.Star: "star",
	syntax.Plus: "plus", syntax.Name: "name", syntax.Literal: "literal", syntax.Regexp: "regexp",
	syntax.Any: "any", syntax.Touch: "touch", syntax.Not: "not",
}

func (d *document) diagram() (any, error) {
	answer := diagram{Name: d.Name, Names: []string{}, Rules: []diagramRule{}}
	seen := map[string]bool{}
	for i := range d.file.Rules {
		if name := d.file.Rules[i].Name.Text; !seen[name] {
			seen[name], answer.Names = true, append(answer.Names, name)
		}
	}
	symbol := d.drawnSymbol()
	if symbol == grammar.None && d.Name != "" {
		return nil, fmt.Errorf("[%s] has no rules to draw", d.Name)
	}
	rulers := map[*grammar.Module]*ruler{}
	for i, r := range d.rulesOf(symbol) {
		if i == 0 {
			answer.Name, answer.File = d.nameOf(symbol), d.fileName(r.Module)
		}
		if rulers[r.Module] == nil {
			rulers[r.Module] = &ruler{text: r.Module.File.Source}
		}
		drawn := diagramRule{
			extent: rulers[r.Module].extent(r.Syntax.Span), File: d.fileName(r.Module), Confidence: r.Syntax.Confidence,
			Conditions: []string{}, Value: r.Syntax.Value.Text, Pattern: d.node(r.Module, &r.Syntax.Pattern),
		}
		for _, condition := range r.Syntax.Ifs {
			drawn.Conditions = append(drawn.Conditions, condition.Text)
		}
		answer.Rules = append(answer.Rules, drawn)
	}
	return answer, nil
}

// drawnSymbol returns the non-terminal asked for, the one at the cursor, or the root.
func (d *document) drawnSymbol() int32 {
	g := d.grammar()
	if d.Name != "" {
		if symbol := g.Main.Lookup(d.Name); symbol != grammar.None {
			return symbol
		}
		for _, r := range g.Rules { // a name inside an import's rules, as that spells it
			if g.Symbols[r.LHS].Name == d.Name {
				return r.LHS
			}
		}
		return grammar.None
	}
	if m, ok := d.mentionAt(); ok && d.thingOf(m).kind == nonterminal {
		return d.thingOf(m).symbol
	}
	for _, r := range g.Rules {
		if r.Module == g.Main && holds(r.Syntax.Span, d.cursor) {
			return r.LHS
		}
	}
	return g.Root
}

// nameOf returns a name by which drawnSymbol finds a non-terminal again.
func (d *document) nameOf(symbol int32) string {
	return cmp.Or(d.symbols().nameOf[symbol], d.grammar().Symbols[symbol].Name)
}

func (d *document) node(m *grammar.Module, p *syntax.Pattern) node {
	n := node{Kind: nodeKinds[p.Kind], Text: p.Text, Label: p.Label, Exact: p.Exact}
	if p.Kind == syntax.Name {
		if symbol := m.Lookup(p.Text); symbol == grammar.None {
			n.Kind = "annotation"
		} else if m != d.grammar().Main {
			n.Text = d.nameOf(symbol)
		}
	}
	for i := range p.Items {
		n.Items = append(n.Items, d.node(m, &p.Items[i]))
	}
	return n
}
