// Package grammar compiles syntax trees into the flat, immutable tables that the
// engines read: it follows imports, resolves names, turns operators into
// automata and analyses the result.
//
// Each line of a grammar is one Rule, and each Rule is a deterministic automaton
// over symbols. A State plays the part of a dotted rule. Since a sequence of
// children takes one path through it, operators add neither ambiguity nor
// helper symbols.
//
// The assertions ~, !x, <!x and [Break] are guards: symbols that match nothing, at
// the places where they hold. A state that depends on one has only two moves,
// on the guard and on its opposite, so determinism survives.
package grammar

import (
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// None stands for no symbol, state, rule or slot.
const None = -1

// Grammar is a compiled grammar. Symbols, rules and states are indexes into its slices.
type Grammar struct {
	Settings Settings
	Root     int32
	Symbols  []Symbol
	Rules    []Rule // imports first, each file in line order, which is their order in ties
	States   []State
	Moves    []Move

	// Terminals are those that live rules use, for the lattice.
	Terminals      []lattice.Terminal
	TerminalSymbol []int32 // by index in Terminals
	BeginsRoot     []bool  // likewise: a match can begin with it
	FillsRoot      []bool  // likewise: a match can consist of it alone
	SecondInRoot   []bool  // likewise: it can follow the first of a match
	EndsRoot       []bool  // likewise, in a search with [Text]: a match can end with it; nil if a guard can end one

	openings openings

	Lookarounds []Lookaround
	SpanChecked []int32 // in a search with [Text]: the non-terminals with a rule that has SpanChecks

	// [Text] is a loop inside its rule: the terminal Text, and then any number of MoreText. See text.go.
	Text, MoreText int32

	// The indexes hold live rules only, in ascending order, and are keyed by symbol.
	RulesOf  Index // the rules that define it
	Corners  Index // the non-terminals that its rules can begin with, past empty symbols too
	CornerOf Index // the non-terminals that can begin with it, likewise

	Captures []Capture
	Examples []Example

	ValueKeys  []string      // the keys that the root's value can have
	ValueOther bool          // it can also be something other than a map with these keys
	Keys       expr.KeyOrder // the keys of maps, in the order in which the author wrote them

	CapturesLabels bool // some capture, also of an example, goes by label
	HasAnnotations bool // some live terminal is an annotation
	HasEmpty       bool // some live symbol is Empty
	HasJudged      bool // some live rule has ChildChecks
	HasNested      bool // some annotator is made from a grammar
	HasPrivate     bool // some import or list is private; see private.go
	HasText        bool // some live rule has a [Text]
	HasValues      bool // some live rule has a Value
	Weighted       bool // some live rule has a Cost

	RanAlready uint64 // the marks of the expressions that Timeless has run, in place of every row

	Main *Module

	// MainLines returns, by rule, its Line if it is in the main file, and else 0.
	MainLines func() []int

	openers     []Opener
	firstOpener []int32 // by symbol

	useful    []bool // by move: it lies on a way through a rule that derives something
	emptyHead []bool // by state: empty symbols alone lead to it from its rule's start
	onCycle   []bool // by rule: through it, a node can hold itself, or repeat nothing without end
}

// Settings are the directives of the main file that hold for the whole grammar.
type Settings struct {
	Search, HTML bool
	InputStated  bool
	Tokenizer    string
	Characters   bool     // each character is a token
	Skip         []string // the regular expressions of comments
	Locale       locale.Locale
}

// Kind tells what a Symbol is.
type Kind uint8

// The kinds of Symbol.
const (
	Nonterminal Kind = iota
	Terminal
	Touching // the guard ~
	AtBreak  // the guard [Break]
	Starting // the guard "the terminal Of starts here", whose opposite is !x
	Ahead    // the same for Lookarounds[Of]
	Behind   // the guard "Lookarounds[Of] ends here", whose opposite is <!x
)

// Symbol is what a move consumes.
type Symbol struct {
	Name     string // of a non-terminal or annotation; else a literal's or expression's text
	Kind     Kind
	Opposite bool  // of a guard: it holds where its condition does not
	Of       int32 // what a Starting, Ahead or Behind guard looks for
	Terminal int32 // index in Grammar.Terminals; None unless it is a live terminal

	Live           bool // the root reaches it, and it derives something
	Empty          bool // it may match nothing, at least at some places
	AlwaysEmpty    bool // it matches nothing at every place, and never anything else
	Cyclic         bool // it can derive itself over the same span
	RightRecursive bool
	Hidden         bool // a terminal that makes no leaf: the step over a block's edge
	Annotation     bool
	Free           bool // the terminal Text or MoreText
}

// IsNamed reports whether the symbol is written as a name, and has that name in trees.
func (s *Symbol) IsNamed() bool { return s.Kind == Nonterminal || s.Annotation || s.Free }

// IsGuard reports whether the symbol is an assertion.
func (s *Symbol) IsGuard() bool { return s.Kind > Terminal }

// State is a place in a rule: a dotted rule.
type State struct {
	Rule        int32
	First, Last int32 // its moves are Grammar.Moves[First:Last]
	Accept      bool
}

// Move is a step of a rule's automaton.
type Move struct{ From, Symbol, To int32 }

// Rule is one line of a grammar.
type Rule struct {
	LHS        int32
	Start, End int32 // its states, of which Start is the initial one
	Live       bool  // its LHS is Live, and it derives something
	Cost       int64 // round(-log2(confidence) * 2^32)

	// Pattern is nil for a plain sequence of symbols, whose state Start+n
	// is the dotted rule with n symbols before the dot.
	Pattern *Pattern

	*Actions // never nil
	Module   *Module
	Syntax   *syntax.Rule
}

// Actions is what a rule computes. Rules without labels or expressions share one empty value.
type Actions struct {
	SpanChecks  []Expression // validators that name no child, for the recognizer
	ChildChecks []Expression // validators that name one, for the forest
	Value       *Expression
	Slots       []Slot
	NamedGroups []NamedGroups // of its regular expressions
	HasParts    bool          // some slot has

	slotAt []int32 // of a plain sequence, by child
}

// Slot is a name under which expressions see children.
type Slot struct {
	Name    string
	Label   string  // as written; "" if the children have none
	List    bool    // more than one child can have it
	Symbols []int32 // the symbols that fill it
	Parts   bool    // labelled or named groups fill it too, each with a part of the text
}

// Expression is a program, with the origin of each of its inputs.
type Expression struct {
	*expr.Program
	Sources  []Source
	IsRecord bool           // it has Places and InputOf, and reads no built-in
	InputOf  []int32        // by slot: its place in Sources, or None. It is nil if one of those slots is a list or has parts.
	Doubts   *locale.Doubts // what it reads of a locale that is not stated, or nil
}

// Source is where an input comes from: a slot, or else a built-in.
type Source struct {
	Slot    int32
	Builtin expr.Builtin
}

// Out returns the moves that leave a state.
func (g *Grammar) Out(state int32) []Move {
	s := &g.States[state]
	return g.Moves[s.First:s.Last]
}

// Opener is a move that leaves the start state of a live rule.
type Opener struct{ Rule, LHS, To int32 }

// OpenersOf returns the moves on a symbol with which rules start, in the rules' order.
func (g *Grammar) OpenersOf(symbol int32) []Opener {
	return g.openers[g.firstOpener[symbol]:g.firstOpener[symbol+1]]
}

// Line returns the line on which a rule stands in its file.
func (r *Rule) Line() int {
	line, _ := r.Module.File.Position(r.Syntax.Span.Start)
	return line
}

func (g *Grammar) findMainLines() []int {
	lines := make([]int, len(g.Rules))
	for i := range g.Rules {
		if r := &g.Rules[i]; r.Module == g.Main {
			lines[i] = r.Line()
		}
	}
	return lines
}

// EmptyTail returns the move that leaves state if that is all it can do, and the
// move's symbol is AlwaysEmpty. Leo chains may skip such moves.
func (g *Grammar) EmptyTail(state int32) (Move, bool) {
	out := g.Out(state)
	if g.States[state].Accept || len(out) != 1 || !g.Symbols[out[0].Symbol].AlwaysEmpty {
		return Move{}, false
	}
	return out[0], true
}
