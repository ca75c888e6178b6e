package lattice

import (
	"errors"
	"fmt"
	"sync"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// Config describes a Lexer. A nil Tokenizer means aggressive.
type Config struct {
	Tokenizer  tokenize.Tokenizer
	Locale     locale.Locale
	HTML       bool
	Terminals  []Terminal
	Deferrable []bool   // by terminal, or nil: it may be matched on demand
	Skip       []string // the regular expressions of comments
}

// Lexer builds lattices for one grammar. It is safe for concurrent use.
type Lexer struct {
	split     tokenize.Config
	terminals []Terminal

	anys, crossings, annotations []int32 // terminals

	literals []literalTable      // those with accents, and those without, where there are any
	literal  []literal           // by terminal
	verbatim map[rune][]verbatim // in their place, where each character is a token
	skippers []skipper

	lone [utf8.RuneSelf][]int32 // by byte: the literals that are just that; in use where starts has startsLoneLiteral

	starts [256]starter // by a token's first byte

	regexps         regexpSet
	eager, deferred regexpSet // the same, in two parts
}

// literalTable finds literals in a text.
type literalTable struct {
	*phrase.Table
	first []int32 // by phrase: a terminal
}

// literal links the terminals that fold to one phrase.
type literal struct {
	next  int32  // a terminal, or -1
	exact string // the folded text with its case; "" if any case matches
}

// starter tells which kinds of terminal may start with a byte.
type starter uint8

const (
	startsLiteral     starter = 1 << iota
	startsLoneLiteral         // a token of just this byte needs no search
	startsVerbatim
)

// New prepares a Lexer. It keeps c.Terminals.
func New(c Config) (*Lexer, error) {
	x := &Lexer{terminals: c.Terminals}
	x.split = tokenize.Config{Tokenizer: c.Tokenizer, Locale: c.Locale, HTML: c.HTML, Vocabulary: sync.OnceValue(x.gatherWords)}
	for i, t := range c.Terminals {
		switch t.Kind {
		case Any:
			x.anys = append(x.anys, int32(i))
		case Crossing:
			x.crossings = append(x.crossings, int32(i))
		case Annotation:
			if t.Source == nil {
				return nil, errors.New("annotation [" + t.Text + "] has no source")
			}
			x.annotations = append(x.annotations, int32(i))
		case Regexp:
			// Where comments are depends on all the edges.
			if err := x.addRegexp(int32(i), c.Deferrable != nil && c.Deferrable[i] && len(c.Skip) == 0); err != nil {
				return nil, fmt.Errorf("regular expression `%s`: %w", t.Text, err)
			}
		}
	}
	for _, expr := range c.Skip {
		s, err := newSkipper(expr)
		if err != nil {
			return nil, fmt.Errorf("@skip `%s`: %w", expr, err)
		}
		x.skippers = append(x.skippers, s)
	}
	if x.split.Characters() {
		x.indexVerbatim()
	} else {
		x.indexLiterals()
	}
	return x, nil
}
