// Package annotate finds the fragments that have a value of their own: numbers,
// dates, the entries of lists and entity tables, and what plug-ins report.
package annotate

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// Source finds the fragments of one annotation. Sources are comparable, and safe for concurrent use.
type Source interface {
	// annotate adds the fragments, in the order of their starts.
	annotate(f *Finder)
	// value returns the value of one of them.
	value(f *Finder, e Fragment) any
}

// Fragment is an annotation between two positions.
type Fragment struct {
	From, To int32
	Ref      int32 // where its Source finds the value
}

// Finder runs sources on one row at a time, and keeps what they share and what their values need.
// The zero value is ready for Reset.
type Finder struct {
	Found []Fragment // those of each source in turn, ordered by From

	row  *tokenize.Row
	ctx  context.Context // during Find
	most int             // the meter's MaxFragments

	values     []any // of custom annotations
	united     []unitedRef
	mentions   []Fragment                    // of entities; Ref is the table's row
	mentioned  map[entityTable]tokenize.Span // each table's part of mentions
	dates      []scan.Dated
	datesReady bool
	rows       []int32
	spans      []scan.Span
	folder     chars.Folder
}

// Reset starts a row.
func (f *Finder) Reset(row *tokenize.Row) {
	clear(f.values)
	f.row, f.Found, f.values, f.united = row, f.Found[:0], f.values[:0], f.united[:0]
	f.mentions, f.datesReady = f.mentions[:0], false
	if len(f.mentioned) > 0 {
		clear(f.mentioned)
	}
}

// Find appends a source's fragments to Found. A failure stops the row's meter.
func (f *Finder) Find(ctx context.Context, s Source) {
	f.ctx, f.most = ctx, f.row.Meter.MaxFragments()
	s.annotate(f)
	f.ctx = nil
}

// Value returns the value of a fragment that s found.
func (f *Finder) Value(s Source, e Fragment) any { return s.value(f, e) }

func (f *Finder) add(e Fragment) {
	if len(f.Found) >= f.most && !f.row.Meter.HoldFragments(len(f.Found)+1) {
		return
	}
	if len(f.Found) == cap(f.Found) {
		f.Found = slices.Grow(f.Found, len(f.Found)+8)
	}
	f.Found = append(f.Found, e)
}

// addBytes adds a fragment by its bytes, if those are aligned with the tokens.
func (f *Finder) addBytes(start, end, ref int32) {
	if from, to, ok := f.row.Align(start, end); ok {
		f.add(Fragment{from, to, ref})
	}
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
	if keyed, ok := s.(keyedSource); ok {
		return keyed.keys(), false
	}
	return nil, true
}

// Custom wraps a function that emits annotations as bytes, in any order.
// Those that are not aligned with the tokens are dropped. Its error stops the row.
func Custom(find func(ctx context.Context, text string, emit func(start, end int, value any)) error) Source {
	return &customSource{find}
}

type customSource struct {
	find func(ctx context.Context, text string, emit func(start, end int, value any)) error
}

func (s *customSource) annotate(f *Finder) {
	first := len(f.Found)
	err := s.find(f.ctx, f.row.Text, func(start, end int, value any) {
		if start < 0 || end <= start || end > len(f.row.Text) {
			return
		}
		before := len(f.Found)
		f.addBytes(int32(start), int32(end), int32(len(f.values)))
		if len(f.Found) > before {
			f.values = append(f.values, value)
		}
	})
	if err != nil {
		f.row.Meter.Fail(err)
		return
	}
	f.settle(s, first)
}

func (s *customSource) value(f *Finder, e Fragment) any { return f.values[e.Ref] }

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

// union keeps, as a fragment's Ref, an index into Finder.united.
type union struct{ parts []Source }

// unitedRef is the part of a union that found a fragment, and the Ref that it gave.
type unitedRef struct{ part, ref int32 }

func (u *union) annotate(f *Finder) {
	first := len(f.Found)
	for part, s := range u.parts {
		i := len(f.Found)
		s.annotate(f)
		for ; i < len(f.Found); i++ {
			f.united = append(f.united, unitedRef{int32(part), f.Found[i].Ref})
			f.Found[i].Ref = int32(len(f.united) - 1)
		}
	}
	f.settle(u, first)
}

func (u *union) value(f *Finder, e Fragment) any {
	r := f.united[e.Ref]
	e.Ref = r.ref
	return u.parts[r.part].value(f, e)
}

// settle orders the annotations from Found[first] on, and drops those that repeat a span and a value.
func (f *Finder) settle(s Source, first int) {
	slices.SortFunc(f.Found[first:], compareFragments)
	kept := f.Found[:first]
	group := first // where the kept fragments with the current span begin
	for _, e := range f.Found[first:] {
		if group < len(kept) && compareSpans(kept[group], e) != 0 {
			group = len(kept)
		}
		const comparison = 64 // the work of comparing two values
		if !f.row.Meter.Scan(comparison * (len(kept) - group)) {
			return
		}
		if !slices.ContainsFunc(kept[group:], func(k Fragment) bool { return reflect.DeepEqual(s.value(f, k), s.value(f, e)) }) {
			kept = append(kept, e)
		}
	}
	f.Found = kept
}

func compareSpans(a, b Fragment) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

func compareFragments(a, b Fragment) int {
	return cmp.Or(compareSpans(a, b), cmp.Compare(a.Ref, b.Ref))
}

// Parts returns the sources that a Union joins, or else the source itself.
func Parts(s Source) []Source {
	if u, ok := s.(*union); ok {
		return u.parts
	}
	return []Source{s}
}

// Opaque returns a source that finds what s finds, but hides what it is:
// the only way to learn an entry is to parse a text that holds it.
func Opaque(s Source) Source {
	if keyed, ok := s.(keyedSource); ok {
		return struct{ keyedSource }{keyed}
	}
	return struct{ Source }{s}
}

// keyedSource is a Source whose values are maps with known keys.
type keyedSource interface {
	Source
	keys() []string
}
