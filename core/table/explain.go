package table

import (
	"context"
	"encoding/json"

	"github.com/espalier-ide/espalier/core/explain"
)

// explain returns why a row does not match, as JSON. Finding that out is more
// work than parsing, and a row for which it is too much stays a plain no_match.
func (j *job) explain(ctx context.Context, row *Row) []byte {
	failure, err := explain.WhyNot(ctx, j.grammar, row.Text, j.Parse)
	var explanation []byte
	if err == nil && failure != nil {
		explanation, err = json.Marshal(failure)
	}
	if err != nil && ctx.Err() == nil {
		j.warnf("%s cannot be explained: %v", row.place(), err)
	}
	return explanation
}
