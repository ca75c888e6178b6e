package grammar

import (
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

const (
	annotatorPrefix = "Annotators."
	breakName       = "Break"
	maxHints        = 50   // spelling hints cost a pass over all names, so only the first faults get one
	maxVisits       = 1000 // prefixes make the paths through diamonds distinct, and they can be very many
)

// meaning is what a name stands for: a non-terminal, an annotator, or nothing.
type meaning struct {
	symbol    int32 // None unless it is a non-terminal
	annotator annotate.Source
	module    *Module // where it is defined; nil if nowhere
	depth     int     // imports between there and here
	rival     *Module // another module, as near, that defines it differently
}

var unknown = meaning{symbol: None}

// lookup finds a non-terminal in m, or else in its imports. With annotatorPrefix
// before the name it finds a declared annotator instead.
func (m *Module) lookup(name string) meaning { return m.lookupWith(nil, name) }

// query is a name that is sought in a module's imports.
type query struct {
	in   *Module
	name string
}

// lookupWith remembers its answers in scratch, or in the modules if that is nil.
func (m *Module) lookupWith(scratch map[query]meaning, name string) meaning {
	if bare, ok := strings.CutPrefix(name, annotatorPrefix); ok {
		if source, ok := m.annotators[bare]; ok {
			return meaning{symbol: None, annotator: source, module: m}
		}
	} else if symbol, ok := m.defined[name]; ok {
		return meaning{symbol: symbol, module: m}
	}
	return m.lookupImported(scratch, name)
}

// lookupImported searches the imports, and theirs. The nearest definition wins.
func (m *Module) lookupImported(scratch map[query]meaning, name string) meaning {
	if len(m.Imports) == 0 {
		return unknown
	}
	best, ok := m.imported[name]
	if !ok {
		best, ok = scratch[query{m, name}]
	}
	if ok {
		return best
	}
	best = unknown
	bare, annotator := strings.CutPrefix(name, annotatorPrefix)
	for _, imp := range m.Imports {
		inner, ok := strings.CutPrefix(bare, imp.Prefix)
		if !ok || !imp.Module.Exports(inner) {
			continue
		}
		if annotator {
			inner = annotatorPrefix + inner
		}
		found := imp.Module.lookupWith(scratch, inner)
		found.depth++
		switch {
		case found.module == nil:
		case best.module == nil || found.depth < best.depth:
			best = found
		case found.depth == best.depth && (found.symbol != best.symbol || found.annotator != best.annotator):
			best.rival = found.module
		}
	}
	if scratch == nil {
		m.imported[name] = best
	} else {
		scratch[query{m, name}] = best
	}
	return best
}

// Lookup returns the non-terminal that a name stands for in m, or None. It changes
// nothing, so goroutines may share a compiled grammar.
func (m *Module) Lookup(name string) int32 { return m.lookupWith(map[query]meaning{}, name).symbol }

// Names lists the non-terminals and the declared annotators that m can see, in order.
func (m *Module) Names() (nonterminals, annotators []string) {
	type visit struct {
		module *Module
		prefix string
	}
	queue := []visit{{m, ""}}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for name := range v.module.defined {
			if !v.module.hidden[name] {
				nonterminals = append(nonterminals, v.prefix+name)
			}
		}
		for name := range v.module.annotators {
			if !v.module.hidden[annotatorPrefix+name] {
				annotators = append(annotators, v.prefix+name)
			}
		}
		for _, imp := range v.module.Imports {
			if next := (visit{imp.Module, v.prefix + imp.Prefix}); len(queue) < maxVisits && !slices.Contains(queue, next) {
				queue = append(queue, next)
			}
		}
	}
	if slices.ContainsFunc(queue[1:], func(v visit) bool { return v.module.exported != nil }) {
		scratch := map[query]meaning{}
		nonterminals = slices.DeleteFunc(nonterminals, func(name string) bool { return m.lookupWith(scratch, name).module == nil })
		annotators = slices.DeleteFunc(annotators, func(name string) bool { return m.lookupWith(scratch, annotatorPrefix+name).module == nil })
	}
	slices.Sort(nonterminals)
	slices.Sort(annotators)
	return slices.Compact(nonterminals), slices.Compact(annotators)
}

// find resolves a name as a pattern would, and says nothing if it fails.
func (c *compiler) find(m *Module, name string, at syntax.Span) int32 {
	found := m.lookup(name)
	bare := strings.TrimPrefix(name, annotatorPrefix)
	if found.module == nil && bare == name {
		found = m.lookup(annotatorPrefix + name)
	}
	c.checkRival(m, syntax.Word{Span: at, Text: name}, found, "write")
	switch {
	case found.symbol != None:
		return found.symbol
	case found.annotator != nil:
		return c.annotation(bare, found.annotator)
	case m.File.NLTK:
		return None
	case c.opts.Annotators[bare] != nil:
		return c.annotation(bare, c.opts.Annotators[bare])
	}
	if source, ok := annotate.Builtin(bare); ok {
		return c.annotation(bare, source)
	}
	if name == breakName {
		return c.guard(AtBreak, None)
	}
	if bare == textName {
		return c.text()
	}
	return None
}

// checkRival reports a name that two imports define differently.
func (c *compiler) checkRival(m *Module, name syntax.Word, found meaning, verb string) {
	if found.rival != nil {
		c.errorf(m, name.Span, "conflict", "[%s] is defined by both %s and %s; import one of them with a prefix (@import … as P), and %s [P.%[1]s]",
			name.Text, found.module.Name, found.rival.Name, verb)
	}
}

// resolve is find with a diagnostic. An undefined name becomes a symbol without rules.
func (c *compiler) resolve(m *Module, name string, at syntax.Span) int32 {
	if symbol := c.find(m, name, at); symbol != None {
		return symbol
	}
	symbol := c.addSymbol(Symbol{Name: name})
	switch {
	case m.File.NLTK:
		m.defined[name] = symbol
		c.warnf(m, at, "undefined", "%s has no rules, so it derives nothing", name)
	case !m.incomplete:
		c.errorf(m, at, "undefined", "[%s] is not defined%s", name, c.nameHint(m, name, "; add a rule that starts ["+name+"] ="))
	}
	return symbol
}

func (c *compiler) nameHint(m *Module, name, fallback string) string {
	if len(c.problems) > maxHints {
		return fallback
	}
	if in, inner := m.withholder(name); in != nil {
		return "; " + in.Name + " has [" + inner + "], but does not list it in @export"
	}
	names, annotators := m.Names()
	annotators = slices.Concat(annotators, slices.Sorted(maps.Keys(c.opts.Annotators)), annotate.BuiltinNames())
	if bare, ok := strings.CutPrefix(name, annotatorPrefix); ok {
		return hint(bare, annotators, "["+annotatorPrefix+"%s]", "; the annotators are "+strings.Join(annotators, ", "))
	}
	return hint(name, slices.Concat(names, annotators, []string{breakName, textName}), "[%s]", fallback)
}

// Annotator returns the declared or built-in annotator that a name stands for in m, where
// [Module.Lookup] finds no non-terminal. It is nil for [Break] and [Text], and knows no plug-ins.
func (m *Module) Annotator(name string) annotate.Source {
	bare := strings.TrimPrefix(name, annotatorPrefix)
	if found := m.lookupWith(map[query]meaning{}, annotatorPrefix+bare); found.annotator != nil {
		return found.annotator
	}
	source, _ := annotate.Builtin(bare)
	return source
}
