package lattice

import (
	"cmp"
	"context"
	"reflect"
	"slices"
)

// Source finds the fragments of one annotation. Sources are comparable, and safe for concurrent use.
type Source interface {
	// annotate adds the fragments, in the order of their starts.
	annotate(l *Lattice, terminal int32)
	// value returns the value of one of them.
	value(l *Lattice, e Edge) any
}

// ValueKeys returns the keys that a source's values have, and whether a value may be anything other than such a map.
func ValueKeys(s Source) (keys []string, other bool) {
	if u, ok := s.(*union); ok {
		for _, part := range u.parts {
			partKeys, partOther := ValueKeys(part)
			other = other || partOther
			keys = append(keys, slices.DeleteFunc(partKeys, func(k string) bool { return slices.Contains(keys, k) })...)
		}
		return keys, other
	}
	if keyed, ok := s.(interface{ keys() []string }); ok {
		return keyed.keys(), false
	}
	return nil, true
}

// CustomSource wraps a function that emits annotations as bytes, in any order.
// Those that are not aligned with the tokens are dropped. Its error is Build's.
func CustomSource(find func(ctx context.Context, text string, emit func(start, end int, value any)) error) Source {
	return &customSource{find}
}

type customSource struct {
	find func(ctx context.Context, text string, emit func(start, end int, value any)) error
}

func (s *customSource) annotate(l *Lattice, terminal int32) {
	first := len(l.pending)
	err := s.find(l.ctx, l.Text, func(start, end int, value any) {
		if start < 0 || end <= start || end > len(l.Text) {
			return
		}
		before := len(l.pending)
		if l.annotateBytes(terminal, int32(start), int32(end), int32(len(l.values))); len(l.pending) > before {
			l.values = append(l.values, value)
		}
	})
	if err != nil {
		l.fail(err)
		return
	}
	l.settle(s, first)
}

func (s *customSource) value(l *Lattice, e Edge) any { return l.values[e.ref] }

// Union returns the source that finds what either a or b does, a's entries first.
func Union(a, b Source) Source {
	u := new(union)
	for _, s := range []Source{a, b} {
		if inner, ok := s.(*union); ok {
			u.parts = append(u.parts, inner.parts...)
		} else {
			u.parts = append(u.parts, s)
		}
	}
	return u
}

// union keeps, as an edge's ref, an index into Lattice.united.
type union struct{ parts []Source }

// unitedRef is the part of a union that found an edge, and the ref that it gave.
type unitedRef struct{ part, ref int32 }

func (u *union) annotate(l *Lattice, terminal int32) {
	first := len(l.pending)
	for part, s := range u.parts {
		i := len(l.pending)
		for s.annotate(l, terminal); i < len(l.pending); i++ {
			l.united = append(l.united, unitedRef{int32(part), l.pending[i].ref})
			l.pending[i].ref = int32(len(l.united) - 1)
		}
	}
	l.settle(u, first)
}

func (u *union) value(l *Lattice, e Edge) any {
	r := l.united[e.ref]
	e.ref = r.ref
	return u.parts[r.part].value(l, e)
}

// settle orders the annotations from pending[first] on, and drops those that repeat a span and a value.
func (l *Lattice) settle(s Source, first int) {
	slices.SortFunc(l.pending[first:], compareEdges)
	kept := l.pending[:first]
	group := first // where the kept edges with the current span begin
	for _, e := range l.pending[first:] {
		if group < len(kept) && compareSpans(kept[group], e) != 0 {
			group = len(kept)
		}
		const comparison = 64 // the work of comparing two values
		if !l.spend(comparison * (len(kept) - group)) {
			return
		}
		if !slices.ContainsFunc(kept[group:], func(k Edge) bool { return reflect.DeepEqual(s.value(l, k), s.value(l, e)) }) {
			kept = append(kept, e)
		}
	}
	l.pending = kept
}

func compareSpans(a, b Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

func compareEdges(a, b Edge) int { return cmp.Or(compareSpans(a, b), cmp.Compare(a.ref, b.ref)) }
