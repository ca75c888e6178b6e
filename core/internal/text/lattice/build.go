package lattice

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/names"
	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/words"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// ErrTooLarge means that a text's fragments take more memory, or more work to find, than Build was allowed.
var ErrTooLarge = errors.New("the text has too many fragments")

const (
	edgeBytes = 16
	// workPerByte turns the memory limit into a limit on the characters that
	// literals and regular expressions read, so that a row's time is bounded too.
	workPerByte = 2
	// checkEvery is the work between two looks at the context.
	checkEvery = 1 << 16
)

// builder is the part of a Lattice that only Build uses.
type builder struct {
	ctx      context.Context
	err      error // the first failure; what follows it is cut short
	maxEdges int
	work     int64
	checkAt  int64
	maxWork  int64

	pending []Edge // the annotations: one run for each terminal, each ordered by From
	runs    []span // the parts of pending that are not yet in Edges
	cursor  int32  // the position where the last annotation started

	spans        []span // bytes of tokens that may overlap
	hits         []hit
	rows         []int32
	mentions     []Edge // of the entities of one table; ref is the row
	mentioned    *names.Entities
	numbers      []scan.Number
	numbersReady bool
	folder       chars.Folder
	splitter     words.Splitter
	dates        []scan.Dated
	datesReady   bool
	found        []scan.Span
	trails       map[trailKey]trail
}

// Build fills l with the fragments of a text. It fails with ErrTooLarge if the
// edges need more than maxBytes (0: no limit), with the context's error, or
// with a plug-in's. After a failure l is good only for another Build.
func (x *Lexer) Build(ctx context.Context, text string, l *Lattice, maxBytes int64) error {
	if len(text) > math.MaxInt32/4 {
		return ErrTooLarge
	}
	l.reset(ctx, x, text, maxBytes)
	if x.html {
		l.err = l.page.Parse(ctx, text)
		l.Text = l.page.Text
	}
	if l.err == nil {
		l.tokenize()
	}
	for _, terminal := range x.annotations {
		if l.err != nil || len(l.Text) > checkEvery && !l.check() {
			break
		}
		start := len(l.pending)
		l.cursor = 0
		x.terminals[terminal].Source.annotate(l, terminal)
		if len(l.pending) > start {
			l.runs = append(l.runs, span{int32(start), int32(len(l.pending))})
		}
	}
	if l.err == nil {
		l.link()
	}
	l.ctx, l.trails = nil, nil
	return l.err
}

func (l *Lattice) reset(ctx context.Context, x *Lexer, text string, maxBytes int64) {
	if maxBytes <= 0 || maxBytes > math.MaxInt64/workPerByte {
		maxBytes = math.MaxInt64 / workPerByte
	}
	l.lexer, l.Text, l.ctx, l.err = x, text, ctx, nil
	l.maxEdges = int(min(maxBytes/edgeBytes, math.MaxInt32/2))
	l.work, l.checkAt, l.maxWork = 0, checkEvery, maxBytes*workPerByte
	l.pending, l.runs, l.numbersReady, l.datesReady = l.pending[:0], l.runs[:0], false, false
	clear(l.values)
	l.values, l.united, l.mentioned = l.values[:0], l.united[:0], nil
	l.offsets.reset(text)
	l.Locale, l.Doubts = x.locale, locale.Doubts{}
	if !l.Locale.Stated() {
		l.Locale.Reading = l.Assumed
	}
}

// spend counts work, and reports whether Build may go on.
func (l *Lattice) spend(work int) bool {
	l.work += int64(work)
	return l.work < l.checkAt || l.check()
}

func (l *Lattice) check() bool {
	if l.err == nil {
		l.err = work.Yield(l.ctx)
	}
	if l.work > l.maxWork {
		l.fail(ErrTooLarge)
	}
	if l.err != nil {
		return false
	}
	l.checkAt = l.work + checkEvery
	return true
}

func (l *Lattice) fail(err error) {
	if l.err == nil {
		l.err = err
	}
	l.checkAt = 0
}

// room returns s, emptied, with room for n elements.
func room[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, 0, max(n, min(2*cap(s), 1<<16)))
	}
	return s[:0]
}

// link fills Edges and First in one pass over the positions.
func (l *Lattice) link() {
	x, last := l.lexer, l.Last()
	expected := len(l.pending) + len(x.anys)*max(int(last), len(l.tokens))
	if x.literals.Len() > 0 || len(x.regexps) > 0 {
		expected += int(last)
	}
	l.Edges = room(l.Edges, min(expected, l.maxEdges))
	l.First = room(l.First, int(last)+2)[:last+2]
	token, annotated := 0, int32(0)
	for p := range last {
		l.First[p] = int32(len(l.Edges))
		if l.flags[p]&noStart != 0 {
			if l.flags[p]&crossing != 0 {
				l.addEach(x.crossings, p, p+1)
			}
			continue
		}
		if !l.overlaps {
			l.addEach(x.anys, p, p+1)
		}
		for ; token < len(l.tokens) && l.tokens[token].from == p; token++ {
			l.addEach(x.anys, p, l.tokens[token].to)
		}
		first := l.Text[l.Start[p]]
		starts := x.starts[first]
		if starts&startsLoneLiteral != 0 && l.End[p+1]-l.Start[p] == 1 && l.flags[p+1]&noEnd == 0 {
			l.addEach(x.lone[first], p, p+1)
		} else if starts&startsLiteral != 0 {
			l.addLiterals(p)
		}
		if starts&startsRegexp != 0 {
			l.addRegexps(p)
		}
		if p >= annotated {
			annotated = l.addPending(p)
		}
		if len(l.Edges) > l.maxEdges {
			l.fail(ErrTooLarge)
		}
		if !l.spend(1) {
			return
		}
	}
	l.First[last], l.First[last+1] = int32(len(l.Edges)), int32(len(l.Edges))
}

func (l *Lattice) addEach(terminals []int32, from, to int32) {
	for _, t := range terminals {
		l.Edges = append(l.Edges, Edge{Terminal: t, From: from, To: to})
	}
}

// addPending moves the annotations that start at p to Edges, and returns where the next one starts.
func (l *Lattice) addPending(p int32) int32 {
	next := int32(math.MaxInt32)
	for i := range l.runs {
		run := &l.runs[i]
		for ; run.from < run.to && l.pending[run.from].From == p; run.from++ {
			l.Edges = append(l.Edges, l.pending[run.from])
		}
		if run.from < run.to {
			next = min(next, l.pending[run.from].From)
		}
	}
	return next
}

// annotateEdge adds an annotation. A source adds them in the order of From.
func (l *Lattice) annotateEdge(e Edge) {
	if len(l.pending) >= l.maxEdges {
		l.fail(ErrTooLarge)
		return
	}
	if len(l.pending) == cap(l.pending) {
		l.pending = slices.Grow(l.pending, len(l.pending)+8)
	}
	l.pending = append(l.pending, e)
}

// annotateBytes adds an annotation by its bytes, if those are aligned with the tokens.
func (l *Lattice) annotateBytes(terminal, start, end, ref int32) {
	if from, to, ok := l.align(start, end); ok {
		l.annotateEdge(Edge{Terminal: terminal, From: from, To: to, ref: ref})
	}
}

// align returns the positions of a span of bytes, if it starts where a token
// starts, ends where one ends and lies in one block. It is quickest on spans in order.
func (l *Lattice) align(start, end int32) (from, to int32, ok bool) {
	if l.Start[l.cursor] > start {
		l.cursor = 0
	}
	from = seek(l.Start, l.cursor, start)
	if from < l.Last() && l.BeforeCrossing(from) {
		from++
	}
	if from >= l.Last() || l.Start[from] != start || l.flags[from]&noStart != 0 {
		return 0, 0, false
	}
	l.cursor = from
	to = seek(l.End, from+1, end)
	if to > l.Last() || l.End[to] != end || l.flags[to]&noEnd != 0 {
		return 0, 0, false
	}
	if len(l.blocks) > 0 {
		if k, _ := slices.BinarySearch(l.blocks, from); k < len(l.blocks) && l.blocks[k] < to {
			return 0, 0, false
		}
	}
	return from, to, true
}

// seek returns the first index, from i on, whose offset is at least b, by steps that double.
func seek(offsets []int32, i, b int32) int32 {
	n := int32(len(offsets))
	if i >= n || offsets[i] >= b {
		return i
	}
	step := int32(1)
	for ; i+step < n && offsets[i+step] < b; step *= 2 {
		i += step
	}
	for step /= 2; step > 0; step /= 2 {
		if i+step < n && offsets[i+step] < b {
			i += step
		}
	}
	return i + 1
}
