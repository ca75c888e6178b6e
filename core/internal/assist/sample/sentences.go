// Package sample makes up texts for a grammar: whole sentences (Sentences), the
// shortest text for a part of a rule (Deriver), and texts for its terminals (Plain).
//
// For sentences it derives texts at random, blind to validators and to most guards,
// and keeps those that the parser then accepts. All its work is bounded by counts,
// never by time, so that one seed always gives the same sentences.
package sample

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const (
	maxMisses    = 4000        // tries in a row that give no new sentence
	maxMissSteps = 200_000_000 // of deriving and parsing, in those tries
	ruleSteps    = 400         // what deriving counts for each rule, so that large derivations are not repeated for long
	strictMisses = 1500        // after so many without any sentence, a match may need text around it
	usualMisses  = 100         // after so many, the everyday sentences seem to have run out
	unusualEvery = 4           // one sentence in so many seeks the rules that the others have not used
)

// Sentences returns up to n distinct sentences. It returns fewer if it finds no
// more, and an error if it finds none.
func Sentences(ctx context.Context, p *session.Parser, n int, seed uint64, opts session.Options) ([]string, error) {
	d := NewDeriver(ctx, p, seed)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := d.obstacle(); err != nil {
		return nil, err
	}
	j := &judge{ctx: ctx, s: p.Acquire(), opts: opts}
	sentences, seen := []string{}, map[string]bool{}
	for misses := 0; len(sentences) < n && misses < maxMisses && j.steps < maxMissSteps && ctx.Err() == nil; misses++ {
		j.anyMatch = j.anyMatch || len(sentences) == 0 && misses >= strictMisses
		text := d.sentence(len(sentences)/8+misses/16, len(sentences)%unusualEvery < unusualEvery-1 && misses < usualMisses)
		j.steps += ruleSteps * int64(len(d.used))
		if d.g.Settings.HTML {
			text = strings.ReplaceAll(html.EscapeString(text), "\n", "<br>")
		}
		if j.anyMatch {
			text = d.surround(text)
		}
		if !seen[text] && j.accepts(text) {
			seen[text], sentences, misses, j.steps = true, append(sentences, text), 0, 0
			d.credit()
		}
	}
	j.s.Release()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(sentences) == 0 && n > 0 {
		return nil, j.failure()
	}
	return sentences, nil
}

// judge parses the derived texts, and remembers why it refused them.
type judge struct {
	ctx      context.Context
	s        *session.Session
	opts     session.Options
	anyMatch bool // a search need not match the whole text

	tries int
	steps int64
	last  string
	cause string // why last was refused; a text with a known cause is kept over one without
}

func (j *judge) accepts(text string) bool {
	s, found := j.s, false
	j.tries++
	if j.cause == "" {
		j.last = text
	}
	s.OnRefusal = func(r session.Refusal) {
		rule := &s.Grammar.Rules[r.Rule]
		j.last, j.cause = text, fmt.Sprintf("@if(%s) on line %d of %s is false", r.Check.Text, rule.Line(), rule.Module.Name)
	}
	err := s.Start(j.ctx, text, j.opts)
	if err == nil {
		err = s.Matches(func(root forest.Ref) error {
			from, to := s.Forest.Span(root)
			found = found || j.anyMatch || from == 0 && to == s.Lattice.Last()
			tree := s.BestTree(root)
			if err := s.CheckValues(tree); err != nil {
				return err
			}
			_, err := s.Report(tree, 0)
			return err
		}, func() { found = false })
	}
	if err == nil && s.Lattice.Doubts.Any() {
		err = errors.New("its reading may depend on the locale; state that with --locale or @locale")
	}
	j.steps += s.Meter.Steps() + int64(len(text))
	if err != nil {
		j.last, j.cause = text, err.Error()
	}
	return found && err == nil
}

func (j *judge) failure() error {
	return fmt.Errorf("found no sentence in %d tries, so the grammar may accept none; on %q, for one, %s",
		j.tries, clip.Head(j.last, 80), cmp.Or(j.cause, "it does not match; see the rules' ! and ~, and where the tokenizer splits"))
}

// obstacle tells why nothing can be derived from the root, or returns nil.
func (d *Deriver) obstacle() error {
	root := d.g.Spell(d.g.Root)
	switch cost := d.symbolCost[d.g.Root]; {
	case cost < tooCostly:
		return nil
	case cost == tooCostly:
		return fmt.Errorf("the shortest sentence of %s is too long to generate: over %d fragments", root, maxFragments)
	case len(d.unsampled) > 0:
		return fmt.Errorf("no text is known for %s; add an @example that holds one", strings.Join(d.unsampled, ", "))
	}
	return errors.New(root + " derives no sentence: each of its rules needs a name that never ends")
}
