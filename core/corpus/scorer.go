package corpus

import (
	"context"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// Scorer scores a grammar on labelled rows.
type Scorer struct {
	Grammar *core.Grammar
	Options core.ParseOptions
	Parse   ParseFunc // nil means [core.Grammar.Parse]
	Workers int       // 0 means one for each core

	// Wrong, unless nil, is shown each row that is wrong, in input order. It must not keep the slice.
	Wrong func(row *Row, mistakes []Mistake)
}

// scored is the outcome of a batch.
type scored struct {
	Score
	judgement Judgement
	mistakes  []Mistake
	ends      []int // where each row's mistakes end
}

// Run parses the rows that have a label, in memory that does not grow with their number.
func (s Scorer) Run(ctx context.Context, rows Source) (Score, error) {
	var total Score
	judge := NewJudge(s.Grammar)
	err := Stream[Row, scored]{
		Workers: s.Workers,
		Read:    rows.reader(func(row *Row) bool { return row.Label != nil }),
		Work:    func(ctx context.Context, _ int, b *Batch[Row, scored]) error { return s.judge(ctx, judge, b) },
		Write: func(_ context.Context, b *Batch[Row, scored]) error {
			total.Merge(&b.Out.Score)
			start := 0
			for i, end := range b.Out.ends {
				if end > start {
					s.Wrong(&b.Rows[i], b.Out.mistakes[start:end])
				}
				start = end
			}
			return nil
		},
	}.Run(ctx)
	return total, err
}

// judge scores a batch. It builds a Result only for a row that a scanner cannot parse.
func (s Scorer) judge(ctx context.Context, judge *Judge, b *Batch[Row, scored]) error {
	out := &b.Out
	clear(out.Fields)
	clear(out.Errors)
	out.Score, out.mistakes, out.ends = Score{Fields: out.Fields, Errors: out.Errors}, out.mistakes[:0], out.ends[:0]
	var scanner *core.Scanner
	if s.Parse == nil {
		scanner = s.Grammar.NewScanner(s.Options)
	}
	result := found{names: s.Grammar.Compiled().Parser.Captures().Names}
	for i := range b.Rows {
		row := &b.Rows[i]
		if scanner != nil && row.Status == "" && row.Input == "" {
			scanner.SetNow(row.Options(s.Options).Now)
			scanned := scanner.Scan(ctx, row.Text)
			result.status, result.message, result.matches = scanned.Status, scanned.Message(), scanned.Matches
			judge.judge(&out.judgement, row.Label, row.Text, &result)
		} else {
			judge.Into(&out.judgement, row.Label, row.Text, row.parseWith(ctx, s.Grammar, s.Options, s.Parse))
		}
		out.Add(&out.judgement)
		if s.Wrong != nil {
			out.keepMistakes()
		}
	}
	if scanner != nil {
		scanner.Close() // Not deferred, since a panic may have left it half way.
	}
	return ctx.Err() // after which the statuses may not be the rows' own
}

func (s *scored) keepMistakes() {
	for _, m := range s.judgement.Mistakes {
		m.Got = strings.Clone(m.Got) // which may be in the scanner's memory
		s.mistakes = append(s.mistakes, m)
	}
	s.ends = append(s.ends, len(s.mistakes))
}
