package forest

import (
	"math/big"
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// count is a number of trees: itself if it is below largeCount, and else largeCount
// plus its index in counter.large. So counting allocates nothing for most rows.
type count uint64

const (
	largeCount count = 1 << 62
	// endless also marks the nodes that are being counted, since to meet one again is to find a cycle.
	endless count = 1 << 63
)

// counter is the memory of Count.
type counter struct {
	byNode []count // the count plus 1; 0 if it is not known
	large  []*big.Int
	stack  []counting

	left, right, product big.Int // scratch
}

// counting is a node, with the sum over the links before one.
type counting struct {
	node, link int32
	small      count
	large      *big.Int // the sum, once it is too large for small
}

func (c *counter) reset() {
	clear(c.large)
	c.byNode, c.large = c.byNode[:0], c.large[:0]
}

func (c *counter) of(r Ref) (n count, known bool) {
	if r < 0 {
		return 1, true
	}
	return c.byNode[r] - 1, c.byNode[r] != 0
}

// big returns a count, in spare if it is small.
func (c *counter) big(n count, spare *big.Int) *big.Int {
	if n >= largeCount {
		return c.large[n-largeCount]
	}
	return spare.SetUint64(uint64(n))
}

// add adds a product to a sum, and returns the steps that this took.
func (c *counter) add(sum *counting, left, right count) int {
	high, low := bits.Mul64(uint64(left), uint64(right))
	if sum.large == nil && high == 0 && count(low) < largeCount-sum.small {
		sum.small += count(low)
		return 2
	}
	if sum.large == nil {
		sum.large = c.big(sum.small, new(big.Int))
	}
	a, b := c.big(left, &c.left), c.big(right, &c.right)
	sum.large.Add(sum.large, c.product.Mul(a, b))
	return 8 + len(a.Bits())*len(b.Bits())/8
}

// Count returns the number of trees of a valid symbol node, or nil if there are
// infinitely many: its forest holds a cycle.
func (f *Forest) Count(root Ref) *big.Int {
	c := &f.counter
	c.byNode, c.stack = work.Extend(c.byNode, f.Len()), c.stack[:0]
	enter := func(n Ref) {
		c.stack = work.Push(c.stack, counting{node: n, link: f.firstLink(n)})
		c.byNode = work.Extend(c.byNode, f.Len()) // firstLink may have added nodes
		c.byNode[n] = endless + 1
	}
	if _, known := c.of(root); !known {
		enter(root)
	}
	for len(c.stack) > 0 {
		top := &c.stack[len(c.stack)-1]
		if top.link == None {
			if top.large != nil {
				top.small, c.large = largeCount+count(len(c.large)), append(c.large, top.large)
				f.Keep(50 + 8*cap(top.large.Bits()))
			}
			c.byNode[top.node], c.stack = top.small+1, c.stack[:len(c.stack)-1]
			continue
		}
		l := f.links[top.link]
		left, knownLeft := c.of(l.left)
		right, knownRight := c.of(l.right)
		switch {
		case !knownLeft:
			enter(l.left)
		case !knownRight:
			enter(l.right)
		case left == endless || right == endless || !f.meter.Spend(c.add(top, left, right)):
			return nil // and every node on the stack stays endless
		default:
			top.link = l.next
		}
	}
	n, _ := c.of(root)
	if !f.meter.Hold(f.Bytes()) || n == endless {
		return nil
	}
	return c.big(n, new(big.Int))
}
