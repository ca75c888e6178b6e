// Package suggest groups the rows that a grammar does not match, and proposes
// edits that make them match.
//
// It works backwards from the text. It mends a few rows of each group where they
// fail (another word, a token less, a part more, two parts swapped) until the
// grammar accepts them. The mended row's tree names the rule to blame, and so an
// edit. Each edit is then compiled and run; nothing unverified is reported.
//
// All work is bounded by counts, so the same input gives the same answer.
package suggest

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Job is a grammar and the texts to run it on.
type Job struct {
	Source  core.Resource
	Options core.Options
	Parse   core.ParseOptions
	Texts   []string
	Workers int
}

// Group is unmatched rows that fail alike.
type Group struct {
	Title       string
	Rows        []int // indexes into Job.Texts
	Examples    []string
	Suggestions []*Suggestion // best first; groups may share one

	members []*row // the most frequent first
	size    int
	site    *tally // nil if the rows fail on various words
}

// Suggestion is a verified edit.
type Suggestion struct {
	Title          string
	Doubt          string // why it may be wrong; "" if it looks sensible
	Fixes, Changes int
	Rank           int    // from 1, over all groups
	Before, After  string // the grammar's text

	score  float64
	placed bool // in a group
}

// search is the state of one Run.
type search struct {
	Job
	ctx    context.Context
	base   *core.Grammar
	parser *session.Parser
	g      *grammar.Grammar
	file   *syntax.File

	distinctRows
	vocabulary
	verifier
}

// Run returns the groups, largest first.
func Run(ctx context.Context, job Job) ([]*Group, error) {
	if notation.KindOf(job.Source.Name) == notation.XML {
		return nil, fmt.Errorf("%s is XML, and suggestions are edits of a grammar's text; convert it to .esp first", job.Source.Name)
	}
	if job.Options.Cache == nil {
		job.Options.Cache = core.NewCache()
	}
	if job.Workers <= 0 {
		job.Workers = runtime.GOMAXPROCS(0)
	}
	job.Parse.Count, job.Parse.Lines, job.Parse.Trees = false, false, 0
	base, err := core.Compile(ctx, job.Source, job.Options)
	if err != nil {
		return nil, err
	}
	x := &search{Job: job, ctx: ctx, base: base, parser: base.Compiled().Parser}
	x.g = x.parser.Grammar()
	x.file = x.g.Main.File
	x.learnVocabulary()
	x.readCorpus()
	groups := x.group()
	if len(groups) > 0 && ctx.Err() == nil {
		x.propose(groups)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return groups, nil
}

// propose gives each group its suggestions, and ranks them all.
func (x *search) propose(groups []*Group) {
	x.prepareVerifier()
	m := x.newMender()
	var all []*Suggestion
	for i, group := range groups {
		if x.ctx.Err() != nil {
			break
		}
		samples := group.samples()
		group.Suggestions = x.verify(m.edits(group, samples), samples, len(groups)-i)
		for _, s := range group.Suggestions {
			if !slices.Contains(all, s) {
				all = append(all, s)
			}
		}
	}
	m.s.Release()
	slices.SortStableFunc(all, compareSuggestions)
	for i, s := range all {
		s.Rank = i + 1
	}
	for _, group := range groups {
		slices.SortFunc(group.Suggestions, func(a, b *Suggestion) int { return cmp.Compare(a.Rank, b.Rank) })
	}
}

// compareSuggestions puts the sensible before the doubtful, and then the likelier first.
func compareSuggestions(a, b *Suggestion) int {
	return cmp.Or(cmp.Compare(min(len(a.Doubt), 1), min(len(b.Doubt), 1)), cmp.Compare(b.score, a.score))
}

// limits are those of the job for a session, with at most so many steps.
func (x *search) limits(steps int64) session.Options {
	return session.Options{Limits: x.Parse.AtMost(core.Limits{MaxSteps: steps})}
}
