package expr

import (
	"hash/maphash"
	"math"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// Expressions are pure, and a corpus says "500 g" again and again. So a machine
// remembers recent results by their inputs, and saves building the same map anew.
// Invariant: a result, its size and its cost are the same whether or not they were remembered.

const (
	memoFirst  = 8 // entries, since the editor's grammars mostly see a screenful of rows
	memoMost   = 1024
	memoInputs = 3
	memoText   = 24 // the longest text among the inputs, in bytes
	memoSize   = 32 // the largest result, in steps
)

type memo struct {
	entries []memoEntry
	misses  int
}

type memoEntry struct {
	program *Program
	inputs  [memoInputs]any
	result  Result

	steps, held int // what the run cost, which is charged again
}

// Result is the value of an expression.
type Result struct {
	Value any
	// Unless Size is 0, these are what Precision.Plain makes of Value, and how much of its budget that takes.
	Plain any
	Size  int
}

var memoSeed = maphash.MakeSeed()

// entryFor returns the one place where this run may be remembered, or nil if its inputs do not suit, or its rounding depends on the row.
func (m *Machine) entryFor(p *Program, inputs []any) *memoEntry {
	if len(inputs) > memoInputs || p.custom || m.Precision.hasLongNumbers() {
		return nil
	}
	hash := uint64(len(p.Text))
	for _, input := range inputs {
		switch v := input.(type) {
		case nil:
		case int64:
			hash += uint64(v)
		case int:
			hash += uint64(v)
		case float64:
			if v == 0 { // It equals -0, which prints differently.
				return nil
			}
			hash += math.Float64bits(v)
		case string:
			if len(v) > memoText {
				return nil
			}
			hash += maphash.String(memoSeed, v)
		default:
			return nil
		}
		hash = (hash ^ hash>>32) * 0x9E3779B97F4A7C15
	}
	if n := len(m.memo.entries); n < memoMost && m.memo.misses >= 4*n {
		m.memo.entries = make([]memoEntry, min(max(memoFirst, 16*n), memoMost))
	}
	return &m.memo.entries[hash>>32*uint64(len(m.memo.entries))>>32]
}

func (e *memoEntry) holds(p *Program, inputs []any) bool {
	for i, input := range inputs {
		if e.inputs[i] != input {
			return false
		}
	}
	return e.program == p
}

// Evaluate is Run, for results that will be asked for again. They are shared, and must not be changed.
func (m *Machine) Evaluate(p *Program, inputs []any, meter *work.Meter) (Result, error) {
	var e *memoEntry
	if p.code != nil {
		e = m.entryFor(p, inputs)
	}
	if e == nil {
		v, err := m.Run(p, inputs, meter)
		return Result{Value: v}, err
	}
	if e.holds(p, inputs) {
		m.held = e.held
		meter.Spend(e.steps)
		return e.result, meter.Err()
	}
	e.program = nil
	m.memo.misses++
	for i, input := range inputs {
		if text, ok := input.(string); ok {
			input = strings.Clone(text) // It is a piece of a row, which must not be kept alive.
		}
		e.inputs[i] = input
	}
	before := meter.Steps()
	v, err := m.Run(p, e.inputs[:len(inputs)], meter)
	budget := memoSize
	plain, fault := m.Precision.Plain(v, &budget)
	if err != nil || fault != nil || budget < 0 {
		return Result{Value: v}, err
	}
	e.program, e.result = p, Result{v, plain, memoSize - budget}
	e.steps, e.held = int(meter.Steps()-before), m.held
	return e.result, nil
}
