// Package work bounds what one row may cost. It counts steps and bytes, never
// time, so a row reaches a limit on every machine or on none.
package work

import (
	"context"
	"fmt"
)

// checkEvery is how many steps may pass between two looks at the context.
const checkEvery = 1 << 14

// LimitError reports that a row needs more than a limit allows.
type LimitError struct{ Message string }

func (e *LimitError) Error() string { return e.Message }

// Meter counts one row's work. Its first error stays until Reset, so code may
// spend without looking and check once per loop.
type Meter struct {
	ctx                context.Context
	steps, nextCheck   int64
	maxSteps, maxBytes int64
	err                error
}

// Reset starts a row.
func (m *Meter) Reset(ctx context.Context, maxSteps, maxBytes int64) {
	*m = Meter{ctx: ctx, maxSteps: maxSteps, maxBytes: maxBytes, nextCheck: min(checkEvery, maxSteps)}
}

// Spend counts n steps, each about one item handled, and reports whether work may go on.
func (m *Meter) Spend(n int) bool {
	m.steps += int64(n)
	return m.steps <= m.nextCheck || m.check()
}

func (m *Meter) check() bool {
	switch {
	case m.err != nil:
	case m.steps > m.maxSteps:
		m.Fail(&LimitError{fmt.Sprintf("the row needs more than %d steps, the work limit (--max-steps)", m.maxSteps)})
	case Yield(m.ctx) != nil:
		m.Fail(m.ctx.Err())
	default:
		m.nextCheck = min(m.steps+checkEvery, m.maxSteps)
	}
	return m.err == nil
}

// Hold reports whether work may go on while it keeps this many bytes in all.
func (m *Meter) Hold(bytes int64) bool {
	if bytes > m.maxBytes {
		m.Fail(&LimitError{fmt.Sprintf("the row needs more than %d bytes, the memory limit (--max-memory)", m.maxBytes)})
	}
	return m.err == nil
}

// Fail stops the row with err, unless it has stopped already.
func (m *Meter) Fail(err error) {
	if m.err == nil {
		m.err, m.nextCheck = err, -1
	}
}

// Err returns why the row stopped, or nil.
func (m *Meter) Err() error { return m.err }

// Steps returns the steps spent so far.
func (m *Meter) Steps() int64 { return m.steps }

// MaxBytes returns the memory limit.
func (m *Meter) MaxBytes() int64 { return m.maxBytes }
