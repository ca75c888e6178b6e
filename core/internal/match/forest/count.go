package forest

import "math/big"

// Count returns the number of trees of a valid symbol node, or nil if there are
// infinitely many: its forest holds a cycle.
func (f *Forest) Count(root Ref) *big.Int {
	if f.counts == nil {
		f.counts = map[Ref]*big.Int{}
	}
	one, open, infinite := big.NewInt(1), new(big.Int), (*big.Int)(nil)
	of := func(r Ref) (*big.Int, bool) {
		if r < 0 {
			return one, true
		}
		count, known := f.counts[r]
		return count, known
	}
	type frame struct {
		node, link int32
		sum        *big.Int
	}
	var stack []frame
	enter := func(n Ref) {
		f.counts[n] = open
		stack = append(stack, frame{n, f.firstLink(n), new(big.Int)})
	}
	if _, known := of(root); !known {
		enter(root)
	}
	for product := new(big.Int); len(stack) > 0; {
		top := &stack[len(stack)-1]
		if top.link == None {
			f.counts[top.node] = top.sum
			f.Keep(100 + 8*cap(top.sum.Bits()))
			stack = stack[:len(stack)-1]
			continue
		}
		l := f.links[top.link]
		left, knownLeft := of(l.left)
		right, knownRight := of(l.right)
		switch {
		case !knownLeft:
			enter(l.left)
		case !knownRight:
			enter(l.right)
		case left == open || right == open || left == infinite || right == infinite || !f.meter.Spend(8+len(left.Bits())*len(right.Bits())/8):
			for _, above := range stack {
				f.counts[above.node] = infinite
			}
			return infinite
		default:
			top.sum.Add(top.sum, product.Mul(left, right))
			top.link = l.next
		}
	}
	return f.counts[root]
}
