package core

// With no locale stated, nothing is guessed. A parse assumes one reading and notes
// its doubts: the parts of that reading that made a difference anywhere. If it has
// any, the text is parsed again under each other answer to them, and has a result
// only if all agree. So validators, rankings and annotators need no rule of their own.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// confirm returns first, the result under the zero Reading, if every other reading gives it too.
// parse returns the result under a reading, and the doubts that it raised.
func (g *Grammar) confirm(first Result, doubts locale.Doubts, parse func(locale.Reading) (Result, locale.Doubts)) Result {
	tried := []locale.Reading{{}}
	for {
		readings := slices.Collect(doubts.Readings)
		i := slices.IndexFunc(readings, func(r locale.Reading) bool { return !slices.Contains(tried, r) })
		if i < 0 {
			return first
		}
		other, more := parse(readings[i])
		if other.failed() {
			return other
		}
		first.Stats.Steps, first.Stats.Expressions = other.Stats.Steps, first.Stats.Expressions|other.Stats.Expressions
		if !slices.EqualFunc(first.Matches, other.Matches, sameMatch) {
			message := g.contrast(first.Matches, other.Matches, readings[i]) + "; state the locale with --locale or @locale"
			return Result{Status: StatusError, Message: message, Stats: first.Stats}
		}
		tried = append(tried, readings[i])
		doubts.Add(more)
	}
}

func sameMatch(a, b Match) bool {
	return a.Start == b.Start && a.End == b.End && a.Confidence == b.Confidence && sameValue(a.Value, b.Value) &&
		slices.EqualFunc(a.Captures, b.Captures, sameCapture)
}

func sameValue(a, b any) bool { return expr.Equal(a, b) && expr.Equal(b, a) }

func sameCapture(a, b Capture) bool {
	return a.Name == b.Name && a.Start == b.Start && a.End == b.End && sameValue(a.Value, b.Value)
}

// contrast describes the first difference between the matches under the zero Reading and under another.
// It names the numbers and dates that cause it if it finds them, and else the two outcomes.
func (g *Grammar) contrast(a, b []Match, other locale.Reading) string {
	for len(a) > 0 && len(b) > 0 && sameMatch(a[0], b[0]) {
		a, b = a[1:], b[1:]
	}
	at := slices.MinFunc(slices.Concat(a[:min(len(a), 1)], b[:min(len(b), 1)]), func(x, y Match) int {
		return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(y.End, x.End))
	})
	const mostNamed = 3
	var causes []string
	for _, d := range scan.Disputes(at.Text, other, mostNamed) {
		causes = append(causes, fmt.Sprintf("%q can be %s or %s", d.Text, d.First, d.Second))
	}
	if len(causes) > 0 {
		return strings.Join(causes, ", and ")
	}
	detailed := len(a) > 0 && len(b) > 0 && sameValue(a[0].Value, b[0].Value)
	outcome := func(matches []Match) string {
		if len(matches) == 0 || matches[0].Start >= at.End {
			return "no match"
		}
		words := g.AppendValue(nil, matches[0].Value)
		for _, c := range matches[0].Captures {
			if detailed {
				words = g.AppendValue(fmt.Appendf(words, " %s=", c.Name), c.Value)
			}
		}
		return fmt.Sprintf("%.200s", words)
	}
	return fmt.Sprintf("%.80q can be %s or %s", at.Text, outcome(a), outcome(b))
}
