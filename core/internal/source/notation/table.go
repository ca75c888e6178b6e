package notation

import (
	"path"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/notation/abnf"
	"github.com/espalier-ide/espalier/core/internal/source/notation/regex"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// The names of the notations.
const (
	ESP   = "esp"
	XML   = "xml"
	NLTK  = "nltk"
	ABNF  = "abnf"
	Regex = "regex"
)

// Notation is a way to write a grammar.
type Notation struct {
	Name       string   // as flags and the API spell it
	Title      string   // as a sentence names it
	Extensions []string // of its files; the first is the usual one

	translate func(source string, o Options) (*syntax.File, error)
}

// All lists the notations. Commands, routes and pages take their lists from here.
var All = []Notation{
	{Name: ESP, Title: ".esp text", Extensions: []string{".esp"}},
	{Name: XML, Title: "XML", Extensions: []string{".xml"}},
	{Name: NLTK, Title: "NLTK's notation", Extensions: []string{".cfg", ".pcfg"}},
	{Name: ABNF, Title: "ABNF", Extensions: []string{".abnf"}, translate: func(source string, o Options) (*syntax.File, error) {
		return abnf.Translate(source, o.Root, o.MaxNesting)
	}},
	{Name: Regex, Title: "a regular expression", Extensions: []string{".regex"}, translate: func(source string, o Options) (*syntax.File, error) {
		return regex.Translate(source, o.Root, o.Mode, o.MaxNesting)
	}},
}

// unreadable names what files are that would otherwise pass for broken .esp text.
var unreadable = map[string]string{
	".fcfg": "an NLTK feature grammar", ".g4": "an ANTLR grammar", ".g": "an ANTLR grammar", ".lark": "a Lark grammar",
	".y": "a Yacc grammar", ".yy": "a Yacc grammar", ".ne": "a nearley grammar", ".jsgf": "a JSGF grammar",
	".gram": "a speech grammar", ".grxml": "a speech grammar", ".bnf": "BNF", ".ebnf": "EBNF",
	".peg": "a PEG", ".pegjs": "a PEG", ".peggy": "a PEG", ".pest": "a PEG",
}

// Translated reports whether the notation is read by turning it into .esp. No grammar can be written in such a one.
func (n Notation) Translated() bool { return n.translate != nil }

// Of returns the notation that a file's extension stands for, or else .esp.
func Of(name string) Notation {
	extension := strings.ToLower(path.Ext(name))
	return All[max(0, slices.IndexFunc(All, func(n Notation) bool { return slices.Contains(n.Extensions, extension) }))]
}

// Named returns the notation that has a name.
func Named(name string) (Notation, bool) {
	i := slices.IndexFunc(All, func(n Notation) bool { return n.Name == name })
	return All[max(0, i)], i >= 0
}

// Extensions lists those of all the notations.
func Extensions() (all []string) {
	for _, n := range All {
		all = append(all, n.Extensions...)
	}
	return all
}
