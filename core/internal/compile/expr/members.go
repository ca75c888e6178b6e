package expr

// Taking a value apart, by v.key, v[i] and v[from:to]. Places in a text count characters.

import (
	"math"
	"unicode/utf8"

	"github.com/expr-lang/expr/vm/runtime"
)

// lookup returns the value under a key of a map. As in expr, nil stands for the empty key.
func (m *Machine) lookup(v, key Value) (Value, bool) {
	if !key.isText() && key.kind() != nilKind {
		return m.fail("a map's key must be text, not %s", key.Type()), false
	}
	if !m.spend(key.size()) {
		return Value{}, false
	}
	if slot, found := v.shape().slot(key.text()); found {
		return v.slots()[slot], true
	}
	return Value{}, false
}

// member is v[key] and v.key.
func (m *Machine) member(v, key Value) Value {
	if v.kind() == goKind {
		return m.foreignMember(v, key)
	}
	key = key.direct()
	switch v.kind() {
	case mapKind:
		found, _ := m.lookup(v, key)
		return found
	case listKind, textKind:
		if !key.isNumber() || v.isText() && !m.spend(v.size()) {
			break
		}
		item, found := v.at(key.int())
		if !found {
			m.fail("index out of range: %d (the %s has length %d)", key.int(), v.Type(), v.count())
		}
		return item
	}
	if key.isText() {
		return m.fail("cannot fetch %.80s from %s", key.text(), v.Type())
	}
	return m.fail("cannot index %s with %s", v.Type(), key.Type())
}

// count returns the characters of a text, or the items of a list or map.
func (v Value) count() int {
	if v.isText() {
		return utf8.RuneCountInString(v.text())
	}
	return v.len()
}

// at returns an item of a list or a character of a text. It counts from the end if i is negative.
func (v Value) at(i int) (Value, bool) {
	n := v.count()
	if i < -n || i >= n {
		return Value{}, false
	}
	if v.isText() {
		rest := v.text()[offset(v.text(), i):]
		return String(rest[:offset(rest, 1)]), true
	}
	return v.items()[(i+n)%n], true
}

// offset returns the byte at which character i starts. It counts from the end if i is negative.
func offset(text string, i int) (at int) {
	if i < 0 {
		for at = len(text); i < 0 && at > 0; i++ {
			_, size := utf8.DecodeLastRuneInString(text[:at])
			at -= size
		}
		return at
	}
	for at = range text {
		if i == 0 {
			return at
		}
		i--
	}
	return len(text)
}

// slice is v[low:high].
func (m *Machine) slice(v, low, high Value) Value {
	from, to := m.bound(low, 0), m.bound(high, math.MaxInt)
	switch {
	case !m.spend(v.size()):
		return Value{}
	case v.isText():
		end := offset(v.text(), to)
		return String(v.text()[min(offset(v.text(), from), end):end])
	case v.kind() == listKind:
		place := func(i int) int {
			if i < 0 {
				return max(i+v.len(), 0)
			}
			return min(i, v.len())
		}
		return List(v.items()[min(place(from), place(to)):place(to)])
	case isGoList(v.foreign()):
		return Of(runtime.Slice(v.foreign(), from, to))
	}
	return m.fail("cannot slice %s", v.Type())
}

func (m *Machine) bound(v Value, absent int) int {
	v = v.direct()
	if v.isNumber() {
		return v.int()
	}
	if v.kind() != nilKind {
		m.fail("the ends of a slice must be numbers, not %s", v.Type())
	}
	return absent
}
