package expr

// A value whose parts are shared can be small in memory and endless to compare or print.
// Invariant: work that grows with a value is paid for before it is done, and no
// value is walked deeper than MaxValueDepth.
//
// A run's first failure stays until the next run. The closures go on with nil and
// need not look, since nothing can be paid for after it, and loops and calls stop.

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// BytesPerStep is how much of a text one step reads or writes.
const BytesPerStep = 8

const (
	bytesPerItem = 16
	bytesPerMap  = 300 // as a Go map, which a result makes of it

	maxBuilt = 1_000_000 // the items, and the bytes added to texts by functions, in one run
)

var (
	errNotFinite = errors.New("the result is not a finite number")
	errBuilt     = fmt.Errorf("the expression builds more than %d items or bytes, the limit for one run", maxBuilt)
)

// Machine runs programs. It belongs to one goroutine.
type Machine struct {
	Precision Precision // of the row

	inputs, locals []Value
	stack          []Value // the arguments of the calls under way
	item, acc      Value   // # and #acc; predicates do not nest
	index          int     // #index
	skipping       bool    // ?. has met nil, and the rest of its chain is skipped

	slab     []Value // where maps are made; see Recycle
	recycles bool

	ran   uint64
	meter *work.Meter
	held  int // bytes that the run has allocated
	built int // towards maxBuilt
	err   error
}

// Run evaluates p. inputs holds a value for each of p.Inputs. At a limit it returns the meter's error.
func (m *Machine) Run(p *Program, inputs []Value, meter *work.Meter) (Value, error) {
	m.held = 0
	if p.code == nil {
		if len(inputs) == 1 {
			return inputs[0], nil
		}
		return p.constant, nil
	}
	m.ran |= p.Mark
	m.inputs, m.meter, m.built, m.err = inputs, meter, 0, nil
	if len(m.locals) < p.locals {
		m.locals = make([]Value, p.locals)
	}
	m.spend(p.steps)
	v := p.code(m)
	switch {
	case meter.Err() != nil:
		return Value{}, meter.Err()
	case m.err != nil:
		return Value{}, m.err
	case !v.isFinite():
		return Value{}, errNotFinite
	}
	return v, nil
}

// TakeRan returns the marks of the programs that have run since the last call, which make a Bloom filter.
// Only those that [Program.CanFail] count.
func (m *Machine) TakeRan() uint64 {
	ran := m.ran
	m.ran = 0
	return ran
}

// Kept bounds the memory that v, the result of the last run, holds beyond that of the inputs.
func (m *Machine) Kept(v Value) int {
	if v.kind() <= boolKind || v.isNumber() {
		return 0
	}
	return m.held
}

// stop fails the run, and returns the nil with which it goes on.
func (m *Machine) stop(err error) Value {
	if m.err == nil {
		m.err = err
	}
	return Value{}
}

func (m *Machine) fail(format string, args ...any) Value { return m.stop(fmt.Errorf(format, args...)) }

// spend, hold, build and descend report whether the run may go on.
func (m *Machine) spend(steps int) bool {
	if m.err == nil && !m.meter.Spend(steps) {
		m.err = m.meter.Err()
	}
	return m.err == nil
}

func (m *Machine) hold(bytes int) bool {
	m.held += bytes
	if m.err == nil && !m.meter.Hold(int64(m.held)) {
		m.err = m.meter.Err()
	}
	return m.err == nil
}

func (m *Machine) build(items int) bool {
	m.built += items
	if m.built > maxBuilt {
		m.stop(errBuilt)
	}
	return m.err == nil
}

func (m *Machine) descend(depth int) bool {
	if depth > MaxValueDepth && m.err == nil {
		m.meter.Fail(&work.LimitError{Message: fmt.Sprintf("a value nests deeper than %d, the limit", MaxValueDepth)})
	}
	return m.spend(1)
}

// made pays for a new value, though not for what it holds.
func (m *Machine) made(v Value) Value {
	n := v.size()
	m.spend(n)
	switch {
	case v.isText():
		m.hold(v.len())
	case v.kind() == mapKind || reflect.ValueOf(v.foreign()).Kind() == reflect.Map:
		m.hold(mapBytes(n))
	default:
		m.hold(bytesPerItem * n)
	}
	return v
}

func mapBytes(keys int) int { return bytesPerMap + 2*bytesPerItem*keys }

// filled is made, for a list or a map whose items count towards maxBuilt.
func (m *Machine) filled(v Value) Value {
	m.build(v.size())
	return m.made(v)
}

// size is the steps of one pass over v, though not over what it holds.
func (v Value) size() int {
	switch v.kind() {
	case textKind:
		return v.len() / BytesPerStep
	case listKind, mapKind:
		return v.len()
	case goKind:
		return goSize(v.foreign())
	}
	return 0
}

// truth returns the value of a condition.
func (m *Machine) truth(v Value) bool {
	truth, ok := v.direct().Truth()
	if !ok {
		m.fail("a condition must be true or false, not %s", v.Type())
	}
	return truth
}
