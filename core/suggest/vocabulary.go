package suggest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// vocabulary is what the search knows of the grammar's words and names.
type vocabulary struct {
	nameOf    map[int32]string     // the non-terminals, as an edit may write them
	classOf   map[string]int32     // by folded word: the first non-terminal that has it as an alternative, with a name if possible
	described []string             // by symbol: each terminal and guard as its author thinks of it; "" for a standard grammar's inner ones
	opening   whynot.Stop          // what a match can begin with
	openers   string               // that in words, or "" if no literal is among it
	models    []whynot.Expectation // a word of each line or choice that has some
	freeText  map[string]bool      // the labels and names that stand for [Text], and so lack no word
}

func (x *search) learnVocabulary() {
	x.nameOf, x.classOf = map[int32]string{}, map[string]int32{}
	names, _ := x.g.Main.Names()
	for _, name := range names {
		if symbol := x.g.Main.Lookup(name); x.nameOf[symbol] == "" || len(name) < len(x.nameOf[symbol]) {
			x.nameOf[symbol] = name
		}
	}
	x.keepStableNames()
	for i := range slices.Backward(x.g.Rules) {
		if rule := &x.g.Rules[i]; rule.Live && rule.LHS != x.g.Root {
			for _, word := range wordsOf(rule) {
				if other, known := x.classOf[word]; !known || x.nameOf[rule.LHS] != "" || x.nameOf[other] == "" {
					x.classOf[word] = rule.LHS
				}
			}
		}
	}
	x.learnModels()
	x.findFreeText()
	x.described = make([]string, len(x.g.Symbols))
	for i, inner := range x.innerTerminals() {
		if s := &x.g.Symbols[i]; s.IsGuard() || s.Terminal != grammar.None {
			x.described[i] = x.describe(int32(i), inner)
		}
	}
	s := x.parser.Acquire()
	if s.Start(x.ctx, "", x.limits(x.Parse.Now, rowSteps)) == nil {
		if report, err := whynot.Locate(s); err == nil {
			x.opening = report.Stops[0]
		}
	}
	s.Release()
	if slices.ContainsFunc(x.opening.Expected, func(e whynot.Expectation) bool { return x.isLiteral(e.Symbol) }) {
		x.openers = x.expected(x.opening)
	}
}

func (x *search) learnModels() {
	symbols := map[string]int32{}
	for _, symbol := range x.g.TerminalSymbol {
		if x.isLiteral(symbol) {
			symbols[lattice.Fold(whynot.Word(x.g, symbol), false)] = symbol
		}
	}
	for i := range x.g.Rules {
		rule := &x.g.Rules[i]
		var visit func(p *syntax.Pattern, open bool)
		visit = func(p *syntax.Pattern, open bool) {
			if symbol, ok := symbols[lattice.Fold(p.Text, false)]; ok && open && p.Kind == syntax.Literal && !isSign(p.Text) {
				x.models = append(x.models, whynot.Expectation{Symbol: symbol})
			}
			first := slices.IndexFunc(p.Items, func(item syntax.Pattern) bool { return item.Kind == syntax.Literal && !isSign(item.Text) })
			for j := 0; j < len(p.Items) && !p.IsNegation(); j++ {
				visit(&p.Items[j], j == first && p.Kind == syntax.Choice)
			}
		}
		if rule.Live && x.isExtensible(rule) && len(x.models) < maxModels {
			visit(wordPattern(rule), true)
		}
	}
}

func (x *search) findFreeText() {
	x.freeText = map[string]bool{}
	for _, rule := range x.file.Rules {
		rule.Pattern.Walk(func(p *syntax.Pattern) {
			if p.Kind == syntax.Name && p.Text == "Text" && (p.Label != "" || p.Span == rule.Pattern.Span) {
				x.freeText[cmp.Or(p.Label, rule.Name.Text)] = true
			}
		})
	}
}

func hasDirective(file *syntax.File, keyword, value string) bool {
	return slices.ContainsFunc(file.Directives, func(d syntax.Directive) bool { return d.Keyword == keyword && d.Value.Text == value })
}

// wordPattern returns a line's pattern without the negations around it: of (g | grams) !phone, the choice.
func wordPattern(rule *grammar.Rule) *syntax.Pattern {
	p := &rule.Syntax.Pattern
	var only *syntax.Pattern
	for i := 0; p.Kind == syntax.Sequence && i < len(p.Items); i++ {
		if p.Items[i].IsNegation() {
			continue
		}
		if only != nil {
			return p
		}
		only = &p.Items[i]
	}
	return cmp.Or(only, p)
}

// alternatives returns the parts of a pattern between its outermost bars.
func alternatives(p *syntax.Pattern) []*syntax.Pattern {
	if p.Kind != syntax.Choice {
		return []*syntax.Pattern{p}
	}
	all := make([]*syntax.Pattern, len(p.Items))
	for i := range all {
		all[i] = &p.Items[i]
	}
	return all
}

// isWordList reports whether a line has nothing but words to choose from.
func isWordList(rule *grammar.Rule) bool {
	return !slices.ContainsFunc(alternatives(wordPattern(rule)), func(p *syntax.Pattern) bool { return p.Kind != syntax.Literal })
}

// wordsOf returns, folded, the alternatives of a line that are one literal.
func wordsOf(rule *grammar.Rule) []string {
	var words []string
	for _, p := range alternatives(wordPattern(rule)) {
		if p.Kind == syntax.Literal {
			words = append(words, lattice.Fold(p.Text, false))
		}
	}
	return words
}

func (x *search) isLiteral(symbol int32) bool { return x.isTerminal(symbol, lattice.Literal) }

func (x *search) isWildcard(symbol int32) bool { return x.isTerminal(symbol, lattice.Any) }

func (x *search) isTerminal(symbol int32, kind lattice.Kind) bool {
	s := &x.g.Symbols[symbol]
	return s.Kind == grammar.Terminal && s.Terminal != grammar.None && x.g.Terminals[s.Terminal].Kind == kind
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
func (x *search) describe(symbol int32, inner bool) string {
	const readable = 30 // bytes
	spelt := whynot.Word(x.g, symbol)
	class, listed := x.classOf[lattice.Fold(spelt, false)]
	switch {
	case x.isLiteral(symbol) && listed && (x.nameOf[class] != "" || !x.isStandardName(class)):
		return x.name(class)
	case inner:
		return ""
	case x.isLiteral(symbol):
		return code(spelt)
	case len(spelt) > readable && spelt[0] == '`':
		i := slices.IndexFunc(x.g.Moves, func(m grammar.Move) bool { return m.Symbol == symbol })
		return x.name(x.g.Rules[x.g.States[x.g.Moves[i].From].Rule].LHS)
	}
	return spelt
}

// expected lists a few things that would have gone on, the classes with the most words first.
func (x *search) expected(stop whynot.Stop) string {
	const most = 3
	var names []string
	words := map[string]int{}
	for _, e := range stop.Expected {
		name := x.described[e.Symbol]
		words[name]++
		if words[name] == 1 && name != "" {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(words[b], words[a]) })
	if stop.Ends {
		names = slices.Insert(names, 0, "the end")
	}
	if len(names) > most {
		names = append(names[:most-1], "something else")
	}
	return core.Listed(names, "or", most)
}

// code marks a piece of text in a title.
func code(text string) string {
	if strings.TrimSpace(text) == "" {
		text = syntax.Quote(text)
	}
	return "`" + clip.Shorten(text, 60) + "`"
}
