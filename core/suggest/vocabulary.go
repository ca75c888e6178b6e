package suggest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// vocabulary is what the search knows of the grammar's words and names.
type vocabulary struct {
	nameOf     map[int32]string // the non-terminals, as the main file can write them
	classOf    map[string]int32 // by folded word: the first non-terminal that has it as an alternative
	described  []string         // by symbol: each terminal and guard as its author thinks of it
	opening    whynot.Stop      // what a match can begin with
	openers    string           // that in words, or "" if no literal is among it
	keepsWords bool             // the tokenizer never splits a run of letters
}

func (x *search) learnVocabulary() {
	x.nameOf, x.classOf = map[int32]string{}, map[string]int32{}
	names, _ := x.g.Main.Names()
	for _, name := range names {
		if symbol := x.g.Main.Lookup(name); x.nameOf[symbol] == "" || len(name) < len(x.nameOf[symbol]) {
			x.nameOf[symbol] = name
		}
	}
	for i := range slices.Backward(x.g.Rules) {
		if rule := &x.g.Rules[i]; rule.Live && rule.LHS != x.g.Root {
			for _, word := range wordsOf(rule) {
				x.classOf[word] = rule.LHS
			}
		}
	}
	x.described = make([]string, len(x.g.Symbols))
	for i := range x.described {
		if s := &x.g.Symbols[i]; s.IsGuard() || s.Terminal != grammar.None {
			x.described[i] = x.describe(int32(i))
		}
	}
	tokenizer := x.g.Settings.Tokenizer
	x.keepsWords = x.Compile.Tokenizers[tokenizer] == nil && slices.Contains([]string{"space", "naive", "aggressive"}, tokenizer)
	s := x.parser.Acquire()
	if s.Start(x.ctx, "", x.limits(rowSteps)) == nil {
		if report, err := whynot.Locate(s); err == nil {
			x.opening = report.Stops[0]
		}
	}
	s.Release()
	if slices.ContainsFunc(x.opening.Expected, func(e whynot.Expectation) bool { return x.isLiteral(e.Symbol) }) {
		x.openers = x.expected(x.opening)
	}
}

// alternatives returns the parts of a line between its outermost bars.
func alternatives(rule *grammar.Rule) []*syntax.Pattern {
	p := &rule.Syntax.Pattern
	if p.Kind != syntax.Choice {
		return []*syntax.Pattern{p}
	}
	all := make([]*syntax.Pattern, len(p.Items))
	for i := range all {
		all[i] = &p.Items[i]
	}
	return all
}

// wordsOf returns, folded, the alternatives of a line that are one literal.
func wordsOf(rule *grammar.Rule) []string {
	var words []string
	for _, p := range alternatives(rule) {
		if p.Kind == syntax.Literal {
			words = append(words, lattice.Fold(p.Text, false))
		}
	}
	return words
}

func (x *search) isLiteral(symbol int32) bool {
	s := &x.g.Symbols[symbol]
	return s.Kind == grammar.Terminal && s.Terminal != grammar.None && x.g.Terminals[s.Terminal].Kind == lattice.Literal
}

func (x *search) isKnown(word string) bool {
	_, known := x.classOf[lattice.Fold(word, false)]
	return known
}

// name returns a non-terminal in brackets.
func (x *search) name(symbol int32) string {
	if name := x.nameOf[symbol]; name != "" {
		return "[" + name + "]"
	}
	return x.g.Spell(symbol)
}

// describe names a terminal as its author thinks of it: a word by its
// class, and an expression too long to read by the first name that uses it.
func (x *search) describe(symbol int32) string {
	const readable = 30 // bytes
	if !x.isLiteral(symbol) {
		spelt := x.g.Spell(symbol)
		if len(spelt) <= readable || spelt[0] != '`' {
			return spelt
		}
		if i := slices.IndexFunc(x.g.Moves, func(m grammar.Move) bool { return m.Symbol == symbol }); i >= 0 {
			return x.name(x.g.Rules[x.g.States[x.g.Moves[i].From].Rule].LHS)
		}
		return spelt
	}
	word := whynot.Word(x.g, symbol)
	if class, ok := x.classOf[lattice.Fold(word, false)]; ok {
		return x.name(class)
	}
	return code(word)
}

// expected lists a few things that would have gone on, the classes with the most words first.
func (x *search) expected(stop whynot.Stop) string {
	const most = 3
	var names []string
	words := map[string]int{}
	for _, e := range stop.Expected {
		name := x.described[e.Symbol]
		words[name]++
		if words[name] == 1 {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(words[b], words[a]) })
	if stop.Ends {
		names = slices.Insert(names, 0, "the end")
	}
	if len(names) > most {
		names = append(names[:most-1], "another")
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return strings.Join(names, "")
}

// code marks a piece of text in a title.
func code(text string) string {
	return "`" + clip.Shorten(text, 60) + "`"
}
