// Package work bounds what one row may cost. It counts steps and bytes, never
// time, so a row reaches a limit on every machine or on none. It also has the
// arenas and containers whose memory the engines reuse from row to row.
package work

import (
	"context"
	"fmt"
	"math"
)

const (
	checkEvery = 1 << 14 // steps between two looks at the context

	// ScanChunk is the most scanning between two looks at the context.
	ScanChunk = 1 << 16

	scanPerByte   = 2  // the scanning that each byte of the memory limit allows
	fragmentBytes = 16 // the size of an edge of the lattice
)

// LimitError reports that a row needs more than a limit allows.
type LimitError struct{ Message string }

func (e *LimitError) Error() string { return e.Message }

// Meter counts one row's work. Its first error stays until Reset, so code may
// spend without looking and check once per loop.
//
// Work is of two kinds. Parsing and evaluating cost steps. Finding the fragments
// costs scanning, which is counted apart: it depends on the states that regular
// expressions kept from earlier rows, and a row's steps must not.
type Meter struct {
	Bill *Bill // may be nil; Reset keeps it

	ctx                    context.Context
	steps, nextCheck       int64
	scanned, nextScanCheck int64
	maxSteps, maxBytes     int64
	kept                   int64 // bytes that stay until the row ends
	err                    error
}

// Reset starts a row.
func (m *Meter) Reset(ctx context.Context, maxSteps, maxBytes int64) {
	m.ctx, m.maxSteps, m.maxBytes, m.nextCheck, m.nextScanCheck = ctx, maxSteps, maxBytes, min(checkEvery, maxSteps), ScanChunk
	m.steps, m.scanned, m.kept, m.err = 0, 0, 0, nil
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

// Scan counts n units of scanning, each about one character read, and reports whether work may go on.
func (m *Meter) Scan(n int) bool {
	m.scanned += int64(n)
	return m.scanned < m.nextScanCheck || m.checkScan()
}

func (m *Meter) checkScan() bool {
	switch {
	case m.err != nil:
	case m.scanned > scanPerByte*m.maxBytes:
		m.Fail(&LimitError{fmt.Sprintf("finding the row's fragments takes more work than the memory limit of %d bytes allows (--max-memory)", m.maxBytes)})
	default:
		m.nextScanCheck = m.scanned + ScanChunk
		m.Fail(Yield(m.ctx))
	}
	return m.err == nil
}

// MaxFragments returns how many fragments a row may have without a call to HoldFragments.
func (m *Meter) MaxFragments() int {
	return int(max(0, min(m.maxBytes, unborrowed)-m.kept) / fragmentBytes)
}

// HoldFragments reports whether the memory limit allows n fragments, and stops the row if not.
func (m *Meter) HoldFragments(n int) bool {
	if int64(n) > min((m.maxBytes-m.kept)/fragmentBytes, math.MaxInt32/2) {
		m.Fail(&LimitError{fmt.Sprintf("the row's fragments need more than the memory limit of %d bytes allows (--max-memory)", m.maxBytes)})
		return false
	}
	return m.Borrow(m.kept + int64(n)*fragmentBytes)
}

// Keep counts memory that stays until the row ends, such as its lattice and its results,
// and reports whether work may go on.
func (m *Meter) Keep(bytes int64) bool {
	m.kept += bytes
	return m.Hold(0)
}

// KeepFragments is Keep for n fragments.
func (m *Meter) KeepFragments(n int) bool {
	return m.HoldFragments(n) && m.Keep(int64(n)*fragmentBytes)
}

// Kept returns the bytes that Keep has counted.
func (m *Meter) Kept() int64 { return m.kept }

// Hold reports whether work may go on while it needs this many bytes beside those that are kept.
func (m *Meter) Hold(bytes int64) bool {
	if bytes += m.kept; bytes > m.maxBytes {
		m.Fail(&LimitError{fmt.Sprintf("the row needs more than %d bytes, the memory limit (--max-memory)", m.maxBytes)})
	}
	return m.Borrow(bytes)
}

// Borrow is Hold for memory that has a limit of its own. It waits until the row's Host can spare the bytes.
func (m *Meter) Borrow(bytes int64) bool {
	if bytes > unborrowed && m.err == nil {
		m.Fail(m.Bill.cover(m.ctx, bytes))
	}
	return m.err == nil
}

// Fail stops the row with err, unless that is nil or the row has stopped already.
func (m *Meter) Fail(err error) {
	if m.err == nil && err != nil {
		m.err, m.nextCheck, m.nextScanCheck = err, -1, -1
	}
}

// Err returns why the row stopped, or nil.
func (m *Meter) Err() error { return m.err }

// Steps returns the steps spent so far.
func (m *Meter) Steps() int64 { return m.steps }

// Scanned returns the scanning done so far.
func (m *Meter) Scanned() int64 { return m.scanned }

// MaxBytes returns the memory limit.
func (m *Meter) MaxBytes() int64 { return m.maxBytes }
