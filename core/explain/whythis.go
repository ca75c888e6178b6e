package explain

// Why a text matches as it does.

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/whythis"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

type (
	// Account tells why a match came out as it did: the lines that made its best
	// tree (Steps), and where other trees differ from that and why they lost (Contests).
	Account = whythis.Account

	// Way is a line of a grammar, or one of its alternatives.
	Way = whythis.Way

	// Cause is two ways that compete for the same piece of a text. They are one
	// and the same if its pattern can divide that piece in several ways.
	Cause = whythis.Cause

	// Finding is a Cause, and the shortest piece of a text on which it shows.
	Finding = whythis.Finding
)

// WhyThis returns an Account for each match in a text. The limits in opts hold for all its work, and reaching one is an error.
func WhyThis(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) ([]Account, error) {
	return whythis.Explain(ctx, g.Compiled().Parser, text, sessionOptions(opts))
}

// Causes returns the causes of a text's ambiguity, each once. Its limits are as for [WhyThis].
func Causes(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) ([]Finding, error) {
	return whythis.Causes(ctx, g.Compiled().Parser, text, sessionOptions(opts))
}

func sessionOptions(opts core.ParseOptions) session.Options {
	return session.Options{Now: opts.Now, Limits: opts.Limits, OverlapAll: opts.OverlapAll, Engine: opts.Engine, Leo: opts.Leo, Filter: opts.Filter}
}
