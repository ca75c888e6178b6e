// Package fast is the fast path: a second way to find a row's matches, which builds neither tokens nor a forest.
// It gives exactly the general engine's result, or else hands the row over.
//
// A filter (filter.go) finds the bytes at which a match may start. From there a memoized descent (descent.go)
// runs the rules' automata and keeps, for each name and end, only the best node (rank.go). Terminals are
// matched on demand, on the text's bytes (text.go, literals.go, regexps.go, annotations.go). What a state can do before
// a given token is worked out once, as a plan (plan.go, opening.go), so that few steps lead nowhere.
//
// A row is handed over when its budget is spent, a tie is unclear, an expression fails, or its result may depend on a
// locale that is not stated. That depends on the grammar and the row alone, unless one attempt needs many megabytes of new plans.
package fast

import (
	"slices"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = grammar.None

// Program is what the fast path derives from a grammar. It is safe for concurrent use.
type Program struct {
	g        *grammar.Grammar
	captures *outcome.Captures
	split    tokenize.Config
	cuts     tokenize.Cuts
	simple   bool // the tokenizer is aggressive
	blank    int  // the byte ' ', or none if white space is a token

	terminals []terminal // as in the grammar
	annotated []int32    // those that only their annotator can find
	trie
	behinds
	groups   [][]int32  // the terminals other than literals that a token can begin
	groupOf  [256]uint8 // by the token's first byte
	keyOf    [256]int32 // by a token's first byte: its key, or neverKey if that takes more bytes. A key with a word is valid only if ASCII follows.
	lookBase []int32    // by look-around: the number of its first state among those of all
	grows    []bool     // by symbol: a rule of it begins with it

	filter  filter
	openers []int32 // of annotated: those that can begin a match
	narrows bool    // attempts look at two fragments first; see opening.go

	idle work.Idle[Machine]
}

// terminal is what the fast path adds to one of the grammar's Terminals.
type terminal struct {
	kind     opKind
	word     int32    // of a literal
	exact    string   // of a literal whose case matters: its folded text with that case
	verbatim []rune   // of a literal, where each character is a token
	dfa      *rex.DFA // of a regular expression
	first    byteSet  // of any but a literal: the bytes with which it can begin
	holds    byteSet  // of any but a literal: the bytes that it can hold, if it can be more than one token
}

// New prepares the fast path of a grammar that has no Obstacle.
func New(g *grammar.Grammar, captures *outcome.Captures, tokenizer tokenize.Tokenizer) *Program {
	p := &Program{g: g, captures: captures, split: tokenize.Config{Tokenizer: tokenizer, Locale: g.Settings.Locale}}
	p.cuts, _ = tokenize.CutsOf(tokenizer)
	p.simple, p.blank = p.cuts.Aggressive, ' '
	if p.cuts.Characters {
		p.blank = none
	}
	p.terminals = make([]terminal, len(g.Terminals))
	for i := range p.terminals {
		p.terminals[i].first = p.describe(int32(i))
	}
	p.groupBytes()
	p.indexLiterals()
	p.lookBase = make([]int32, 1, len(g.Lookarounds)+1)
	for i := range g.Lookarounds {
		p.lookBase = append(p.lookBase, p.lookBase[i]+int32(len(g.Lookarounds[i].States))+1)
	}
	p.grows = make([]bool, len(g.Symbols))
	for symbol := range int32(len(g.Symbols)) {
		p.grows[symbol] = slices.Contains(g.Corners.Of(symbol), symbol)
	}
	p.narrows = p.beginsInManyWays()
	if g.Settings.Search {
		p.buildFilter()
	}
	return p
}

// describe fills in a terminal, and returns the bytes with which it can begin, unless it is a literal.
func (p *Program) describe(i int32) (first byteSet) {
	t, spec := &p.terminals[i], &p.g.Terminals[i]
	switch symbol := p.g.TerminalSymbol[i]; {
	case spec.Kind == lattice.Literal && p.cuts.Characters:
		t.kind, t.verbatim = opVerbatim, []rune(spec.Key(true))
		spelled := func(runes []rune) byteSet {
			return bytesWhere(func(c byte) bool {
				return slices.ContainsFunc(runes, func(r rune) bool { return r == rune(c) || !spec.Exact && r == unicode.ToLower(rune(c)) })
			})
		}
		t.holds = spelled(t.verbatim).or(byteSet{1})
		return spelled(t.verbatim[:1])
	case spec.Kind == lattice.Literal:
		t.kind = opLiteral
		return first
	case spec.Kind == lattice.Regexp:
		t.kind, t.dfa = opRegexp, lattice.DFA(spec.Text)
		t.holds = bytesWhere(t.dfa.Holds()).or(byteSet{1}) // never the empty set
		return bytesWhere(t.dfa.MayStart)
	case spec.Kind == lattice.Annotation:
		return p.describeAnnotation(i)
	case p.g.Symbols[symbol].Free:
		t.kind = opText
	default:
		t.kind = opToken
	}
	return anyByte
}

// groupBytes gives one group to the bytes that begin the same terminals.
func (p *Program) groupBytes() {
	var others, begun []int32
	for i := range p.terminals {
		if p.terminals[i].kind != opLiteral {
			others = append(others, int32(i))
		}
	}
	for c := range p.groupOf {
		if c > wide {
			p.groupOf[c] = p.groupOf[wide]
			continue
		}
		begun = begun[:0]
		for _, t := range others {
			if p.terminals[t].first.has(byte(c)) {
				begun = append(begun, t)
			}
		}
		group := slices.IndexFunc(p.groups, func(known []int32) bool { return slices.Equal(known, begun) })
		if group < 0 {
			group, p.groups = len(p.groups), append(p.groups, slices.Clone(begun))
		}
		p.groupOf[c] = uint8(group)
	}
}
