package grammar

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Capture picks nodes out of a tree: those of a symbol, or those with a label.
type Capture struct {
	Name   string
	Symbol int32  // None if it goes by label
	Label  string // in a rule of Parent, or with None there in any rule of the main file

	// Parent is the root for the captures that a grammar has by default. These
	// leave out the root itself, and by symbol also those of its children that have a label.
	Parent int32
}

// findCaptures reads @capture, or else takes the names in the root's rules.
func (c *compiler) findCaptures() {
	m := c.Main
	explicit := false
	for _, d := range m.File.Directives {
		if d.Keyword != "capture" {
			continue
		}
		explicit = true
		capture, ok := c.captureOf(d.Value.Text, d.Value.Span)
		if !ok && !m.incomplete {
			c.errorf(m, d.Value.Span, "undefined", "[%s] is not defined%s", d.Value.Text, c.nameHint(m, d.Value.Text, "; @capture takes a name or a label that the rules use"))
		}
		capture.Name = cmp.Or(d.As.Text, capture.Name)
		c.addCapture(capture)
	}
	if explicit {
		return
	}
	for i := range c.Rules {
		if r := &c.Rules[i]; r.LHS == c.Root && !r.Syntax.Broken {
			c.captureNames(r, &r.Syntax.Pattern, false)
		}
	}
}

func (c *compiler) captureOf(name string, at syntax.Span) (Capture, bool) {
	capture := Capture{Name: strings.TrimPrefix(name, annotatorPrefix), Symbol: c.find(c.Main, name, at), Parent: None}
	if capture.Symbol != None {
		return capture, true
	}
	if !c.hasLabel(name) {
		return capture, false
	}
	capture.Label, c.CapturesLabels = name, true
	return capture, true
}

func (g *Grammar) hasLabel(label string) bool {
	return slices.ContainsFunc(g.Rules, func(r Rule) bool {
		return r.Module == g.Main && slices.ContainsFunc(r.Slots, func(s Slot) bool { return s.Label == label })
	})
}

// captureNames captures the labels in p, and the names that have none and are in no labelled group.
func (c *compiler) captureNames(r *Rule, p *syntax.Pattern, labelled bool) {
	labels := GroupNames(p)
	if p.Label != "" {
		labels, labelled = []string{p.Label}, true
	}
	for _, label := range labels {
		c.CapturesLabels = true
		c.addCapture(Capture{Name: label, Symbol: None, Label: label, Parent: c.Root})
	}
	switch {
	case p.IsNegation():
	case p.Kind == syntax.Name && !labelled:
		if symbol := c.find(r.Module, p.Text, p.Span); symbol != None && !c.Symbols[symbol].IsGuard() {
			c.addCapture(Capture{Name: strings.TrimPrefix(p.Text, annotatorPrefix), Symbol: symbol, Parent: c.Root})
		}
	default:
		for i := range p.Items {
			c.captureNames(r, &p.Items[i], labelled)
		}
	}
}

func (c *compiler) addCapture(capture Capture) {
	if !c.captured[capture] {
		c.captured[capture] = true
		c.Captures = append(c.Captures, capture)
	}
}
