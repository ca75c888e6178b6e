package expr

// Settle returns v as it is reported, but still as a Value: its floats are rounded, and Go's values in it are plain.
// It subtracts v's size in steps from budget. It reports false wherever Exporter.Plain would fail, and for a deep value.
func (m *Machine) Settle(v Value, budget *int) (Value, bool) { return m.settle(v, budget, 0) }

// settledDepth bounds the recursion of settle.
const settledDepth = 32

func (m *Machine) settle(v Value, budget *int, depth int) (Value, bool) {
	switch v.kind() {
	case textKind:
		*budget -= v.len() / BytesPerStep
	case floatKind:
		return Float(m.Precision.round(v.float())), v.isFinite()
	case goKind:
		plain, err := m.Precision.plain(v.foreign(), depth, budget)
		if plain != nil {
			v = Of(plain)
		}
		return v, err == nil
	case listKind:
		return m.settleCells(v, 0, budget, depth)
	case mapKind:
		return m.settleCells(v, 1, budget, depth)
	}
	return v, *budget >= 0
}

// settleCells settles the items of a list or a map, which follow so many other cells. It copies v only if one changes.
func (m *Machine) settleCells(v Value, head int, budget *int, depth int) (Value, bool) {
	if *budget -= v.len(); *budget < 0 || depth > settledDepth {
		return v, false
	}
	cells, copied := sized(listKind, v.ptr, head+v.len()).items(), false
	for i := head; i < len(cells); i++ {
		item := cells[i]
		if k := item.kind(); k == textKind {
			*budget -= item.len() / BytesPerStep
			continue
		} else if k == nilKind || k == intKind || k == int64Kind {
			continue
		}
		settled, ok := m.settle(item, budget, depth+1)
		if !ok {
			return v, false
		}
		if settled != item {
			if !copied {
				cells, copied = append(m.cells(len(cells))[:0], cells...), true
			}
			cells[i] = settled
		}
	}
	if copied {
		v.ptr = List(cells).ptr
	}
	return v, *budget >= 0
}
