package fast

import (
	"context"
	"math"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// The budget is a bucket of steps, larger for a longer row, which a search refills as it passes over the text. So the
// time that a row can waste is linear in its length, and the memory of one attempt is bounded.
const (
	leastSteps   = 1 << 10
	bucketSteps  = 1 << 15
	stepsPerByte = 16
	bytesPerStep = 8  // of a text that is only read
	stepBytes    = 64 // about the most memory that a step takes

	maxDepth   = 512     // of calls, which right recursion makes as deep as the text is long
	maxResults = 1 << 12 // the matches and captures of a row
	yieldEvery = 1 << 16 // bytes and steps
)

// Options tunes a Machine.
type Options struct {
	work.Limits
	Now      now.Time
	Outlines bool // take a row only if each match has one tree, and outline that
}

// Machine runs a Program. It belongs to one goroutine, and gets faster as it is used.
type Machine struct {
	*Program

	// Matches, and their Outlines if those are wanted, hold what was found since Reset.
	Matches  []outcome.Match
	Outlines []outcome.Outline
	captured []outcome.Capture

	opts                Options
	mostSteps, fullRoom int
	bill                work.Bill // tells the host that a core is in use

	ctx      context.Context
	text     string
	base     int64 // the bytes of the earlier rows, and 1 for each, so that base+offset is a place that no other row has
	yieldAt  int64 // the value of base+steps at which to check the context next
	steps    int64 // of the earlier rows
	bucket   int
	left     int // in the bucket; below 0, the row is handed over
	depth    int
	results  int
	room     int   // for the row's results, in steps of expr.BytesPerStep
	origin   int32 // the position at which the attempt starts
	prepared bool  // the evaluator has started on this row

	planner
	chart
	reader
	evaluator
	reporter
}

// Acquire returns a Machine for the calling goroutine, which should Release it. Its first row looks at the context.
func (p *Program) Acquire(opts Options) *Machine {
	m := p.idle.Get()
	if m == nil {
		m = &Machine{Program: p, base: 1}
		m.regexps = make([]*regexp, len(p.terminals))
		m.slots = outcome.Slots{Meter: &m.meter, Bytes: func(from, to int32) (int32, int32) { return min(m.spotAt(from).start, to), to }}
		m.forgetPlans()
	}
	opts.Limits = opts.WithDefaults()
	m.opts, m.mostSteps, m.yieldAt = opts, int(min(bucketSteps, opts.MaxSteps, opts.MaxMemory/stepBytes)), 0
	m.fullRoom = int(min(resultBytes, opts.MaxMemory/resultGrowth) / expr.BytesPerStep)
	m.Reset()
	return m
}

// Release hands the Machine back for reuse, with its plans.
func (m *Machine) Release() {
	m.bill.Close()
	m.ctx = nil
	m.idle.Put(m)
}

// SetNow changes the options' reference time.
func (m *Machine) SetNow(t now.Time) { m.opts.Now = t }

// Reset empties Matches, and lets later rows use the memory of their values.
func (m *Machine) Reset() {
	m.Matches, m.Outlines, m.captured = m.Matches[:0], m.Outlines[:0], m.captured[:0]
	m.machine.Recycle()
}

// Match appends a text's matches to Matches, and returns the steps that it took. If it reports
// false, it has appended nothing, and the row is for the general engine.
func (m *Machine) Match(ctx context.Context, text string) (steps int64, ok bool) {
	if len(text) > m.opts.MaxRowBytes || len(text) > bucketSteps && !m.g.Settings.Search { // Few such rows fit one bucket.
		return 0, false
	}
	m.base += int64(len(m.text)) + 1
	m.bucket = min(m.mostSteps, leastSteps+stepsPerByte*len(text))
	m.ctx, m.text, m.left, m.depth, m.results, m.prepared = ctx, text, m.bucket, 0, 0, false
	m.counted, m.codePoints = 0, 0
	matches, before := len(m.Matches), m.steps
	switch {
	case m.base+m.steps >= m.yieldAt && !m.yield(0):
	case m.g.Settings.Search:
		m.search()
	default:
		m.attempt(m.spotAt(0))
	}
	if m.left >= 0 {
		m.steps += int64(m.bucket - m.left)
		steps = m.steps - before
		if m.prepared {
			steps += m.meter.Steps()
		}
		if steps <= m.opts.MaxSteps {
			return steps, true
		}
	}
	m.Matches, m.Outlines, m.yieldAt = m.Matches[:matches], m.Outlines[:min(matches, len(m.Outlines))], 0
	m.machine.TakeRan() // so that the next row does not report this one's expressions
	m.bill.Close()
	return 0, false
}

// TakeRan returns the Bloom filter of the expressions that have run since the last call.
func (m *Machine) TakeRan() uint64 { return m.machine.TakeRan() | m.g.RanAlready }

// giveUp hands the row over. Every loop that may be long ends soon after.
func (m *Machine) giveUp() { m.left = math.MinInt32 }

// yield lets more urgent work go first, and reports whether the context is still live.
func (m *Machine) yield(at int) bool {
	if work.Yield(m.ctx) != nil {
		m.giveUp()
		return false
	}
	m.bill.Open(m.ctx)
	m.yieldAt = m.base + m.steps + int64(at) + yieldEvery
	return true
}

// search takes the leftmost, longest match, and goes on after it.
func (m *Machine) search() {
	passed, filtered := 0, -1
	for i := 0; i < len(m.text) && m.left >= 0; {
		if filtered < i {
			filtered = m.filter.next(m.text, i)
		}
		start := filtered
		if len(m.openers) > 0 {
			start = min(start, m.nextAnnotation(i))
		}
		if start >= len(m.text) {
			return
		}
		i = start + 1
		isPlain := start > 0 && m.text[start-1] == ' ' && ' ' < m.text[start] && m.text[start] < wide
		if !isPlain && !m.startsToken(start) {
			continue
		}
		refill := min(m.bucket-m.left, stepsPerByte*(start-passed))
		m.left, m.steps, passed = m.left+refill, m.steps+int64(refill), start
		if m.base+m.steps+int64(start) >= m.yieldAt && !m.yield(start) {
			return
		}
		if end := m.attempt(m.spotAt(m.skipBack(start))); end != 0 {
			i = int(end)
		} else if m.text[start] >= wide { // The filter would pass each byte of it.
			i = int(m.tokenEnd(int32(start)))
		}
	}
}

// attempt reports the match that starts at a spot, if there is one, and returns where it ends.
func (m *Machine) attempt(sp spot) int32 {
	if m.planBytes > maxPlanBytes {
		m.forgetPlans()
	}
	top := m.planAfter(&m.toRoot, sp.key)
	m.origin = sp.at
	if m.narrows && top != nil && sp.key != endKey {
		top = m.open(top, sp)
	}
	if top == nil {
		return 0
	}
	m.clearChart()
	m.values = m.values[:0]
	root := m.call(m.g.Root, top.then, sp)
	switch {
	case root == none || m.left < 0:
		return 0
	case !m.g.Settings.Search:
		if to := m.nodes[root].to; int(to) < len(m.text) && int(m.skip(to)) < len(m.text) {
			return 0
		}
	case m.g.HasText:
		if root = m.longestFitting(root); root == none {
			return 0
		}
	case m.nodes[root].to <= sp.start:
		return 0
	}
	end := m.nodes[root].to
	m.report(&m.links[m.addLink(top, none, root, sp.start, end)])
	return end
}
