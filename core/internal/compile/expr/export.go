package expr

import "github.com/espalier-ide/espalier/core/internal/text/quote"

// shareFrom is the size past which an export looks for parts that it has copied before.
const shareFrom = 64

// Exporter copies Values into Go's types. Values share their parts, and so do the
// copies of large ones, which therefore take little more memory than the originals.
type Exporter struct {
	precision *Precision  // nil rounds nothing
	recent    *recentMaps // or nil

	copies map[Value]any
	copied int // the items in copies

	last     Value // a match and its capture often have one value
	lastCopy any   // of last, if that is plain; size is still its size

	// Of the value under way.
	limit, size, depth int  // size is in steps; depth is the greatest so far
	unchecked          bool // a part of it may not be plain, or was not counted
}

// Reset starts on the results of a row, whose floats p rounds. They share maps with
// those of earlier rows. An Exporter that was never reset rounds nothing.
func (e *Exporter) Reset(p *Precision) {
	if e.recent == nil {
		e.recent = new(recentMaps)
	}
	*e = Exporter{precision: p, recent: e.recent}
}

// Plain returns v in the types that results promise: nil, bool, int, int64,
// finite and rounded float64, string, []any and map[string]any. It subtracts v's size in
// steps from budget, and stops when that runs out: a value that is small in memory
// can be huge when written out.
func (e *Exporter) Plain(v Value, budget *int) (any, error) {
	if e.lastCopy != nil && v == e.last && e.size <= *budget {
		*budget -= e.size
		return e.lastCopy, nil
	}
	e.lastCopy, e.limit, e.size, e.depth, e.unchecked = nil, *budget, 0, 0, false
	x := e.export(v, 0)
	switch {
	case e.depth > MaxValueDepth:
		return nil, ErrTooLarge
	case e.full():
		*budget = -1
		return nil, ErrTooLarge
	case !e.unchecked:
		*budget -= e.size
		e.last, e.lastCopy = v, x
		return x, nil
	}
	changed, err := e.precision.plain(x, 0, budget)
	if changed == nil && err == nil {
		return x, nil
	}
	return changed, err
}

func (e *Exporter) full() bool { return e.size > e.limit || e.copied > e.limit }

func (e *Exporter) export(v Value, depth int) any {
	e.size, e.depth = e.size+1, max(e.depth, depth)
	switch v.kind() {
	case nilKind:
		return nil
	case boolKind:
		return v == Bool(true)
	case intKind:
		return v.int()
	case int64Kind:
		return int64(v.bits)
	case floatKind:
		if !v.isFinite() {
			e.unchecked = true
			return v.float()
		}
		return e.precision.round(v.float())
	case textKind:
		e.size += quote.Len(v.text()) / BytesPerStep
		return v.text()
	case goKind:
		e.unchecked = true
		return v.foreign()
	}
	if e.depth > MaxValueDepth || e.full() {
		return nil
	}
	if e.size+v.len() > shareFrom {
		if x, ok := e.copies[v]; ok {
			e.unchecked = true
			return x
		}
	}
	x := e.copy(v, depth)
	if e.size > shareFrom && e.depth <= MaxValueDepth && !e.full() {
		if e.copies == nil {
			e.copies = map[Value]any{}
		}
		e.copies[v], e.copied = x, e.copied+v.len()
	}
	return x
}

func (e *Exporter) copy(v Value, depth int) any {
	if v.kind() == listKind {
		list := make([]any, v.len())
		for i, item := range v.items() {
			list[i] = e.export(item, depth+1)
		}
		return list
	}
	if e.recent != nil {
		if fields, size := e.recent.reuse(v, e.precision); fields != nil {
			e.size, e.depth = e.size+size, max(e.depth, depth+min(size, 1))
			return fields
		}
	}
	fields, slots := make(map[string]any, v.len()), v.slots()
	for i, key := range v.shape() {
		fields[key] = e.export(slots[i], depth+1)
	}
	return fields
}
