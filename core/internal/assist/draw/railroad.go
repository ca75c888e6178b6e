package draw

import (
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxRailRules = 2000 // of one name
	maxUnfolded  = 100  // names in one drawing
)

type railroadView struct {
	Name        string                `json:"name"`
	Names       []string              `json:"names"`       // all that can be drawn
	Definitions map[string]definition `json:"definitions"` // of Name, and of those in Unfold
}

type definition struct {
	Rules []railRule `json:"rules"`
	Total int        `json:"total"`
}

type railRule struct {
	place
	Notes   []string `json:"notes"` // its clauses
	Pattern rail     `json:"pattern"`
}

type rail struct {
	Kind  string `json:"kind" enum:"sequence choice optional star plus repeat labelled not not-after name annotation text literal regexp guard"`
	Text  string `json:"text,omitempty"` // of what has no Items, as written; of a group, its label
	Name  string `json:"name,omitempty"` // of a name: as in Names
	Items []rail `json:"items,omitempty"`

	Min    int      `json:"min,omitempty"`    // of a repeat
	Max    int      `json:"max,omitempty"`    // -1 for no end
	Groups []string `json:"groups,omitempty"` // the named ones of a regular expression
}

var railKinds = map[syntax.Kind]string{
	syntax.Sequence: "sequence", syntax.Choice: "choice", syntax.Optional: "optional", syntax.Star: "star", syntax.Plus: "plus",
	syntax.Repeat: "repeat", syntax.Labelled: "labelled", syntax.Not: "not", syntax.NotAfter: "not-after",
	syntax.Name: "annotation", syntax.Any: "annotation", syntax.Literal: "literal", syntax.Regexp: "regexp", syntax.Touch: "guard",
}

// catalogue gives each non-terminal a name of its own. Those of the main file come first, and keep theirs.
type catalogue struct {
	names []string
	of    map[int32]string   // by symbol
	rules map[string][]int32 // live or not
}

func newCatalogue(g *grammar.Grammar) *catalogue {
	c := &catalogue{of: map[int32]string{}, rules: map[string][]int32{}}
	taken := map[string]bool{}
	for _, own := range []bool{true, false} {
		for i := range g.Rules {
			if rule := &g.Rules[i]; c.of[rule.LHS] == "" && (rule.Module == g.Main) == own {
				name := g.Symbols[rule.LHS].Name
				if taken[name] {
					name += " (" + rule.Module.Name + ")"
				}
				c.of[rule.LHS], c.names, taken[name] = name, append(c.names, name), true
			}
		}
	}
	for i := range g.Rules {
		name := c.of[g.Rules[i].LHS]
		c.rules[name] = append(c.rules[name], int32(i))
	}
	return c
}

// railroad is the rules of Name, or else of the root, and of the names in Unfold.
func (r *request) railroad() (any, error) {
	c := newCatalogue(r.Grammar)
	v := railroadView{Name: r.Name, Names: c.names, Definitions: map[string]definition{}}
	if c.rules[v.Name] == nil {
		v.Name = c.of[r.Grammar.Root]
	}
	for _, name := range append(r.Unfold[:min(len(r.Unfold), maxUnfolded)], v.Name) {
		rules := c.rules[name]
		if _, done := v.Definitions[name]; done || rules == nil {
			continue
		}
		d := definition{Total: len(rules)}
		for _, id := range rules[:min(len(rules), maxRailRules)] {
			rule := &r.Grammar.Rules[id]
			d.Rules = append(d.Rules, railRule{r.rule(id), clauses(rule.Syntax), r.rail(c, rule, &rule.Syntax.Pattern)})
		}
		v.Definitions[name] = d
	}
	return v, nil
}

func clauses(rule *syntax.Rule) []string {
	notes := []string{}
	if rule.Confidence != 1 {
		notes = append(notes, "@confidence("+strconv.FormatFloat(rule.Confidence, 'g', 4, 64)+")")
	}
	for _, condition := range rule.Ifs {
		notes = append(notes, "@if("+clip.Shorten(syntax.OneLine(condition.Text), whynot.MaxRule)+")")
	}
	if rule.Value.Text != "" {
		notes = append(notes, "=> "+clip.Shorten(syntax.OneLine(rule.Value.Text), whynot.MaxRule))
	}
	return notes
}

// rail recurses on a pattern, whose nesting the compiler has bounded.
func (r *request) rail(c *catalogue, rule *grammar.Rule, p *syntax.Pattern) rail {
	v := rail{Kind: railKinds[p.Kind]}
	if p.Kind < syntax.Name || p.IsNegation() {
		v.Text, v.Min, v.Max = p.Label, int(p.Min), int(p.Max)
		for i := range p.Items {
			v.Items = append(v.Items, r.rail(c, rule, &p.Items[i]))
		}
		return v
	}
	v.Text, v.Groups = clip.Shorten(p.String(), whynot.MaxRule), grammar.GroupNames(p)
	if p.Kind != syntax.Name {
		return v
	}
	symbol := rule.Module.Lookup(p.Text)
	switch name := strings.TrimPrefix(p.Text, "Annotators."); {
	case c.of[symbol] != "":
		v.Kind, v.Name = "name", c.of[symbol]
	case symbol != grammar.None || rule.Module.File.NLTK:
	case name == "Text":
		v.Kind = "text"
	case name == "Break":
		v.Kind = "guard"
	}
	return v
}

// names is what the main file can name as its root: its own non-terminals, and those of its imports.
func (r *request) names() (any, error) {
	g := r.Grammar
	if g.HasPrivate {
		return []string{g.Symbols[g.Root].Name}, nil
	}
	names, seen := []string{}, map[string]bool{}
	for _, from := range append([]grammar.Import{{Module: g.Main}}, g.Main.Imports...) {
		for i := range from.Module.File.Rules {
			if name := from.Prefix + from.Module.File.Rules[i].Name.Text; !seen[name] && g.Main.Lookup(name) != grammar.None {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names, nil
}
