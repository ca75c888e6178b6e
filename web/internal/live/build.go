package live

import (
	"context"
	"encoding/binary"
	"hash/maphash"
	"slices"
	"strconv"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// rememberedRows bounds the costly rows whose results a build keeps.
const rememberedRows = 512

// build is a grammar that compiled.
type build struct {
	grammar  *core.Grammar
	source   string
	revision int64
	captures []string
	imports  *recorder // what its compilation looked up
	options  [schedule.Tiers]core.ParseOptions
	costly   *lru.Cache[subject, costlyRow]
}

// subject is a text to parse.
type subject struct {
	text  string
	input store.Input
}

// costlyRow is how far the parsing of a text got that the quick budget did not suffice for.
type costlyRow struct {
	next   schedule.Tier // the tier to try; Tiers once result is final
	result core.Result
}

func (h *Hub) newBuild(g *core.Grammar, source string, revision int64, imports *recorder) *build {
	costly, _ := lru.New[subject, costlyRow](rememberedRows) // fails only on a size below 1
	b := &build{grammar: g, source: source, revision: revision, captures: g.Captures(), imports: imports, costly: costly}
	for tier := range schedule.Tiers {
		b.options[tier] = tier.Limit(core.ParseOptions{Count: true, Lines: true, Limits: h.Limits.Limits})
	}
	return b
}

// parse parses a text under a tier's budget. Unless final, it needs a greater one.
func (b *build) parse(ctx context.Context, what subject, tier schedule.Tier) (result core.Result, final bool) {
	g, err := what.input.Grammar(ctx, b.grammar)
	if err != nil {
		return core.Result{Status: core.StatusError, Message: err.Error()}, ctx.Err() == nil
	}
	if tier == schedule.Quick {
		result = g.Parse(ctx, what.text, b.options[schedule.Quick])
		return result, result.Status != core.StatusLimit
	}
	if known, ok := b.costly.Get(what); ok && known.next > tier {
		return known.result, known.next == schedule.Tiers
	}
	result = g.Parse(ctx, what.text, b.options[tier])
	if ctx.Err() != nil {
		return result, false
	}
	next := tier + 1
	if result.Status != core.StatusLimit {
		next = schedule.Tiers
	}
	b.costly.Add(what, costlyRow{next, result})
	return result, next == schedule.Tiers
}

// appendCell writes a value as the table shows it: text bare, all else as JSON.
func (b *build) appendCell(dst []byte, value any) []byte {
	if text, ok := value.(string); ok {
		return append(dst, text...)
	}
	return b.grammar.AppendValue(dst, value)
}

// outcome sums up a row's result in one word: its status, whether it is
// ambiguous, and a hash of its spans and values. Zero means not parsed yet.
type outcome uint64

const (
	matched outcome = iota + 1
	unmatched
	limited // or an expression failed

	statusBits   outcome = 3
	ambiguousBit outcome = 4
)

func (o outcome) status() outcome { return o & statusBits }

// change names how a row differs from its outcome under the baseline, if it
// does. It agrees with explain.Compare, which needs both whole results.
func (o outcome) change(before outcome) string {
	switch is, was := o.status() == matched, before.status() == matched; {
	case o == 0 || before == 0:
		return ""
	case is && !was:
		return "gained"
	case was && !is:
		return "lost"
	case o&^ambiguousBit != before&^ambiguousBit:
		return "changed"
	}
	return ""
}

var hashSeed = maphash.MakeSeed()

// summariser turns results into outcomes. It is for one goroutine.
type summariser struct {
	build *build
	cell  []byte
	marks [32]byte
}

// outcome sums up result, and shows each value to visit, unless that is nil.
// The root's values are in the column after the captures.
func (s *summariser) outcome(result core.Result, visit func(column int, cell []byte)) outcome {
	switch result.Status {
	case core.StatusNoMatch:
		return unmatched
	case core.StatusLimit, core.StatusError:
		return limited
	}
	var hash maphash.Hash
	hash.SetSeed(hashSeed)
	add := func(column, start, end int, value any) {
		s.cell = s.build.appendCell(s.cell[:0], value)
		_, isText := value.(string)
		_, _ = hash.Write(s.cell) // never fails
		marks := binary.AppendUvarint(binary.AppendUvarint(s.marks[:0], uint64(start)), uint64(end))
		_, _ = hash.Write(strconv.AppendBool(marks, isText))
		if visit != nil {
			visit(column, s.cell)
		}
	}
	o := matched
	for _, m := range result.Matches {
		if m.Count != "1" {
			o |= ambiguousBit
		}
		add(len(s.build.captures), m.Start, m.End, m.Value)
		for _, c := range m.Captures {
			_, _ = hash.WriteString(c.Name)
			add(slices.Index(s.build.captures, c.Name), c.Start, c.End, c.Value)
		}
	}
	return o | outcome(hash.Sum64()<<3)
}
