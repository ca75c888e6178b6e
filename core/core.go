// Package core compiles Espalier grammars and parses text with them.
//
// [Compile] turns a grammar's source into a [Grammar], which any number of
// goroutines may share. [Grammar.Parse] returns the matches in one text, with
// their values, captures and trees. [Options] takes the places where a program
// plugs in its own resolver, tokenizers, annotators and functions.
package core

import (
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/parser"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

// Grammar is a compiled grammar. It is safe for concurrent use.
type Grammar parser.Parser

// origin is what a Grammar remembers of its compilation.
type origin struct {
	warnings []syntax.Problem
	loader   *loader
	source   Resource
	opts     grammar.Options

	mu      sync.Mutex
	byInput map[string]*Grammar
}

// Settings are a grammar's directives as they are in effect.
type Settings struct {
	Root      string
	Mode      string // "full" or "search"
	Tokenizer string
	Locale    string // "" if none is stated
	Input     string // "text" or "html"

	InputStated bool // by @input or Options.Input; see Grammar.ForHTML
}

// Dependency is an import, list or entity table that a grammar needs.
type Dependency struct {
	Reference
	Resource Resource
}

func (g *Grammar) parser() *parser.Parser { return (*parser.Parser)(g) }

func (g *Grammar) origin() *origin { return g.parser().Origin().(*origin) }

// Warnings returns what is legal in the grammar but probably not meant, in source order.
func (g *Grammar) Warnings() []Diagnostic {
	main := g.parser().Grammar().Main
	return diagnose(main.Name, main.File, g.origin().warnings)
}

// Dependencies returns all that the grammar names, directly or through its imports.
func (g *Grammar) Dependencies() []Dependency {
	return slices.Clone(g.origin().loader.dependencies)
}

// Settings returns the directives in effect.
func (g *Grammar) Settings() Settings {
	tables := g.parser().Grammar()
	s := Settings{Root: tables.Symbols[tables.Root].Name, Mode: "full", Tokenizer: tables.Settings.Tokenizer, Locale: tables.Settings.Locale.Tag, Input: "text"}
	s.InputStated = tables.Settings.InputStated
	if tables.Settings.Search {
		s.Mode = "search"
	}
	if tables.Settings.HTML {
		s.Input = "html"
	}
	return s
}

// Captures returns the names that a Capture can have, in the grammar's order.
func (g *Grammar) Captures() []string {
	var names []string
	seen := map[string]bool{}
	for _, c := range g.parser().Grammar().Captures {
		if !seen[c.Name] {
			seen[c.Name], names = true, append(names, c.Name)
		}
	}
	return names
}

// ValueKeys returns the keys that a match's value can have, in the order in
// which the grammar writes them. other reports that the value can also be
// something else than a map with some of these keys.
func (g *Grammar) ValueKeys() (keys []string, other bool) {
	tables := g.parser().Grammar()
	return slices.Clone(tables.ValueKeys), tables.ValueOther
}

// AppendValue appends a match's or capture's value as JSON, with all of a
// number's digits, and keys in the grammar's order.
func (g *Grammar) AppendValue(dst []byte, value any) []byte {
	return g.parser().Grammar().Keys.AppendJSON(dst, value)
}
