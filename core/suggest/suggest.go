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
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Options tunes a search for suggestions. The zero value is ready to use.
type Options struct {
	Compile core.Options
	Parse   core.ParseOptions
	Workers int // 0 means one for each core
}

// Group is unmatched texts that fail alike. In titles, text stands between backticks.
type Group struct {
	Title       string       `json:"title"`
	Rows        []int        `json:"rows"`        // indexes of the texts, ascending
	Examples    []string     `json:"examples"`    // the most frequent few
	Suggestions []Suggestion `json:"suggestions"` // best first; several groups may have the same one
}

// Suggestion is an edit that has been compiled and run. It breaks no example.
type Suggestion struct {
	Rank    int         `json:"rank"` // from 1, over all groups; the doubtful come last
	Title   string      `json:"title"`
	Fixes   int         `json:"fixes"`           // texts that begin to match, in any group
	Changes int         `json:"changes"`         // other texts whose result changes
	Doubt   string      `json:"doubt,omitempty"` // why it may be wrong; "" if it looks sensible
	Edits   []edit.Edit `json:"edits"`

	source string
}

// Texts returns the grammar's text without and with the edits, in UTF-8 whatever its file's encoding.
func (s Suggestion) Texts() (before, after string) { return s.source, edit.Apply(s.source, s.Edits) }

// search is the state of one Run.
type search struct {
	Options
	ctx    context.Context
	texts  []string
	base   *core.Grammar
	parser *session.Parser
	g      *grammar.Grammar
	file   *syntax.File

	distinctRows
	vocabulary
	verifier
}

// Run groups the texts that a grammar does not match, largest group first, and
// proposes edits that make them match. The grammar is .esp text or in NLTK's
// notation. Its errors are those of [core.Compile]. Which groups and edits it
// finds may change with any version.
func Run(ctx context.Context, source core.Resource, texts []string, opts Options) ([]Group, error) {
	if notation.KindOf(source.Name) == notation.XML {
		return nil, fmt.Errorf("%s is XML, and suggestions are edits of a grammar's text; convert it to .esp first", source.Name)
	}
	if opts.Compile.Cache == nil {
		opts.Compile.Cache = core.NewCache()
	}
	opts.Parse.Count, opts.Parse.Lines, opts.Parse.Trees = false, false, 0
	base, err := core.Compile(ctx, source, opts.Compile)
	if err != nil {
		return nil, err
	}
	x := &search{Options: opts, ctx: ctx, texts: texts, base: base, parser: base.Compiled().Parser}
	x.g = x.parser.Grammar()
	x.file = x.g.Main.File
	x.learnVocabulary()
	x.readCorpus()
	groups := x.groupRows()
	if len(groups) > 0 && ctx.Err() == nil {
		x.propose(groups)
	}
	if err := cmp.Or(ctx.Err(), x.unfetched); err != nil {
		return nil, err
	}
	return ranked(groups), nil
}

// propose finds and verifies the edits of each group.
func (x *search) propose(groups []*group) {
	x.prepareVerifier()
	m := x.newMender()
	for i, g := range groups {
		if x.stopped() {
			break
		}
		samples := g.samples()
		g.verified = x.verify(m.edits(g, samples), samples, len(groups)-i)
	}
	m.s.Release()
}

func (x *search) stopped() bool { return x.unfetched != nil || x.ctx.Err() != nil }

// ranked numbers the suggestions over all groups, and returns the groups with them.
func ranked(groups []*group) []Group {
	var all []*verified
	for _, g := range groups {
		for _, s := range g.verified {
			if !slices.Contains(all, s) {
				all = append(all, s)
			}
		}
	}
	slices.SortStableFunc(all, compareSuggestions)
	for i, s := range all {
		s.Rank = i + 1
	}
	result := make([]Group, len(groups))
	for i, g := range groups {
		g.Suggestions = []Suggestion{}
		for _, s := range all {
			if slices.Contains(g.verified, s) {
				g.Suggestions = append(g.Suggestions, s.Suggestion)
			}
		}
		result[i] = g.Group
	}
	return result
}

// compareSuggestions puts the sensible before the doubtful, and then the likelier first.
func compareSuggestions(a, b *verified) int {
	return cmp.Or(cmp.Compare(min(len(a.Doubt), 1), min(len(b.Doubt), 1)), cmp.Compare(b.score, a.score))
}

// limits are those of the options for a session, with at most so many steps.
func (x *search) limits(steps int64) session.Options {
	return session.Options{Limits: x.Parse.AtMost(core.Limits{MaxSteps: steps})}
}
