package expr

import (
	"slices"

	"github.com/expr-lang/expr/ast"
)

// Recycle lets later runs use again the memory of the maps that runs have made, none of which may be read afterwards.
// A Machine that is never recycled leaves its values to the collector.
func (m *Machine) Recycle() { m.slab, m.recycles = m.slab[:0], true }

// maxSlab is the most cells that are allocated at once, and kept.
const maxSlab = 4096

// cells returns room for a map or a list. It may hold old values.
func (m *Machine) cells(n int) []Value {
	used := len(m.slab)
	if used+n > cap(m.slab) {
		if !m.recycles || n > maxSlab/4 {
			return make([]Value, n)
		}
		m.slab, used = make([]Value, 0, min(maxSlab, 2*cap(m.slab)+4*n)), 0
	}
	m.slab = m.slab[:used+n]
	return slices.Clip(m.slab[used:])
}

// findRecord sets Places.
func (p *Program) findRecord() {
	record, ok := p.tree.(*ast.MapNode)
	if !ok || len(record.Pairs) != len(p.Inputs) || len(p.Inputs) == 0 {
		return
	}
	var fields []field
	for i, node := range record.Pairs {
		key, named := node.(*ast.PairNode).Key.(*ast.StringNode)
		name, bare := node.(*ast.PairNode).Value.(*ast.IdentifierNode)
		if !named || !bare || name.Value != p.Inputs[i].Text {
			return
		}
		fields = append(fields, field{key.Value, Int(i)})
	}
	if layout := mapOf(fields); layout.len() == len(p.Inputs) {
		p.shape, p.Places = layout.shape(), make([]int, layout.len())
		for slot, input := range layout.slots() {
			p.Places[input.int()] = slot
		}
	}
}

// Record returns the value of a program that has Places, with its slots nil, for the caller to fill with the inputs.
func (m *Machine) Record(p *Program) (Value, []Value) {
	m.ran |= p.Mark
	cells := m.cells(1 + len(p.shape))
	clear(cells)
	return p.shape.newMap(cells)
}
