package grammar

import (
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// terminals gives equal terminals one symbol.
type terminals struct {
	byText map[terminalKey]int32
	byName map[lattice.Terminal]int32 // annotations
	spec   map[int32]lattice.Terminal
}

type terminalKey struct {
	text                      string
	kind                      lattice.Kind
	exact, unaccented, folded bool
}

type guardKey struct {
	kind Kind
	of   int32
}

func newTerminals() terminals {
	return terminals{map[terminalKey]int32{}, map[lattice.Terminal]int32{}, map[int32]lattice.Terminal{}}
}

func (c *compiler) addSymbol(s Symbol) int32 {
	s.Terminal = None
	c.Symbols = append(c.Symbols, s)
	return int32(len(c.Symbols) - 1)
}

// leaf returns the symbol of a pattern that has no parts.
func (c *compiler) leaf(m *Module, p *syntax.Pattern) int32 {
	switch p.Kind {
	case syntax.Literal:
		c.checkBlank(m, p)
		return c.literal(m, p)
	case syntax.Regexp:
		return c.textTerminal(terminalKey{kind: lattice.Regexp, text: p.Text}, p.Text)
	case syntax.Any:
		return c.textTerminal(terminalKey{kind: lattice.Any}, "")
	case syntax.Touch:
		return c.guard(Touching, None)
	case syntax.Not, syntax.NotAfter:
		return c.negation(m, p)
	}
	return c.resolve(m, p.Text, p.Span)
}

func (c *compiler) literal(m *Module, p *syntax.Pattern) int32 {
	written := terminalKey{kind: lattice.Literal, text: p.Text, exact: p.Exact || m.exact, unaccented: m.unaccented}
	symbol, ok := c.terminal.byText[written]
	if ok {
		return symbol
	}
	key := written
	key.text, key.folded = lattice.Terminal{Text: p.Text, Exact: key.exact, Unaccented: key.unaccented}.Key(c.Settings.Characters), true
	symbol = c.textTerminal(key, p.Text)
	c.terminal.byText[written] = symbol
	return symbol
}

func (c *compiler) textTerminal(key terminalKey, text string) int32 {
	symbol, ok := c.terminal.byText[key]
	if !ok {
		symbol = c.addSymbol(Symbol{Name: text, Kind: Terminal, Hidden: key.kind == lattice.Crossing})
		c.terminal.byText[key] = symbol
		c.terminal.spec[symbol] = lattice.Terminal{Kind: key.kind, Text: text, Exact: key.exact, Unaccented: key.unaccented}
	}
	return symbol
}

func (c *compiler) annotation(name string, source annotate.Source) int32 {
	spec := lattice.Terminal{Kind: lattice.Annotation, Text: name, Source: source}
	symbol, ok := c.terminal.byName[spec]
	if !ok {
		symbol = c.addSymbol(Symbol{Name: name, Kind: Terminal, Annotation: true})
		c.terminal.byName[spec], c.terminal.spec[symbol] = symbol, spec
	}
	return symbol
}

// guard returns the symbol that holds where the condition does. Its opposite is the next symbol.
func (c *compiler) guard(kind Kind, of int32) int32 {
	symbol, ok := c.guards[guardKey{kind, of}]
	if !ok {
		symbol = c.addSymbol(Symbol{Kind: kind, Of: of})
		c.addSymbol(Symbol{Kind: kind, Of: of, Opposite: true})
		c.guards[guardKey{kind, of}] = symbol
	}
	return symbol
}

// Literal returns the terminal that a literal of m stands for.
func (m *Module) Literal(p *syntax.Pattern) lattice.Terminal {
	return lattice.Terminal{Kind: lattice.Literal, Text: p.Text, Exact: p.Exact || m.exact, Unaccented: m.unaccented}
}
