package live

import (
	"context"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// build is a grammar that compiled.
type build struct {
	grammar  *core.Grammar
	source   string
	revision int64
	captures []string
	column   map[string]int // the index of each of columns
	fields   []protocol.Field
	imports  *recorder // what its compilation looked up
	options  [schedule.Tiers]core.ParseOptions
	costly   *lru.Cache[corpus.Row, costlyRow]

	// countsTrees is false for a grammar with a catch-all, such as a learned one. There every row has many trees,
	// and counting them takes far longer than finding the best. Its results have no shapes either.
	countsTrees bool

	manySteps int64 // a row that takes more is near enough to the limit for an edit to push it over
}

// guessField is the key of the root's value by which a catch-all marks its results.
var guessField = protocol.Field{Name: "guess"}

func (h *Hub) newBuild(g *core.Grammar, source string, revision int64, imports *recorder) *build {
	b := &build{grammar: g, source: source, revision: revision, captures: g.Captures(), imports: imports, costly: newCostlyRows()}
	b.manySteps = h.Limits.WithDefaults().MaxSteps / 100
	b.column, b.fields = map[string]int{}, fieldsOf(g)
	for i, name := range b.columns() {
		b.column[name] = i
	}
	b.countsTrees = !slices.Contains(b.fields, guessField)
	for tier := range schedule.Tiers {
		b.options[tier] = tier.Limit(core.ParseOptions{Count: b.countsTrees, Shape: b.countsTrees, Lines: true, Limits: h.Limits.Limits})
	}
	return b
}

// parse parses a row under a tier's budget. Unless final, it needs a greater one.
func (b *build) parse(ctx context.Context, row corpus.Row, tier schedule.Tier) (result core.Result, final bool) {
	if tier == schedule.Quick {
		result = row.Parse(ctx, b.grammar, b.options[tier])
		return result, isFinal(row, result) && ctx.Err() == nil
	}
	if known, ok := b.costly.Get(costlyKey(row)); ok && known.next > tier {
		return known.result, known.next == schedule.Tiers
	}
	result = row.Parse(ctx, b.grammar, b.options[tier])
	if tier == schedule.Slowest && b.countsTrees && !isFinal(row, result) {
		// Counting trees can take far more than finding the best one, which is all that an export or a command does.
		result = row.Parse(ctx, b.grammar, core.ParseOptions{Now: b.options[tier].Now, Limits: b.options[tier].Limits})
	}
	if ctx.Err() != nil {
		return result, false
	}
	next := tier + 1
	if isFinal(row, result) {
		next = schedule.Tiers
	}
	if resultBytes(result) <= trifle { // a larger one is kept only for a row in view
		b.costly.Add(costlyKey(row), costlyRow{next: next, result: result})
	}
	return result, next == schedule.Tiers
}

// withTrees parses a row under the quick budget, and has each match list its best trees.
func (b *build) withTrees(ctx context.Context, row corpus.Row, trees int) core.Result {
	opts := b.options[schedule.Quick]
	opts.Trees = trees
	return row.Parse(ctx, b.grammar, opts)
}

// isFinal reports whether a greater budget would give the same result.
func isFinal(row corpus.Row, result core.Result) bool {
	return result.Status != core.StatusLimit || row.Status != ""
}
