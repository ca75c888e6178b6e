// Package ambiguity looks for a short sentence that a grammar reads in several
// ways. No search can show that there is none, so this one is bounded.
//
// It generates phrases bottom-up, in the order of the shortest sentence that
// holds each. A phrase that reaches the same symbol or dotted rule twice is a
// suspect. Generation ignores validators and most guards, so the parser itself
// has to confirm each suspect.
package ambiguity

import (
	"context"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/assist/whythis"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const (
	maxWords     = 24        // in a sentence
	maxPhrases   = 1_500_000 // generated in all
	maxSuspects  = 2000      // parsed
	parseSteps   = 2_000_000 // for each of those
	maxGenerated = 300       // sentences, if all that finds nothing
)

// Finding is the outcome of a search.
type Finding struct {
	Found   bool   `json:"found"`
	Text    string `json:"text"`
	Count   string `json:"count"`   // of its trees, or "infinite"
	Phrases int    `json:"phrases"` // how many were generated
	// Unsampled are the terminals for which it knew no text, and whose rules it therefore could not try.
	Unsampled []string `json:"unsampled"`
}

type search struct {
	Finding
	ctx context.Context
	now now.Time
	s   *session.Session
	g   *grammar.Grammar
	*shortest
	samples [][]phrase // by symbol
	longest int        // the most words of a sentence that is still of interest
	tried   map[string]bool
}

// Shortest returns the shortest ambiguous sentence that it finds. It takes
// samples of annotations and expressions from hint, among others.
func Shortest(ctx context.Context, p *session.Parser, hint string, at now.Time) (Finding, error) {
	x := &search{ctx: ctx, now: at, g: p.Grammar(), longest: maxWords, tried: map[string]bool{}}
	x.takeSamples(sample.Plain(ctx, p, hint))
	x.s = p.Acquire()
	x.shortest = newShortest(ctx, x.g, x.samples)
	// A narrow round is quick, and what it finds shortens the wider ones.
	for width := 2; x.goesOn(); width *= 4 {
		if !x.round(width) {
			break
		}
	}
	if !x.Found && !x.goesOn() {
		x.tryGenerated(p)
	}
	x.s.Release()
	return x.Finding, ctx.Err()
}

// tryGenerated parses random sentences, the shortest first. Where each character is a word, they reach much further than the phrases did.
func (x *search) tryGenerated(p *session.Parser) {
	texts, _ := sample.Sentences(x.ctx, p, maxGenerated, 1, x.options()) // With none there is nothing to try.
	slices.SortStableFunc(texts, func(a, b string) int { return len(a) - len(b) })
	for i := 0; i < len(texts) && !x.Found; i++ {
		x.confirm(texts[i], 0)
	}
}

func (x *search) options() session.Options {
	return session.Options{Now: x.now, Limits: work.Limits{MaxSteps: parseSteps}}
}

// takeSamples makes phrases of the guards, and of the texts for each terminal.
func (x *search) takeSamples(texts [][]string) {
	g := x.g
	x.samples, x.Unsampled = make([][]phrase, len(g.Symbols)), []string{}
	for i := range g.Symbols {
		if s := &g.Symbols[i]; s.Kind == grammar.Touching && !s.Opposite {
			x.samples[i] = []phrase{{text: glue}}
		} else if s.IsGuard() {
			x.samples[i] = []phrase{{}}
		}
	}
	for i, symbol := range g.TerminalSymbol {
		for _, text := range texts[i] {
			x.samples[symbol] = append(x.samples[symbol], phraseOf(x.g, text))
		}
		if x.samples[symbol] == nil && g.Terminals[i].Kind != lattice.Crossing {
			x.Unsampled = append(x.Unsampled, g.Spell(symbol))
		}
	}
}

func (x *search) goesOn() bool {
	return x.Phrases < maxPhrases && len(x.tried) < maxSuspects && x.ctx.Err() == nil
}

// entry is a phrase that leads to a dotted rule, or with a negative at makes the symbol ^at.
type entry struct {
	at int32
	phrase
}

// round keeps up to width phrases for each symbol and dotted rule, and reports whether any had more.
func (x *search) round(width int) (narrow bool) {
	g := x.g
	var agenda [maxWords + 1][]entry
	push := func(at int32, a, b phrase) {
		if words := a.words + b.words + x.around(at); words <= x.longest {
			agenda[words] = append(agenda[words], entry{at, a.then(b)})
			x.Phrases++
		}
	}
	seen, kept := map[entry]bool{}, map[int32]int{}
	made, waiting := make([][]phrase, len(g.Symbols)), make([][]entry, len(g.Symbols))
	copy(made, x.samples)
	for i := range g.Rules {
		if g.Rules[i].Live {
			push(g.Rules[i].Start, phrase{}, phrase{})
		}
	}
	for words := 0; words <= x.longest; words++ {
		for i := 0; i < len(agenda[words]) && words <= x.longest; i++ {
			e := agenda[words][i]
			if !x.goesOn() {
				return false
			}
			if seen[e] {
				x.confirm(x.sentence(e).spelled(x.g), words)
				continue
			}
			seen[e] = true
			kept[e.at]++
			if kept[e.at] > width {
				narrow = true
			} else if e.at < 0 {
				made[^e.at] = append(made[^e.at], e.phrase)
				for _, w := range waiting[^e.at] {
					push(w.at, w.phrase, e.phrase)
				}
			} else {
				for _, m := range g.Out(e.at) {
					waiting[m.Symbol] = append(waiting[m.Symbol], entry{m.To, e.phrase})
					for _, next := range made[m.Symbol] {
						push(m.To, e.phrase, next)
					}
				}
				if state := &g.States[e.at]; state.Accept {
					push(^g.Rules[state.Rule].LHS, e.phrase, phrase{})
				}
			}
		}
		agenda[words] = nil
	}
	return narrow
}

var errAmbiguous = errors.New("ambiguous")

// confirm parses a sentence, such as the shortest that holds a suspect.
func (x *search) confirm(text string, words int) {
	if x.tried[text] {
		return
	}
	x.tried[text] = true
	if x.s.Start(x.ctx, text, x.options()) != nil {
		return
	}
	var count string
	err := x.s.Matches(func(root forest.Ref) error {
		count = whythis.Count(x.s, root)
		if count == "0" || count == "1" {
			return nil
		}
		return errAmbiguous
	}, func() {})
	if errors.Is(err, errAmbiguous) {
		x.Found, x.Text, x.Count, x.longest = true, text, count, words-1
	}
}
