package live

// The ambiguous rows, grouped by the two lines that compete in them. This is a pass
// of its own, made only when a page asks, so it adds nothing to a keystroke.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	shownCauses = 100
	shownAround = 40 // characters of an example, on either side of the piece

	// No more rows are examined once there are so many causes, or pairs of a row and a cause.
	maxCauses    = 5000
	maxCauseRows = 2_000_000

	// What a row is charged for the lists that it joins, and the most that the lists and their causes take.
	causeBytesPerRow = 256
	maxCauseBytes    = 32 << 20
)

// causeTally gathers the causes of the rows that have been examined.
type causeTally struct {
	mu              sync.Mutex
	data            *dataset
	causes          map[explain.Cause]*causeRows
	examined, pairs int
	left            []int32 // the rows that need a greater budget
}

type causeRows struct {
	explain.Finding // in the example
	example         int
	rows            []int32
}

func (s *session) causes(ctx context.Context, c call, _ protocol.CausesRequest) (protocol.Causes, error) {
	if !c.run.isSettled() {
		return protocol.Causes{}, errors.New("the rows are still being parsed")
	}
	b, data := c.run.build, c.run.data
	rows := listing{data: data}.where(func(row int) bool { return c.run.digest(row).Ambiguous() })
	release, err := s.account.Reserve(ctx, min(causeBytesPerRow*int64(len(rows)), maxCauseBytes))
	if err != nil {
		return protocol.Causes{}, err
	}
	defer release()
	t, ambiguous := &causeTally{data: data, causes: map[explain.Cause]*causeRows{}}, len(rows)
	for tier := schedule.Quick; tier < schedule.Tiers && len(rows) > 0; tier++ {
		err := corpus.Each(ctx, len(rows), s.turns(tier, len(rows)), func(ctx context.Context, _, i int) {
			t.examine(ctx, b.grammar, int(rows[i]), b.options[tier])
		})
		if err != nil {
			return protocol.Causes{}, err
		}
		rows, t.left = t.left, nil
	}
	reply, groups := t.commonest()
	reply.Ambiguous = ambiguous
	s.setGroups(ctx, data, "cause", groups)
	return reply, nil
}

func (t *causeTally) isFull() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.causes) >= maxCauses || t.pairs >= maxCauseRows
}

func (t *causeTally) examine(ctx context.Context, g *core.Grammar, id int, opts core.ParseOptions) {
	if t.isFull() {
		return
	}
	row := t.data.row(id)
	var findings []explain.Finding
	g, err := row.Input.Grammar(ctx, g)
	if err == nil {
		findings, err = explain.Causes(ctx, g, row.Text, row.Options(opts))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err != nil {
		t.left = append(t.left, int32(id))
		return
	}
	t.examined, t.pairs = t.examined+1, t.pairs+len(findings)
	for _, f := range findings {
		c := t.causes[f.Cause]
		if c == nil {
			c = &causeRows{Finding: f, example: id}
			t.causes[f.Cause] = c
		}
		if cmp.Or(len(row.Text)-len(t.data.rows[c.example]), id-c.example) < 0 {
			c.Finding, c.example = f, id
		}
		c.rows = append(c.rows, int32(id))
	}
}

// commonest returns the causes to show, and the rows of each by its key.
func (t *causeTally) commonest() (protocol.Causes, map[string][]int32) {
	compareWays := func(a, b explain.Way) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, cmp.Compare(a.Rule, b.Rule))
	}
	all := slices.SortedFunc(maps.Values(t.causes), func(a, b *causeRows) int {
		return cmp.Or(len(b.rows)-len(a.rows), slices.CompareFunc(a.Cause[:], b.Cause[:], compareWays))
	})
	reply, groups := protocol.Causes{Total: len(all), Examined: t.examined}, map[string][]int32{}
	for _, c := range all[:min(len(all), shownCauses)] {
		// A key leaves out the lines' numbers, so that a filter outlasts an edit above them.
		key := fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%q", []string{c.Cause[0].File, c.Cause[0].Rule, c.Cause[1].File, c.Cause[1].Rule})))
		for groups[key] != nil {
			key += "'"
		}
		groups[key] = c.rows
		shown := protocol.Cause{Group: groupName("cause", key), Ways: slices.Compact(slices.Clone(c.Cause[:])), Rows: len(c.rows), Example: c.example}
		shown.Before, shown.Piece, shown.After = around(t.data.rows[c.example], c.Start, c.End)
		reply.Causes = append(reply.Causes, shown)
	}
	return reply, groups
}

// around returns a piece of a text, and a little of what is on either side.
func around(text string, start, end int) (before, piece, after string) {
	first, last := len(core.Head(text, start)), len(core.Head(text, end))
	skipped := len(core.Head(text, max(0, start-shownAround)))
	if before = text[skipped:first]; skipped > 0 {
		before = "…" + before
	}
	return before, core.Shorten(text[first:last], 3*shownAround), core.Shorten(text[last:], shownAround)
}
