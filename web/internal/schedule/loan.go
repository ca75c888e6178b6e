package schedule

import (
	"context"
	"slices"
)

// loanKind keeps loans apart, so that nobody's grammar waits for their rows.
type loanKind int

const (
	forRow loanKind = iota
	forCompiling
	forStore // which a compilation may wait for
	loanKinds
)

// loan is the working memory of one row, compilation or call to the store. It is a core.Loan.
type loan struct {
	job  *job
	kind loanKind

	// These are guarded by memory.mu.
	bytes int64
	heavy bool
}

func (j *job) lend(kind loanKind) *loan {
	l, m := &loan{job: j, kind: kind}, j.scheduler.memory
	j.mu.Lock()
	if j.loans == nil {
		j.loans = map[*loan]bool{}
	}
	j.loans[l] = true
	j.mu.Unlock()
	m.mu.Lock()
	defer m.mu.Unlock()
	j.bytes.loans[kind] = append(j.bytes.loans[kind], l)
	return l
}

// Grow waits until the loan may have so many bytes in all. It fails only if ctx ends.
func (l *loan) Grow(ctx context.Context, bytes int64) error {
	m, c := l.job.scheduler.memory, &claim{share: &l.job.bytes, loan: l, bytes: bytes}
	if m.ask(c) {
		return nil
	}
	Rest(ctx)
	l.job.Parsing(-1)
	select {
	case <-c.granted:
	case <-ctx.Done():
		m.withdraw(c)
	}
	l.job.Parsing(1)
	return Yield(ctx)
}

// grantLoan brings a loan to a size, if it may have that.
func (m *memory) grantLoan(l *loan, bytes int64) bool {
	if l.kind == forRow && bytes > smallLoan && !l.heavy {
		l.heavy = true
		m.heavyRows++
	}
	share := &l.job.bytes
	switch loans := share.loans[l.kind]; {
	case bytes <= l.bytes || !slices.Contains(loans, l):
		return true
	case m.overdrawn[l.kind] == l:
	case m.fits(l, bytes):
		m.lent += bytes - l.bytes
	case loans[0] == l && m.overdrawn[l.kind] == nil:
		m.lent -= l.bytes
		m.overdrafts++
		m.overdrawn[l.kind], share.overdrew = l, m.overdrafts
	default:
		return false
	}
	l.bytes = bytes
	return true
}

func (m *memory) fits(l *loan, bytes int64) bool {
	more, loans := bytes-l.bytes, l.job.bytes.loans[l.kind]
	var younger int64
	if loans[0] != l {
		younger = more
		for _, other := range loans[1:] {
			younger += other.bytes
		}
	}
	total := m.data + m.lent + more
	if bytes <= smallLoan {
		return total <= m.budget && younger <= m.part(youngerSmall)
	}
	// Large loans could otherwise follow each other for ever, and keep data out.
	dataWaits := slices.ContainsFunc(m.waiting, func(c *claim) bool { return c.loan == nil && m.mayHold(c) })
	return total <= m.part(withLargeLoans) && bytes <= m.part(oneLoan) && younger <= m.part(youngerLarge) && !dataWaits
}

// hurry puts a job that has overdrawn ahead of its account's others, while another account waits for it to end.
func (m *memory) hurry() {
	for _, l := range m.overdrawn {
		if l != nil {
			l.job.awaited.Store(slices.ContainsFunc(m.waiting, func(c *claim) bool {
				return c.loan != nil && c.loan.kind == l.kind && c.share != &l.job.bytes
			}))
		}
	}
}

// End gives the loan back. It may be called again.
func (l *loan) End() {
	j, m := l.job, l.job.scheduler.memory
	j.mu.Lock()
	delete(j.loans, l)
	j.mu.Unlock()
	m.mu.Lock()
	defer m.mu.Unlock()
	j.bytes.loans[l.kind] = slices.DeleteFunc(j.bytes.loans[l.kind], func(other *loan) bool { return other == l })
	if m.overdrawn[l.kind] == l {
		m.overdrawn[l.kind] = nil
		j.awaited.Store(false)
	} else {
		m.lent -= l.bytes
	}
	if l.heavy {
		m.heavyRows--
	}
	l.bytes, l.heavy = 0, false
	m.serve()
}
