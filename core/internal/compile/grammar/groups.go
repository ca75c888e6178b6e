package grammar

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// NamedGroups is a regular expression of a rule whose groups are labelled children.
type NamedGroups struct {
	*rex.Groups
	Symbol int32
	Slots  []int32 // by index in Names
}

// GroupNames returns the names of the groups in p, if that is a regular expression, each once.
func GroupNames(p *syntax.Pattern) []string {
	if p.Kind != syntax.Regexp {
		return nil
	}
	if groups := rex.NamedGroups(p.Text); groups != nil {
		return groups.Names
	}
	return nil
}

func (a *Actions) addNamedGroups(p *syntax.Pattern, symbol int32) {
	if p.Kind != syntax.Regexp || slices.ContainsFunc(a.NamedGroups, func(g NamedGroups) bool { return g.Symbol == symbol }) {
		return
	}
	g := NamedGroups{Groups: rex.NamedGroups(p.Text), Symbol: symbol}
	if g.Groups == nil {
		return
	}
	for _, name := range g.Names {
		g.Slots = append(g.Slots, a.partSlot(name))
	}
	a.NamedGroups = append(a.NamedGroups, g)
}
