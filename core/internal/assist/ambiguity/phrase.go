package ambiguity

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// phrase is some words, each with a space before it, and glue where ~ forbids one.
type phrase struct {
	text  string
	words int
}

const glue = "\x00"

// tooLong stands for no phrase of at most maxWords.
var tooLong = phrase{words: maxWords + 1}

func phraseOf(g *grammar.Grammar, text string) phrase {
	if g.Settings.Characters { // a space would be a token
		return phrase{text, utf8.RuneCountInString(text)}
	}
	return phrase{" " + text, max(len(strings.Fields(text)), 1)}
}

func (p phrase) then(q phrase) phrase {
	if p.words+q.words > maxWords {
		return tooLong
	}
	return phrase{p.text + q.text, p.words + q.words}
}

var unglue = strings.NewReplacer(glue+" ", "", glue, "")

func (p phrase) spelled(g *grammar.Grammar) string {
	if g.Settings.Characters {
		return strings.ReplaceAll(p.text, glue, "")
	}
	return strings.TrimSpace(unglue.Replace(p.text))
}

// shortest is the shortest phrases in and around each part of a grammar.
type shortest struct {
	g             *grammar.Grammar
	inside        []phrase // by symbol
	left, right   []phrase // by symbol: the rest of a sentence
	before, after []phrase // by state: the rest of its rule
	changed       bool
}

func newShortest(ctx context.Context, g *grammar.Grammar, samples [][]phrase) *shortest {
	unknown := func(n int) []phrase { return slices.Repeat([]phrase{tooLong}, n) }
	symbols, states := len(g.Symbols), len(g.States)
	s := &shortest{g: g, inside: unknown(symbols), left: unknown(symbols), right: unknown(symbols), before: unknown(states), after: unknown(states)}
	for symbol, list := range samples {
		for _, sample := range list {
			s.improve(&s.inside[symbol], sample, phrase{})
		}
	}
	s.left[g.Root], s.right[g.Root] = phrase{}, phrase{}
	for _, relax := range []func(*grammar.Rule){s.relaxInside, s.relaxOutside} {
		for s.changed = true; s.changed && ctx.Err() == nil; {
			s.changed = false
			for i := range 2 * len(g.Rules) { // There and back, since rules stand in either order.
				if rule := &g.Rules[min(i, 2*len(g.Rules)-1-i)]; rule.Live {
					relax(rule)
				}
			}
		}
	}
	return s
}

func (s *shortest) improve(p *phrase, a, b phrase) {
	if a.words+b.words < p.words {
		*p, s.changed = a.then(b), true
	}
}

func (s *shortest) relaxInside(rule *grammar.Rule) {
	s.before[rule.Start] = phrase{}
	for state := rule.End - 1; state >= rule.Start; state-- {
		if s.g.States[state].Accept {
			s.improve(&s.after[state], phrase{}, phrase{})
		}
		for _, m := range s.g.Out(state) {
			s.improve(&s.after[state], s.inside[m.Symbol], s.after[m.To])
			s.improve(&s.before[m.To], s.before[state], s.inside[m.Symbol])
		}
	}
	s.improve(&s.inside[rule.LHS], s.after[rule.Start], phrase{})
}

func (s *shortest) relaxOutside(rule *grammar.Rule) {
	outside := s.around(^rule.LHS)
	for state := rule.Start; state < rule.End && outside <= maxWords; state++ {
		for _, m := range s.g.Out(state) {
			if words := outside + s.before[state].words + s.after[m.To].words; words <= maxWords && words < s.around(^m.Symbol) {
				s.left[m.Symbol], s.right[m.Symbol] = s.left[rule.LHS].then(s.before[state]), s.after[m.To].then(s.right[rule.LHS])
				s.changed = true
			}
		}
	}
}

// around returns how many words a phrase needs to become a sentence. at is as in an entry.
func (s *shortest) around(at int32) int {
	if at < 0 {
		return s.left[^at].words + s.right[^at].words
	}
	return s.after[at].words + s.around(^s.g.Rules[s.g.States[at].Rule].LHS)
}

// sentence returns the shortest one that holds an entry.
func (s *shortest) sentence(e entry) phrase {
	symbol := ^e.at
	if e.at >= 0 {
		symbol, e.phrase = s.g.Rules[s.g.States[e.at].Rule].LHS, e.then(s.after[e.at])
	}
	return s.left[symbol].then(e.phrase).then(s.right[symbol])
}
