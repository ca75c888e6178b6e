package live

// The orders of the table. Each gives a row a key, whose bytes sort as the row should.

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/live/keysort"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// keyFunc appends a row's key, or nothing if it has no value. No key may be the start of another.
type keyFunc func(ctx context.Context, dst []byte, row int, result core.Result) []byte

type order struct {
	byResult bool // the key needs the row's result, and rows without a match come last
	key      func(now state) keyFunc
}

var orders = map[protocol.OrderName]order{
	"row":        {key: byNumber},
	"text":       {key: byText},
	"column":     {byResult: true, key: byColumn},
	"doubt":      {byResult: true, key: byDoubt},
	"trees":      byMatches(func(dst []byte, all []core.Match) []byte { return keysort.AppendText(dst, mostTrees(all)) }),
	"matches":    byMatches(func(dst []byte, all []core.Match) []byte { return keysort.AppendNumber(dst, float64(len(all))) }),
	"confidence": byMatches(func(dst []byte, all []core.Match) []byte { return keysort.AppendNumber(dst, leastConfidence(all)) }),
}

func byNumber(state) keyFunc {
	return func(_ context.Context, dst []byte, row int, _ core.Result) []byte {
		return keysort.AppendNumber(dst, float64(row))
	}
}

func byText(now state) keyFunc {
	return func(_ context.Context, dst []byte, row int, _ core.Result) []byte {
		return keysort.AppendText(dst, core.Head(now.data.rows[row], keysort.LongestKey))
	}
}

func byMatches(key func([]byte, []core.Match) []byte) order {
	return order{byResult: true, key: func(state) keyFunc {
		return func(_ context.Context, dst []byte, _ int, result core.Result) []byte { return key(dst, result.Matches) }
	}}
}

// byColumn sorts by a cell's first value, then by its second, and so on.
func byColumn(now state) keyFunc {
	g, name := now.run.build.grammar, now.watch.Order.Column
	return func(_ context.Context, dst []byte, _ int, result core.Result) []byte {
		add := func(value any) {
			if text, ok := value.(string); ok {
				dst = keysort.AppendText(dst, core.Head(text, keysort.LongestKey))
			} else if value != nil {
				dst = keysort.AppendJSON(dst, g.AppendValue(nil, value))
			}
		}
		for _, m := range result.Matches {
			if name == "" {
				add(m.Value)
			}
			for _, c := range m.Captures {
				if c.Name == name {
					add(c.Value)
				}
			}
			if len(dst) > keysort.LongestKey {
				break
			}
		}
		if len(dst) == 0 {
			return dst
		}
		return keysort.AppendEnd(dst)
	}
}

// byDoubt puts first the rows that are likeliest to be wrong. A row's doubt is the
// sum of three signs, each from 0 to 1: a low confidence, a close rival tree and a rare value.
func byDoubt(now state) keyFunc {
	b, rarities := now.run.build, now.run.rarities()
	return func(ctx context.Context, dst []byte, row int, result core.Result) []byte {
		var rarest float64
		b.eachCell(nil, result, func(column int, cell []byte) { rarest = max(rarest, rarities[column][string(cell)]) })
		doubt := 1 - leastConfidence(result.Matches) + rarest
		if mostTrees(result.Matches) != "1" {
			doubt += b.closestRival(ctx, now.data.row(row))
		}
		return keysort.AppendNumber(dst, -doubt)
	}
}

// closestRival returns the second-best tree's confidence as a share of the best's, in the
// match of an ambiguous row where that is greatest. It is 1 if finding out is too costly.
func (b *build) closestRival(ctx context.Context, row corpus.Row) (closest float64) {
	result := b.withTrees(ctx, row, 2)
	if result.Status != core.StatusMatch {
		return 1
	}
	for _, m := range result.Matches {
		if len(m.Trees) == 2 && m.Trees[0][0].Confidence > 0 {
			closest = max(closest, m.Trees[1][0].Confidence/m.Trees[0][0].Confidence)
		}
	}
	return closest
}
