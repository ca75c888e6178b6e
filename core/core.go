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

	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// Grammar is a compiled grammar. It is safe for concurrent use.
type Grammar struct {
	compiled *load.Grammar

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

// Compiled returns the grammar's internal form. It is for the packages under core.
func (g *Grammar) Compiled() *load.Grammar { return g.compiled }

func (g *Grammar) parser() *session.Parser { return g.compiled.Parser }

// Warnings returns what is legal in the grammar but probably not meant, in source order.
func (g *Grammar) Warnings() []Diagnostic { return g.compiled.Warnings() }

// Dependencies returns all that the grammar names, directly or through its imports.
func (g *Grammar) Dependencies() []Dependency { return g.compiled.Dependencies() }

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
func (g *Grammar) Captures() []string { return slices.Clone(g.parser().Captures().Names) }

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
