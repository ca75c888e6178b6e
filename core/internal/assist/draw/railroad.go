package draw

import (
	"slices"
	"strconv"
	"strings"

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
	Kind  string `json:"kind" enum:"sequence choice optional star plus name annotation literal regexp guard"`
	Text  string `json:"text,omitempty"` // as written
	Name  string `json:"name,omitempty"` // of a name: as in Names
	Items []rail `json:"items,omitempty"`
}

var railKinds = map[syntax.Kind]string{
	syntax.Sequence: "sequence", syntax.Choice: "choice", syntax.Optional: "optional", syntax.Star: "star", syntax.Plus: "plus",
	syntax.Name: "annotation", syntax.Any: "annotation", syntax.Literal: "literal", syntax.Regexp: "regexp",
	syntax.Touch: "guard", syntax.Not: "guard",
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
		d := definition{Total: len(rules)}
		for _, id := range rules[:min(len(rules), maxRailRules)] {
			rule := &r.Grammar.Rules[id]
			d.Rules = append(d.Rules, railRule{r.rule(id), clauses(rule.Syntax), r.rail(c, rule, &rule.Syntax.Pattern)})
		}
		if len(rules) > 0 {
			v.Definitions[name] = d
		}
	}
	return v, nil
}

func clauses(rule *syntax.Rule) []string {
	notes := []string{}
	if rule.Confidence != 1 {
		notes = append(notes, "@confidence("+strconv.FormatFloat(rule.Confidence, 'g', 4, 64)+")")
	}
	for _, condition := range rule.Ifs {
		notes = append(notes, "@if("+clip.Shorten(condition.Text, maxLabel)+")")
	}
	if rule.Value.Text != "" {
		notes = append(notes, "=> "+clip.Shorten(rule.Value.Text, maxLabel))
	}
	return notes
}

// rail recurses on a pattern, whose nesting the compiler has bounded.
func (r *request) rail(c *catalogue, rule *grammar.Rule, p *syntax.Pattern) rail {
	v := rail{Kind: railKinds[p.Kind]}
	if p.Kind <= syntax.Plus {
		for i := range p.Items {
			v.Items = append(v.Items, r.rail(c, rule, &p.Items[i]))
		}
		return v
	}
	v.Text = clip.Shorten(p.String(), maxLabel)
	if p.Kind == syntax.Name {
		v.Name = c.resolve(r.Grammar, rule, p.Text)
		if v.Name != "" {
			v.Kind = "name"
		}
	}
	return v
}

// resolve returns the non-terminal that a rule means by a name, which may have an import's prefix, or "".
func (c *catalogue) resolve(g *grammar.Grammar, rule *grammar.Rule, written string) string {
	best, length := "", 0
	prefixed := slices.ContainsFunc(rule.Module.Imports, func(i grammar.Import) bool { return i.Prefix != "" && strings.HasPrefix(written, i.Prefix) })
	for state := rule.Start; state < rule.End; state++ {
		for _, m := range g.Out(state) {
			name := g.Symbols[m.Symbol].Name
			if c.of[m.Symbol] != "" && len(name) > length && (name == written || prefixed && strings.HasSuffix(written, "."+name)) {
				best, length = c.of[m.Symbol], len(name)
			}
		}
	}
	return best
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
			if name := from.Prefix + from.Module.File.Rules[i].Name.Text; !seen[name] {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names, nil
}
