package grammar

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// slotter gives the children of one rule their slots, in time that does not grow with their number.
type slotter struct {
	*Actions
	byName map[string]int32
	filled map[[2]int32]bool // a slot and a symbol; None for the slots of a regular expression's groups
}

// start gives a rule its own Actions.
func (a *slotter) start(rule *Rule) {
	if a.byName == nil || len(a.byName)+len(a.filled) > 64 { // Clearing a large map would be slow for every later rule.
		a.byName, a.filled = map[string]int32{}, map[[2]int32]bool{}
	}
	clear(a.byName)
	clear(a.filled)
	rule.Actions = &Actions{}
	a.Actions = rule.Actions
}

// isNew reports whether a symbol fills a slot for the first time, and notes that it does.
func (a *slotter) isNew(slot, symbol int32) bool {
	known := a.filled[[2]int32{slot, symbol}]
	a.filled[[2]int32{slot, symbol}] = true
	return !known
}

// Variable returns the name under which expressions see the child [label:name].
func Variable(label, name string) string {
	name = cmp.Or(label, name)
	return strings.ReplaceAll(name[strings.LastIndexByte(name, '.')+1:], "-", "_")
}

// slotFor returns the slot of a child, or None for one that has no name.
func (a *slotter) slotFor(p *syntax.Pattern, symbol int32) int32 {
	if p.Kind != syntax.Name {
		a.addNamedGroups(p, symbol)
		return None
	}
	return a.fill(a.addSlot(p.Label, p.Text), symbol)
}

// fill notes that a symbol fills a slot, and returns that.
func (a *slotter) fill(i, symbol int32) int32 {
	if a.isNew(i, symbol) {
		a.Slots[i].Symbols = append(a.Slots[i].Symbols, symbol)
	}
	return i
}

// partSlot returns the slot of a labelled or named group.
func (a *slotter) partSlot(label string) int32 {
	i := a.addSlot(label, "")
	a.Slots[i].Parts, a.HasParts = true, true
	return i
}

func (a *slotter) addSlot(label, name string) int32 {
	name = Variable(label, name)
	i, known := a.byName[name]
	if !known {
		i = int32(len(a.Slots))
		a.Slots, a.byName[name] = append(a.Slots, Slot{Name: name}), i
	}
	a.Slots[i].Label = cmp.Or(a.Slots[i].Label, label)
	return i
}

func (a *Actions) slotNamed(name string) int32 {
	return int32(slices.IndexFunc(a.Slots, func(s Slot) bool { return s.Name == name }))
}

// occurrences returns how many children a pattern can give the name: 0, 1, or 2 for more.
func occurrences(p *syntax.Pattern, name string) int {
	n := 0
	if (p.Kind == syntax.Name || p.Kind == syntax.Labelled) && Variable(p.Label, p.Text) == name || slices.Contains(GroupNames(p), name) {
		n = 1
	}
	for i := range p.Items {
		switch inner := occurrences(&p.Items[i], name); {
		case p.IsNegation():
		case p.Kind == syntax.Choice:
			n = max(n, inner)
		case p.Repeats():
			n = 2 * inner
		default:
			n += inner
		}
	}
	return min(n, 2)
}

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

func (a *slotter) addNamedGroups(p *syntax.Pattern, symbol int32) {
	if p.Kind != syntax.Regexp || !a.isNew(None, symbol) {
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
