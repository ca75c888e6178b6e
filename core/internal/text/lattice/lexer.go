package lattice

import (
	"errors"
	"fmt"
	"sync"
	"unicode/utf8"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/text/words"
)

// Config describes a Lexer. A nil Tokenizer means aggressive.
type Config struct {
	Tokenizer Tokenizer
	Locale    locale.Locale
	HTML      bool
	Terminals []Terminal
}

// Lexer builds lattices for one grammar. It is safe for concurrent use.
type Lexer struct {
	tokenizer Tokenizer
	locale    locale.Locale
	html      bool
	terminals []Terminal

	anys, crossings, annotations []int32 // terminals

	literals     *phrase.Table
	firstLiteral []int32   // by phrase: a terminal
	literal      []literal // by terminal

	lone [utf8.RuneSelf][]int32 // by byte: the literals that are just that; in use where starts has startsLoneLiteral

	vocabulary func() *words.Vocabulary // the literals' words, gathered when a tokenizer first asks

	regexps []regexpTerminal
	starts  [256]starter // by a token's first byte
}

// literal links the terminals that fold to one phrase.
type literal struct {
	next  int32  // a terminal, or -1
	exact string // the folded text with its case; "" if any case matches
}

type regexpTerminal struct {
	terminal int32
	*compiledRegexp
}

// starter tells which kinds of terminal may start with a byte.
type starter uint8

const (
	startsLiteral     starter = 1 << iota
	startsLoneLiteral         // a token of just this byte needs no search
	startsRegexp
)

// New prepares a Lexer. It keeps c.Terminals.
func New(c Config) (*Lexer, error) {
	x := &Lexer{tokenizer: c.Tokenizer, locale: c.Locale, html: c.HTML, terminals: c.Terminals}
	if x.tokenizer == nil {
		x.tokenizer = aggressiveTokenizer{}
	}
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
			re, err := compileRegexp(t.Text)
			if err != nil {
				return nil, fmt.Errorf("regular expression `%s`: %w", t.Text, err)
			}
			x.regexps = append(x.regexps, regexpTerminal{int32(i), re})
			for c, starts := range re.first {
				x.starts[c] |= starts
			}
		}
	}
	x.indexLiterals()
	x.vocabulary = sync.OnceValue(x.gatherWords)
	return x, nil
}

func (x *Lexer) indexLiterals() {
	x.literals = phrase.New(len(x.terminals))
	x.literal = make([]literal, len(x.terminals))
	x.firstLiteral = make([]int32, 0, len(x.terminals))
	var folder chars.Folder
	for i := len(x.terminals) - 1; i >= 0; i-- { // backwards, so that the chains ascend
		t := &x.terminals[i]
		if t.Kind != Literal {
			continue
		}
		id := x.literals.Add(folder.Fold(t.Text, false))
		if int(id) == len(x.firstLiteral) {
			x.firstLiteral = append(x.firstLiteral, -1)
		}
		x.literal[i].next, x.firstLiteral[id] = x.firstLiteral[id], int32(i)
		if t.Exact {
			x.literal[i].exact = foldString(&folder, t.Text, true)
		}
	}
	x.literals.Seal()
	for c := range x.starts {
		if x.literals.Len() > 0 && x.literals.MayStart(byte(c)) {
			x.starts[c] |= startsLiteral
		}
	}
	x.indexLoneLiterals()
}

// indexLoneLiterals finds the bytes, mostly punctuation, that are a literal and begin no longer one.
func (x *Lexer) indexLoneLiterals() {
	var longer [256]bool
	for id := range int32(x.literals.Len()) {
		if key := x.literals.Key(id); len(key) > 1 {
			longer[key[0]] = true
		}
	}
	for c := range byte(utf8.RuneSelf) {
		key := []byte{chars.Lower[c]}
		id := x.literals.Find(phrase.Empty.Bytes(key), key)
		if id < 0 || key[0] == 0 || longer[key[0]] {
			continue
		}
		x.starts[c] |= startsLoneLiteral
		for t := x.firstLiteral[id]; t >= 0; t = x.literal[t].next {
			if exact := x.literal[t].exact; exact == "" || exact == string(rune(c)) {
				x.lone[c] = append(x.lone[c], t)
			}
		}
	}
}

type compiledRegexp struct {
	dfa   *rex.DFA
	first [256]starter
}

// regexpCache keeps expressions, and the states built for them, from one keystroke to the next.
var regexpCache = sync.OnceValue(func() *lru.Cache[string, *compiledRegexp] {
	cache, _ := lru.New[string, *compiledRegexp](256) // fails only for a size below 1
	return cache
})

func compileRegexp(expr string) (*compiledRegexp, error) {
	if re, ok := regexpCache().Get(expr); ok {
		return re, nil
	}
	dfa, err := rex.Compile(expr)
	if err != nil {
		return nil, err
	}
	re := &compiledRegexp{dfa: dfa}
	for c := range re.first {
		if dfa.MayStart(byte(c)) {
			re.first[c] = startsRegexp
		}
	}
	regexpCache().Add(expr, re)
	return re, nil
}

var folders = sync.Pool{New: func() any { return new(chars.Folder) }}

// Fold returns the form in which a literal is compared. Literals with equal
// folds, and equal Exact, match the same texts.
func Fold(literal string, exact bool) string {
	f := folders.Get().(*chars.Folder)
	defer folders.Put(f)
	return foldString(f, literal, exact)
}

func foldString(f *chars.Folder, s string, exact bool) string {
	if folded := f.Fold(s, exact); string(folded) != s {
		return string(folded)
	}
	return s
}
