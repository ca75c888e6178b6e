package grammar

// [Text] is two terminals that each match any token: Text for its first, and
// MoreText for the others. They form a loop inside the rule, so an Earley set
// holds one item for a [Text], wherever that began; as a non-terminal it would
// hold one for each beginning. The forest joins each run into one child.

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const textName = "Text"

// mayBeText reports whether a name may stand for the built-in [Text] in m.
func (m *Module) mayBeText(name string) bool {
	return strings.TrimPrefix(name, annotatorPrefix) == textName && !m.File.NLTK && m.lookup(name).module == nil
}

// text returns the symbol Text.
func (c *compiler) text() int32 {
	if c.Text == None {
		for _, symbol := range []*int32{&c.Text, &c.MoreText} {
			*symbol = c.addSymbol(Symbol{Name: textName, Kind: Terminal, Free: true})
			c.terminal.spec[*symbol] = lattice.Terminal{Kind: lattice.Any}
		}
	}
	return c.Text
}

// moreText adds the loop that follows the first token of the [Text] p.
func (pc *patternCompiler) moreText(symbol int32, p *syntax.Pattern, next int32) int32 {
	loop := pc.fork(None, next)
	more := pc.add(Step{Symbol: symbol, Next: loop, Slot: None, at: int32(p.Span.Start)})
	pc.steps[loop].Next = more
	return loop
}

// markText notes whether [Text] is in use, and for a search finds what a match can end with.
func (a *analysis) markText() {
	a.HasText = a.Text != None && a.Symbols[a.Text].Live
	if !a.HasText || !a.Settings.Search {
		return
	}
	a.findSpanChecked()
	last := a.below(func(m Move) bool { return a.emptyTail[m.To] })
	for i := range a.Rules {
		if r := &a.Rules[i]; r.Live && (last[r.LHS] || r.LHS == a.Root) && a.mayEndInGuard(r.Pattern) {
			return
		}
	}
	a.EndsRoot = make([]bool, len(a.Terminals))
	for t, symbol := range a.TerminalSymbol {
		a.EndsRoot[t] = last[symbol] && !a.Symbols[symbol].Free
	}
}

func (a *analysis) findSpanChecked() {
	for i := range a.Rules {
		if r := &a.Rules[i]; r.Live && len(r.SpanChecks) > 0 {
			a.SpanChecked = append(a.SpanChecked, r.LHS)
		}
	}
}

// mayEndInGuard reports whether a way through a pattern can take nothing after a guard that looks ahead.
func (a *analysis) mayEndInGuard(p *Pattern) bool {
	if p == nil {
		return false
	}
	ends := make([]bool, len(p.Steps))
	ends[End] = true
	// Only loops lead to later steps, so few passes settle it.
	for changed := true; changed; {
		changed = false
		for i, s := range p.Steps {
			switch {
			case ends[i]:
			case s.Guard && ends[s.Next] && a.Symbols[s.Symbol].Kind != Behind:
				return true
			case s.Symbol == None && ends[s.Else], ends[s.Next] && (s.Symbol == None || a.Symbols[s.Symbol].Empty):
				ends[i], changed = true, true
			}
		}
	}
	return false
}
