package grammar

// The standard grammars share large files of words, of which each uses a part. To start
// sooner, the compiler leaves out the rules of a standard import that nothing can use.

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// IsStandardImport reports whether m is a standard grammar, and not the main file.
func (m *Module) IsStandardImport() bool {
	return m.importer != nil && strings.HasPrefix(m.Name, std.Prefix)
}

// neededSymbols returns the non-terminals that the other files define or name, with
// all that these mention. It returns nil if every rule is to be compiled.
func (c *compiler) neededSymbols() map[int32]bool {
	main, standard := c.Main, false
	named := []int32{main.Lookup(c.opts.ExampleRoot), main.Lookup(strings.Trim(c.opts.Root, "[]"))}
	for _, m := range c.order {
		if m.IsStandardImport() {
			standard = true
			continue
		}
		named = m.appendNamed(named)
	}
	if !standard || c.opts.NamesOnly || len(main.File.Rules) == 0 && main.setting("root").Text == "" {
		return nil
	}
	return c.reachedFrom(named...)
}

// appendNamed appends the non-terminals that a file's rules add to, and those that its directives and examples name.
func (m *Module) appendNamed(named []int32) []int32 {
	for i := range m.File.Rules {
		named = append(named, m.target(&m.File.Rules[i]))
	}
	for _, d := range m.File.Directives {
		for _, name := range append([]syntax.Word{d.Value}, d.Names...) {
			named = append(named, m.Lookup(name.Text))
		}
	}
	for _, e := range m.File.Examples {
		named = append(named, m.Lookup(e.Root.Text))
	}
	return named
}
