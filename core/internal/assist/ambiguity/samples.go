package ambiguity

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	samplesEach = 6    // for one terminal
	maxHinted   = 200  // fragments taken from the hint
	maxTexts    = 5000 // tried as samples
)

// usualTexts are something for each built-in annotator.
var usualTexts = []string{"1", "x", "x1", "1.5", "2020-01-02", "1-2", "2020-2021", "https://example.org", "a@example.org"}

// sample finds texts for the terminals: one for each, and more where several
// terminals match the same, since that is a common cause of ambiguity.
func (x *search) sample(hint string) {
	g, l := x.g, x.s.Lattice
	x.samples, x.Unsampled = make([][]phrase, len(g.Symbols)), []string{}
	for i := range g.Symbols {
		if s := &g.Symbols[i]; s.Kind == grammar.Touching && !s.Opposite {
			x.samples[i] = []phrase{{text: glue}}
		} else if s.IsGuard() {
			x.samples[i] = []phrase{{}}
		}
	}
	texts := slices.Clone(usualTexts)
	if x.s.Start(x.ctx, hint, session.Options{}) == nil {
		for _, e := range l.Edges[:min(len(l.Edges), maxHinted)] {
			texts = append(texts, l.Text[l.Start[e.From]:l.End[e.To]])
		}
	}
	for i, t := range g.Terminals {
		if t.Kind == lattice.Literal {
			x.samples[g.TerminalSymbol[i]], texts = []phrase{phraseOf(t.Text)}, append(texts, t.Text)
		} else if re, err := syntax.Parse(t.Text, syntax.Perl); t.Kind == lattice.Regexp && err == nil {
			texts = slices.Insert(texts, len(usualTexts), instance(re))
		}
	}
	for _, text := range texts[:min(len(texts), maxTexts)] {
		x.offer(text)
	}
	for i, t := range g.Terminals {
		if symbol := g.TerminalSymbol[i]; x.samples[symbol] == nil && t.Kind != lattice.Crossing {
			x.Unsampled = append(x.Unsampled, g.Spell(symbol))
		}
	}
}

func phraseOf(text string) phrase { return phrase{" " + text, max(len(strings.Fields(text)), 1)} }

// offer makes a text a sample of the terminals that match all of it.
func (x *search) offer(text string) {
	l := x.s.Lattice
	if x.s.Start(x.ctx, text, session.Options{}) != nil {
		return
	}
	whole := slices.DeleteFunc(slices.Clone(l.From(0)), func(e lattice.Edge) bool { return e.To != l.Last() })
	for _, e := range whole {
		list, p := &x.samples[x.g.TerminalSymbol[e.Terminal]], phraseOf(text)
		if len(*list) == 0 || len(whole) > 1 && len(*list) < samplesEach && !slices.Contains(*list, p) {
			*list = append(*list, p)
		}
	}
}

// instance returns a short text that an expression is likely to match. Go bounds its nesting and its repetitions.
func instance(re *syntax.Regexp) string {
	switch re.Op {
	case syntax.OpLiteral:
		return string(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "x"
	case syntax.OpCharClass:
		return member(re.Rune)
	case syntax.OpCapture, syntax.OpPlus, syntax.OpAlternate:
		return instance(re.Sub[0])
	case syntax.OpRepeat:
		return strings.Repeat(instance(re.Sub[0]), re.Min)
	case syntax.OpConcat:
		var text strings.Builder
		for _, sub := range re.Sub {
			text.WriteString(instance(sub))
		}
		return text.String()
	}
	return ""
}

// member returns a character of some ranges, one of the usual texts if it can.
func member(ranges []rune) string {
	for _, c := range "1xX" {
		for r := range slices.Chunk(ranges, 2) {
			if r[0] <= c && c <= r[1] {
				return string(c)
			}
		}
	}
	if i := slices.IndexFunc(ranges, unicode.IsPrint); i >= 0 {
		return string(ranges[i])
	}
	return ""
}
