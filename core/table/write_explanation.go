package table

// What --explain adds to a row: JSON for programs, and sentences for a screen.

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// explanation is why a text does not match, or why it matches as it does. Either may be nil.
type explanation struct{ whyNot, whyThis []byte }

// explain is more work than parsing, and a text for which it is too much keeps its plain result.
func (j *job) explain(ctx context.Context, row *Row, text int, status core.Status) (e explanation) {
	g, opts := j.grammar, j.Parse
	opts.Now = j.nowOf(row)
	var err error
	if row.Page {
		g, err = g.ForHTML(ctx)
	}
	if err == nil {
		e, err = explainText(ctx, g, row.text(text), opts, status, j.Format == "table")
	}
	if err != nil && ctx.Err() == nil {
		j.warnf("%s cannot be explained: %v", row.place(), err)
	}
	return e
}

func explainText(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions, status core.Status, inWords bool) (e explanation, err error) {
	write := func(data any, words func() []string) ([]byte, error) {
		if !inWords {
			return json.Marshal(data)
		}
		lines := words()
		for i := range lines {
			lines[i] = printable(lines[i])
		}
		return []byte(strings.Join(lines, "\n")), nil
	}
	switch status {
	case core.StatusNoMatch:
		var failure *explain.Failure
		if failure, err = explain.WhyNot(ctx, g, text, opts); failure != nil {
			e.whyNot, err = write(failure, func() []string { return tellFailure(failure, text) })
		}
	case core.StatusMatch:
		var accounts []explain.Account
		if accounts, err = explain.WhyThis(ctx, g, text, opts); err == nil {
			e.whyThis, err = write(accounts, func() []string { return tellAccounts(accounts) })
		}
	}
	return e, err
}

func (e *explanation) appendJSON(dst []byte, key string) []byte {
	if e.whyNot != nil {
		dst = append(append(append(dst, key...), `explain":`...), e.whyNot...)
	}
	if e.whyThis != nil {
		dst = append(append(append(dst, key...), `why":`...), e.whyThis...)
	}
	return dst
}

// AppendExplanation adds what --explain would to the object from [AppendJSON] that ends
// dst. If that reaches a limit, it adds nothing.
func AppendExplanation(ctx context.Context, dst []byte, g *core.Grammar, text string, opts core.ParseOptions, status core.Status) []byte {
	e, _ := explainText(ctx, g, text, opts, status, false)
	return append(e.appendJSON(dst[:len(dst)-1], `,"`), '}')
}

// The most that a sentence lists, and the most characters of a text, a rule or a value in it.
const (
	toldItems = 12
	toldText  = 40
	toldRule  = 80
)

func tellFailure(f *explain.Failure, text string) []string {
	if f.NeedsNow {
		return []string{"The row matches only with a reference time. Give it one with --now or --now-column."}
	}
	piece := func(start, end int) string {
		return quoted(core.Head(text[len(core.Head(text, start)):], min(end-start, toldText+1)))
	}
	stop := "The text ends too soon."
	if rest := text[len(core.Head(text, f.At)):]; rest != "" {
		stop = fmt.Sprintf("Stuck at character %d, %s.", f.At+1, quoted(rest))
	}
	if len(f.Expected) > 0 {
		stop += " Expected " + listed(f.Expected, "or", func(word string) string {
			if word[0] == '[' && len(word) > 2 || word[0] == '`' && len(word) > 2 {
				return word
			}
			return quoted(word)
		}) + "."
	}
	if len(f.Unmet) > 0 {
		stop += " What does not hold here: " + listed(f.Unmet, "and", func(guard string) string { return core.Shorten(guard, toldRule) }) + "."
	}
	lines := []string{stop}
	for _, r := range f.Refused {
		line := fmt.Sprintf("%s:%d: @if(%s) refuses %s as [%s]", r.File, r.Line, syntax.OneLine(r.Validator), piece(r.Start, r.End), r.Name)
		if r.Error != "" {
			line = r.Error
		}
		if names := slices.Sorted(maps.Keys(r.Values)); len(names) > 0 {
			line += ", with " + listed(names, "and", func(name string) string { return name + " = " + core.Shorten(string(r.Values[name]), toldText) })
		}
		lines = append(lines, line+".")
	}
	if f.TotalRefused > 0 {
		lines = append(lines, fmt.Sprintf("These are the nearest %d of %d refusals.", len(f.Refused), f.TotalRefused))
	}
	if len(f.Partial) > 0 {
		lines = append(lines, "What does parse: "+listed(f.Partial, "and", func(p explain.Part) string { return "[" + p.Name + "] " + piece(p.Start, p.End) })+".")
	}
	return lines
}

func tellAccounts(accounts []explain.Account) (lines []string) {
	const deepest = 30 // of the indentations
	for _, a := range accounts {
		for _, step := range a.Steps {
			line := fmt.Sprintf("%s[%s] %s", strings.Repeat("  ", min(step.Depth, deepest)), step.Name, quoted(step.Text))
			var text string
			if step.Value != nil && (json.Unmarshal(step.Value, &text) != nil || !strings.HasPrefix(text, strings.TrimSuffix(step.Text, "…"))) {
				line += " → " + core.Shorten(string(step.Value), toldRule)
			}
			if step.Way != nil {
				line += "   by " + tellWay(*step.Way)
			}
			lines = append(lines, line)
		}
		if len(a.Steps) < a.TotalSteps {
			lines = append(lines, fmt.Sprintf("These are the first %d of %d nodes.", len(a.Steps), a.TotalSteps))
		}
		lines = append(lines, tellContests(&a)...)
	}
	return lines
}

func tellContests(a *explain.Account) (lines []string) {
	if a.TotalContests == 0 {
		return nil
	}
	lines = append(lines, fmt.Sprintf("This is the best of %s trees.", strings.Replace(a.Count, "infinite", "infinitely many", 1)))
	for _, c := range a.Contests {
		if c.Winner == c.Rival {
			lines = append(lines, fmt.Sprintf("For %s, %s fits in another way too.", quoted(c.Text), tellWay(c.Winner)))
		} else {
			lines = append(lines, fmt.Sprintf("For %s, %s wins over %s.", quoted(c.Text), tellWay(c.Winner), tellWay(c.Rival)))
		}
		lines = append(lines, "  "+c.Reason)
	}
	if len(a.Contests) < a.TotalContests {
		lines = append(lines, fmt.Sprintf("These are the shortest %d of %d places where trees differ.", len(a.Contests), a.TotalContests))
	}
	return lines
}

func tellWay(w explain.Way) string {
	return fmt.Sprintf("%s:%d: %s", w.File, w.Line, core.Shorten(w.Rule, toldRule))
}

func quoted(text string) string { return "“" + core.Shorten(text, toldText) + "”" }

// listed lists the first few items, each as tell writes it.
func listed[T any](items []T, conjunction string, tell func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items[:min(len(items), toldItems)] {
		words[i] = tell(item)
	}
	return core.Listed(words, conjunction, toldItems)
}
