package core

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/match/fast"
)

// FastEngine is the Engine in the Stats of a text that took the fast path.
const FastEngine = "fast"

// Obstacle is why a grammar does not qualify for the fast path: a Reason, with the File and Line that cause it.
// Line is 0 if no one line does.
type Obstacle = fast.Obstacle

// FastPath returns nil if the grammar qualifies for the fast path, and else why it does not.
func (g *Grammar) FastPath() *Obstacle { return g.parser().Obstacle() }

// AllowsFastPath reports whether texts that are parsed with these options may take the fast path.
func (o *ParseOptions) AllowsFastPath() bool {
	isAuto := func(choice string) bool { return choice == "" || choice == "auto" }
	return isAuto(o.Engine) && isAuto(o.Leo) && isAuto(o.Filter) && !o.OverlapAll && o.Trees == 0
}

// machine returns a fast.Machine, which the caller must Release, or nil if the grammar or the options rule the fast path out.
func (g *Grammar) machine(opts *ParseOptions) *fast.Machine {
	if !opts.AllowsFastPath() || g.FastPath() != nil {
		return nil
	}
	return g.parser().Fast(opts.Now).Acquire(fast.Options{Limits: opts.Limits, Now: opts.Now, Outlines: opts.Count || opts.Lines || opts.Shape})
}

// parseFast reports false if the text is for the general engine.
func (g *Grammar) parseFast(ctx context.Context, text string, opts *ParseOptions) (result Result, ok bool) {
	m := g.machine(opts)
	if m == nil {
		return result, false
	}
	steps, ok := m.Match(ctx, text)
	ran := m.TakeRan()
	if ok {
		result = g.fastResult(m, 0, len(m.Matches), fastStats(steps, ran), opts)
	}
	m.Release() // Not deferred: a machine that a plug-in's panic has interrupted must not be used again.
	return result, ok
}

func fastStats(steps int64, ran uint64) Stats {
	return Stats{Engine: FastEngine, Filter: "none", Steps: steps, Expressions: ran}
}

// fastResult copies some of a machine's matches.
func (g *Grammar) fastResult(m *fast.Machine, from, to int, stats Stats, opts *ParseOptions) Result {
	if from == to {
		return Result{Status: StatusNoMatch, Stats: stats}
	}
	matches, names := make([]Match, to-from), g.parser().Captures().Names
	for i := range matches {
		found, match := &m.Matches[from+i], &matches[i]
		*match = Match{Start: found.Start, End: found.End, Text: found.Text, Value: m.Plain(found.Value), Confidence: found.Confidence}
		if len(found.Captures) > 0 {
			match.Captures = make([]Capture, len(found.Captures))
		}
		for k, c := range found.Captures {
			match.Captures[k] = Capture{Name: names[c.Index], Start: c.Start, End: c.End, Text: c.Text, Value: m.Plain(c.Value)}
		}
		if opts.Lines || opts.Shape {
			match.describe(&m.Outlines[from+i], opts)
		}
		if opts.countsTrees() {
			match.Count = "1"
		}
	}
	return Result{Status: StatusMatch, Matches: matches, Stats: stats}
}
