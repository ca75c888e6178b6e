package edit

// A refactoring keeps the results, or is refused. Each first refuses what would change a
// value or a capture. What is left is that another number of rules can tip the choice among
// the trees of an ambiguous text, and whether there is such a text cannot be decided.
// So the family is also run, before and after, on all texts that there are, and on generated ones.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	generatedTexts = 200             // for each grammar of the family, before and again after
	trialTime      = 8 * time.Second // for the generated texts, samples and corpora of all
)

// refactoring starts on the document, which must have no errors.
func (w Workspace) refactoring(ctx context.Context) (*family, *compiled, error) {
	c, err := w.Document.compile(ctx)
	if err != nil {
		return nil, nil, err
	}
	if faults := c.errors(); len(faults) > 0 {
		return nil, nil, fmt.Errorf("mend the error on line %d first, so that the results can be compared", c.lineOf(faults[0].Span))
	}
	f, err := w.family(ctx, c.name)
	return f, c, err
}

func unmoved(o origin) origin { return o }

// keepResults returns the plan, unless a member would get an error or other results.
func (f *family) keepResults(ctx context.Context, moved func(origin) origin) (Plan, error) {
	if err := f.keepCaptures(ctx); err != nil {
		return Plan{}, err
	}
	var sound []*member
	for _, m := range f.members {
		if m.created {
			continue
		}
		before, after, harm, err := f.harm(ctx, m, moved)
		switch {
		case err != nil:
			return Plan{}, err
		case harm != "":
			return Plan{}, errors.New(harm)
		case len(before.errors()) > 0:
			f.notes = append(f.notes, m.Name+" has errors, so its results were not compared.")
		case !slices.Equal(before.columns(), after.columns()):
			return Plan{}, fmt.Errorf("the columns of %s would change from %s to %s", m.Name, listed(before.columns()), listed(after.columns()))
		default:
			sound = append(sound, m)
		}
	}
	var t trial
	for i, until := 0, time.Now().Add(trialTime); i < len(sound); i++ {
		if err := t.run(ctx, f, sound[i], time.Until(until)/time.Duration(len(sound)-i)); err != nil {
			return Plan{}, err
		}
	}
	f.notes = append(f.notes, t.String())
	return f.plan(), nil
}

func listed(names []string) string {
	return cmp.Or(core.Shorten(core.Listed(names, "and", len(names)), maxPreview), "none")
}

// keepCaptures writes out the captures that the base has by default, if the edits would change them.
func (f *family) keepCaptures(ctx context.Context) error {
	before, err := f.Document.compile(ctx)
	if err != nil || before.hasDirective("capture") {
		return err
	}
	after, err := f.compile(ctx, f.base, view{edited: true})
	if err != nil || len(after.errors()) > 0 || slices.Equal(before.columns(), after.columns()) {
		return err
	}
	var lines []string
	for _, c := range before.grammar.Captures {
		if !before.canBeStated(c) {
			return fmt.Errorf("the column %s would change, and @capture %[1]s would capture more than it does now", c.Name)
		}
		lines = append(lines, "@capture "+c.Name)
	}
	if lines != nil {
		f.base.edits = append(f.base.edits, before.newDirective(strings.Join(lines, "\n")))
		f.notes = append(f.notes, "The columns were the names in the root's rules. The @capture lines keep them as they are.")
	}
	return nil
}

// canBeStated reports whether a @capture line would capture the same as a default capture.
func (d *compiled) canBeStated(c grammar.Capture) bool {
	same := c.Symbol != d.grammar.Root
	if t := d.thingNamed(c.Name); c.Label != "" && (t.kind == nonterminal || d.isAnnotator(t.name)) {
		return false
	}
	for i := range d.grammar.Rules {
		r := &d.grammar.Rules[i]
		inRoot, own := r.LHS == d.grammar.Root, r.Module == d.grammar.Main
		r.Syntax.Pattern.Walk(func(p *syntax.Pattern) {
			if c.Label != "" && p.Label == c.Label && inRoot != own {
				same = false
			}
		})
		for _, slot := range r.Slots {
			if inRoot && slot.Label != "" && slices.Contains(slot.Symbols, c.Symbol) {
				same = false
			}
		}
	}
	return same
}

// trial counts the texts on which a refactoring changes nothing.
type trial struct {
	grammars int
	texts    int
	cut      bool // time ran out
}

func (t *trial) String() string {
	text := "The results are the same on " + core.Counted(t.texts, "text")
	if t.grammars > 1 {
		text += " of " + core.Counted(t.grammars, "grammar")
	}
	if t.cut {
		return text + ", as many as there was time for."
	}
	return text + ": the examples, the samples, the corpus and generated sentences."
}

func (t *trial) run(ctx context.Context, f *family, m *member, share time.Duration) error {
	var sides [2]*core.Grammar
	var examples [2][]core.ExampleResult
	for i := range sides {
		v := view{edited: i == 1, future: true}
		g, err := core.Compile(ctx, core.Text(m.Name, m.source(v.edited)), f.options(v))
		if err != nil {
			return err
		}
		sides[i], examples[i] = g, g.Test(ctx, f.Limits)
	}
	if failing := corpus.CompareExamples(examples[0], examples[1]); len(failing) > 0 && ctx.Err() == nil {
		return fmt.Errorf("the example %.200q of %s would have another result", failing[0].Text, m.Name)
	}
	timed, stop := context.WithTimeout(ctx, share)
	defer stop()
	var failure error
	try := func(row corpus.Row) {
		before, after := row.Parse(timed, sides[0], f.Limits), row.Parse(timed, sides[1], f.Limits)
		if timed.Err() != nil || before.Status == core.StatusLimit {
			return
		}
		t.texts++
		if d, _ := corpus.Compare(sides[1], before, after); d.Change != corpus.Unchanged && d.Change != corpus.OtherTree {
			failure = fmt.Errorf("in %s, %.200q would give %s in place of %s", m.Name, row.Text, outcome(d.After), outcome(d.Before))
			stop()
		}
	}
	rows := corpus.ExampleRows(examples[0], examples[1])
	for _, g := range sides {
		brief, stop := context.WithTimeout(timed, share/4)
		sentences, _ := sample.Sentences(brief, g.Compiled().Parser, generatedTexts, 1, session.Options{Limits: f.Limits.Limits}) // Not every grammar gives some.
		stop()
		for _, text := range sentences {
			if !slices.ContainsFunc(rows, func(row corpus.Row) bool { return row.Text == text }) {
				rows = append(rows, corpus.Row{Text: text})
			}
		}
	}
	err := cmp.Or(corpus.From(rows)(timed, try), f.Library.Texts(m.Name)(timed, try))
	t.grammars++
	if timed.Err() != nil {
		t.cut, err = true, nil
	}
	return cmp.Or(failure, ctx.Err(), err)
}

func outcome(result string) string { return cmp.Or(core.Shorten(result, maxPreview), "no match") }
