package prefix

import (
	"sync"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
)

// Shared keeps the tables of one whole grammar for all goroutines. The zero value is ready to use.
type Shared[T any] struct {
	once   sync.Once
	tables *T
}

// Get returns the tables, which the first caller builds.
func (s *Shared[T]) Get(build func() *T) *T {
	s.once.Do(func() { s.tables = build() })
	return s.tables
}

// Source gives one engine the tables for its job: the shared ones, or else ones
// made of the rules that a filter has left for the row.
type Source[T any] struct {
	Shared *Shared[T] // nil shares with nobody
	Build  func(rules []int32) *T

	filtered *T
	row      int64
}

// buildSteps is what one state of a rule costs on its way into a net.
const buildSteps = 8

// Building tables for one row costs more than it saves, unless the filter has
// left fewRules or an eighth of all.
const fewRules = 32

// For returns the tables, or nil if the meter does not allow for them. Only a
// row's own are charged, so that no row's steps depend on the rows before it.
func (s *Source[T]) For(job *engine.Job) *T {
	if kept := len(job.Rules); job.Rules == nil || kept > fewRules && kept > len(job.Grammar.Rules)/8 {
		if s.Shared == nil {
			s.Shared = &Shared[T]{}
		}
		return s.Shared.Get(func() *T { return s.Build(nil) })
	}
	if s.filtered == nil || s.row != job.Row {
		if !job.Meter.Spend(buildSteps * states(job.Grammar, job.Rules)) {
			return nil
		}
		s.filtered, s.row = s.Build(job.Rules), job.Row
	}
	return s.filtered
}

func states(g *grammar.Grammar, rules []int32) (n int) {
	for _, rule := range rules {
		n += int(g.Rules[rule].End - g.Rules[rule].Start)
	}
	return n
}
