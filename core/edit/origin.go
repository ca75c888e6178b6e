package edit

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const draftSuffix = "@draft"

// origin is a thing as all grammars know it, whatever their prefixes, and whichever version they import.
type origin struct {
	grammar, name string // name is "" for what no grammar defines
	annotator     bool
}

// grammarOf returns "units" for "units", "units@3" and "units@draft".
func grammarOf(file string) string {
	name, _, _ := strings.Cut(file, "@")
	return name
}

// isVersion reports whether a file or a source is a numbered version.
func isVersion(file string) bool {
	return strings.Contains(file, "@") && !strings.HasSuffix(file, draftSuffix)
}

// definedAt returns the first line that defines a non-terminal or an annotator, or a nil module.
func (d *compiled) definedAt(t thing) (*grammar.Module, syntax.Span) {
	if rules := d.rulesOf(t); rules != nil {
		return rules[0].Module, rules[0].Syntax.Span
	}
	if t.kind == annotator {
		if m, directive := d.declaration(t.name); m != nil {
			return m, directive.Span
		}
	}
	return nil, syntax.Span{}
}

// originOf also returns the module that defines the thing. That is nil for all that other grammars cannot name.
func (d *compiled) originOf(t thing) (origin, *grammar.Module) {
	if rules := d.rulesOf(t); rules != nil {
		return origin{grammar: grammarOf(rules[0].Module.Name), name: d.shortName(t)}, rules[0].Module
	}
	if t.kind == annotator {
		if m, directive := d.declaration(t.name); m != nil && directive.Keyword == "annotator" {
			return origin{grammarOf(m.Name), directive.As.Text, true}, m
		}
	}
	return origin{}, nil
}

// findAll returns the things that have an origin. There is one for each version of its
// grammar that is imported, and for an annotator one for each prefix.
func (d *compiled) findAll(o origin) (found []thing) {
	add := func(t thing) {
		if its, _ := d.originOf(t); its == o {
			found = append(found, t)
		}
	}
	for symbol := range d.grammar.Symbols {
		if !o.annotator && d.grammar.Symbols[symbol].Name == o.name {
			add(thing{symbol: int32(symbol)})
		}
	}
	for _, name := range d.declared {
		if o.annotator && strings.HasSuffix(name, o.name) {
			add(thing{kind: annotator, name: name})
		}
	}
	return found
}

// find returns the first thing that has an origin.
func (d *compiled) find(o origin) (thing, bool) {
	if found := d.findAll(o); found != nil {
		return found[0], true
	}
	return thing{kind: builtin}, false
}
