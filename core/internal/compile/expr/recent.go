package expr

// A corpus says "500 g" again and again, and a Go map costs more to build than most
// expressions do to run. So results share the small maps that were reported lately.
// Invariant: a map is reused only if it holds exactly what a new one would.

import (
	"hash/maphash"
	"strings"
)

const (
	recentBits  = 10
	recentSlots = 8  // the most in a map that is kept
	recentText  = 24 // its longest key or text, in bytes
)

// recentMaps has one place for each hash of a map's values.
type recentMaps [1 << recentBits]map[string]any

var recentSeed = maphash.MakeSeed()

// reuse returns a small map of scalars as a Go map, and its size. For any other it returns nil.
func (r *recentMaps) reuse(v Value, p *Precision) (fields map[string]any, size int) {
	if v.len() > recentSlots {
		return nil, 0
	}
	var buffer [recentSlots]Value
	keys, slots, hash := v.shape(), append(buffer[:0], v.slots()...), uint64(0)
	for i, slot := range slots {
		switch {
		case len(keys[i]) > recentText || !slot.isFinite():
			return nil, 0
		case slot.isText() && slot.len() <= recentText:
			hash, size = hash+maphash.String(recentSeed, slot.text()), size+slot.size()
		case slot.kind() == floatKind:
			slots[i] = Float(p.round(slot.float()))
			hash += slots[i].bits
		case slot.isInt() || slot.kind() <= boolKind:
			hash += slot.bits
		default:
			return nil, 0
		}
		hash = (hash ^ hash>>32 + 1) * 0x9E3779B97F4A7C15
	}
	place := &r[hash>>(64-recentBits)]
	if *place == nil || !holds(*place, keys, slots) {
		*place = make(map[string]any, len(keys))
		for i, slot := range slots {
			// A text may be a piece of a row, which must not be kept alive.
			if slot.isText() {
				slot = String(strings.Clone(slot.text()))
			}
			(*place)[strings.Clone(keys[i])] = new(Exporter).export(slot, 0)
		}
	}
	return *place, size + len(slots)
}

func holds(fields map[string]any, keys shape, slots []Value) bool {
	for i, slot := range slots {
		x, ok := fields[keys[i]]
		text, isText := x.(string)
		if !ok || Of(x) != slot && (!isText || !slot.isText() || text != slot.text()) {
			return false
		}
	}
	return len(fields) == len(slots)
}
