// Package suggest groups the rows that a grammar does not match, or gets wrong by
// their labels, and proposes edits for them.
//
// It works backwards from the text. It mends a few rows of each group where they
// fail (another word, a token less, a part more, two parts swapped) until the
// grammar accepts them. The mended row's tree names the rule to blame, and so an
// edit. Each edit is then compiled and run; nothing unverified is reported.
// Where rows have labels, edits rank by their gain in F1, and a loss is dropped.
//
// All work is bounded by counts, so the same input gives the same answer.
package suggest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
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

	// Label, unless nil, returns the label of the text with an index, or nil if it has none.
	Label func(text int) *corpus.Label

	// Now, unless nil, returns the reference time of the text with an index. If that is zero, it has that of Parse.
	Now func(text int) core.Now
}

// Group is texts that fail alike. In titles, text stands between backticks.
type Group struct {
	Title       string       `json:"title"`
	Wrong       bool         `json:"wrong,omitempty"` // they match, but not as their labels say
	Rows        []int        `json:"rows"`            // indexes of the texts, ascending
	Examples    []string     `json:"examples"`        // the most frequent few
	Suggestions []Suggestion `json:"suggestions"`     // best first; several groups may have the same one
}

// Suggestion is an edit that has been compiled and run. It breaks no example.
type Suggestion struct {
	Rank    int         `json:"rank"` // from 1, over all groups; see compareSuggestions
	Title   string      `json:"title"`
	Fixes   int         `json:"fixes"`           // texts that begin to match, in any group, rightly or not
	Changes int         `json:"changes"`         // other texts whose result changes
	Doubt   string      `json:"doubt,omitempty"` // why it may be wrong; "" if it looks sensible
	Edits   []edit.Edit `json:"edits"`           // none while it has a Question

	Previews []RowPreview `json:"previews"`
	Gain     *Gain        `json:"gain,omitempty"`     // nil if it changes no labelled row, or none that can be judged yet
	Question *Question    `json:"question,omitempty"` // see WithValue and WithValueOf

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
	labelled
	vocabulary
	verifier
}

// Run groups the texts that a grammar does not match or gets wrong, largest group
// first, and proposes edits for them. The grammar is .esp text or in NLTK's
// notation. Its errors are those of [core.Compile]. Which groups and edits it
// finds may change with any version.
func Run(ctx context.Context, source core.Resource, texts []string, opts Options) ([]Group, error) {
	if n := notation.Of(source.Name); n.Name == notation.XML || n.Translated() {
		return nil, fmt.Errorf("%s is %s, and suggestions are edits of a grammar's text; convert it to .esp first", source.Name, n.Title)
	}
	if opts.Compile.Cache == nil {
		opts.Compile.Cache = core.NewCache()
	}
	opts.Parse.Count, opts.Parse.Lines, opts.Parse.Shape, opts.Parse.Trees = false, false, false, 0
	base, err := core.Compile(ctx, source, opts.Compile)
	if err != nil {
		return nil, err
	}
	x := &search{Options: opts, ctx: ctx, texts: texts, base: base, parser: base.Compiled().Parser}
	x.g = x.parser.Grammar()
	x.file = x.g.Main.File
	x.learnVocabulary()
	x.readCorpus()
	groups := slices.Concat(x.groupUnmatchedRows(), x.groupWrongRows())
	slices.SortFunc(groups, bySize)
	x.fill(groups)
	if len(groups) > 0 && ctx.Err() == nil {
		x.propose(groups)
	}
	if err := cmp.Or(ctx.Err(), x.unfetched); err != nil {
		return nil, err
	}
	return x.ranked(groups), nil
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
		switch {
		case !g.Wrong:
			g.verified = x.verify(m.edits(g, samples), samples, len(groups)-i)
		case g.Title != otherMistakes:
			g.verified = x.correct(m.edits(g, samples), samples, len(groups)-i)
		}
	}
	m.s.Release()
}

func (x *search) stopped() bool { return x.unfetched != nil || x.ctx.Err() != nil }

// ranked numbers the suggestions over all groups, and returns the groups with them.
func (x *search) ranked(groups []*group) []Group {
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
		s.Suggestion = x.finished(s)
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

// compareSuggestions goes by the gain in F1. Then come the sensible, those that ask for a value, and the doubtful, each with the likelier first.
func compareSuggestions(a, b *verified) int {
	return cmp.Or(cmp.Compare(b.Gain.points(), a.Gain.points()), cmp.Compare(a.tier(), b.tier()), cmp.Compare(b.score, a.score))
}

// limits are those of the options for a session, with a reference time and at most so many steps.
func (x *search) limits(now core.Now, steps int64) session.Options {
	return session.Options{Now: now, Limits: x.Parse.AtMost(core.Limits{MaxSteps: steps})}
}
