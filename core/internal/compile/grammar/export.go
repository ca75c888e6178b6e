package grammar

import (
	"slices"
	"strings"
)

// readExports notes and checks the names in the @export lines of a module whose own names are known.
func (c *compiler) readExports(m *Module) {
	for _, d := range m.File.Directives {
		for _, name := range d.Names {
			bare := strings.TrimPrefix(name.Text, annotatorPrefix)
			if m.exported == nil {
				m.exported = map[string]bool{}
			}
			if m.exported[bare] {
				c.warnf(m, name.Span, "duplicate", "[%s] is exported already; remove one of the two", bare)
			}
			m.exported[bare] = true
			if !m.incomplete && !m.knows(name.Text) {
				c.errorf(m, name.Span, "undefined", "[%s] is not defined by this grammar or its imports, so it cannot be exported%s",
					name.Text, c.nameHint(m, name.Text, ""))
			}
		}
	}
}

// knows reports whether a name is a non-terminal or a declared annotator in m.
func (m *Module) knows(name string) bool {
	return m.lookup(name).module != nil || m.lookup(annotatorPrefix+name).module != nil
}

// Exports reports whether importers may see a name of m, if it has that name.
func (m *Module) Exports(name string) bool { return m.exported == nil || m.exported[name] }

// exportedSymbols returns the non-terminals that the main file lists in @export.
func (c *compiler) exportedSymbols() (symbols []int32) {
	for name := range c.Main.exported {
		if symbol := c.Main.lookup(name).symbol; symbol != None {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

// withholder returns a readable import, direct or not, that has a name and does not export it; or nil.
func (m *Module) withholder(name string) (_ *Module, inner string) {
	queue := []query{{m, name}}
	for i := 0; i < len(queue); i++ {
		for _, imp := range queue[i].in.Imports {
			inner, ok := strings.CutPrefix(queue[i].name, imp.Prefix)
			next := query{imp.Module, inner}
			switch {
			case !ok || imp.Module.private:
			case !imp.Module.Exports(inner) && imp.Module.knows(inner):
				return imp.Module, inner
			case len(queue) < maxVisits && !slices.Contains(queue, next):
				queue = append(queue, next)
			}
		}
	}
	return nil, ""
}
