package live

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// byDoubt puts first the rows that are likeliest to be wrong. A row's doubt is the
// sum of three signs, each from 0 to 1: a low confidence, a close rival tree and a rare value.
func byDoubt(now state) keyFunc {
	b, rarities := now.run.build, now.run.values.rarities(now.run.build)
	return func(ctx context.Context, dst []byte, row int, result core.Result) []byte {
		var rarest float64
		b.eachCell(nil, result, func(column int, cell []byte) { rarest = max(rarest, rarities[column][string(cell)]) })
		doubt := 1 - leastConfidence(result.Matches) + rarest
		if mostTrees(result.Matches) != "1" {
			doubt += b.closestRival(ctx, now.data.row(row))
		}
		return appendNumber(dst, -doubt)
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

// rarities tells, by column, how unusual each value is. A value that few rows have
// counts only as far as the column's values repeat: among prices or names, all are rare.
func (t *valueTally) rarities(b *build) []map[string]float64 {
	rarities := make([]map[string]float64, len(t.columns))
	for column := range t.columns {
		if t.isPartial(column) {
			continue
		}
		counts, all := t.counts(b, column), 0
		for _, rows := range counts {
			all += rows
		}
		rarities[column] = make(map[string]float64, len(counts))
		for value, rows := range counts {
			rarities[column][value] = (1 - float64(len(counts))/float64(all)) / float64(rows)
		}
	}
	return rarities
}
