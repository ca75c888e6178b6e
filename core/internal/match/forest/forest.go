// Package forest is the one packed forest that every engine fills, and all that
// is read from it: counts, the best tree and the next best ones.
//
// A symbol node stands for a non-terminal over a span, and a prefix node for
// some sequences of children that a rule may begin with. A link says one way to
// make its node: the sequences of a prefix node, followed by one more child.
//
// An engine must keep three invariants. There is one symbol node for each
// non-terminal and non-empty span. Under a symbol node, each sequence of
// children that a rule accepts lies on exactly one path of links. And no path
// spells a sequence that its rule does not accept. Beyond that it may key prefix
// nodes as it likes, and share them between rules. Nothing here depends on the
// order in which nodes or links were added, and nothing recurses on a tree's depth.
package forest

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Ref is a node (0 or more), None, or a leaf (below None).
type Ref = int32

// None is the empty prefix, or no child.
const None = -1

// Leaf returns the leaf for an index into the lattice's Edges.
func Leaf(edge int32) Ref { return -2 - edge }

// Edge returns a leaf's index into the lattice's Edges. That of a whole [Text] lies past their end.
func Edge(leaf Ref) int32 { return -2 - leaf }

type node struct {
	symbol   int32 // None for a prefix node
	from, to int32
	link     int32 // the newest link
}

type link struct {
	left, right Ref
	rule        int32 // on a symbol node; else None
	next        int32
}

// Judge evaluates validators.
type Judge interface {
	// Span runs the rule's SpanChecks.
	Span(rule, from, to int32) bool
	// Children runs the rule's ChildChecks on one sequence of a node's children.
	Children(rule int32, node Ref, children []Ref) bool
}

// Forest holds the parses of one text, or of one stretch of it.
type Forest struct {
	g     *grammar.Grammar
	lat   *lattice.Lattice
	meter *work.Meter
	judge Judge

	leafSizes []int64

	nodes  []node
	links  []link
	chains []chain
	extra  int64 // bytes held outside the arenas

	earlyLinks int // see Foresee

	texts    texts
	looker   looker
	empties  empties
	settler  settler
	vertices map[vertexKey]*vertex
	fork     fork
	counter  counter
	chose    bool // Best has met an ambiguous node since BestTree began

	// Scratch.
	replayer grammar.Replayer
	steps    []int32
	children []grammar.Child
	refs     []Ref
	pending  []TreeNode
	seen     []bool  // by node
	visited  []int64 // by rule: the call of EachRule that last met it
	visits   int64
}

// New returns an empty forest. It follows lat and meter as they are reused.
func New(g *grammar.Grammar, lat *lattice.Lattice, meter *work.Meter, judge Judge) *Forest {
	return &Forest{g: g, lat: lat, meter: meter, judge: judge, leafSizes: leafSizes(g)}
}

// Reset empties the forest and keeps its memory.
func (f *Forest) Reset() {
	f.nodes, f.links, f.chains = f.nodes[:0], f.links[:0], f.chains[:0]
	f.extra, f.vertices, f.fork = 0, nil, fork{}
	f.counter.reset()
	f.texts.forget()
	f.empties.forget()
	f.settler.reset()
}

// Reserve makes room for about n nodes, so that a long text need not grow the arenas step by step.
func (f *Forest) Reserve(n int) {
	f.nodes, f.links = work.Reserve(f.nodes, n), work.Reserve(f.links, n)
}

// Foresee is called at each position of a whole text. It extrapolates the growth of the links between an eighth
// and a quarter of the text, and reserves room for the rest, so that a quadratic or cubic forest is not copied as it grows.
func (f *Forest) Foresee(position, last int32) {
	const fewest, most, margin = 1 << 12, 1 << 22, 1.25
	if position == last/8 {
		f.earlyLinks = len(f.links)
	} else if position == last/4 && len(f.links) >= fewest {
		growth := min(float64(len(f.links))/float64(f.earlyLinks+1), 8)
		if more := min(int((margin*growth*growth-1)*float64(len(f.links))), most); f.meter.Borrow(f.Bytes() + 16*int64(more)) {
			f.links = work.Reserve(f.links, more)
		}
	}
}

// Bytes returns the memory in use.
func (f *Forest) Bytes() int64 {
	return int64(16*(len(f.nodes)+len(f.links))+32*len(f.chains)+20*len(f.settler.order)+8*len(f.counter.byNode)) + f.extra
}

// Keep counts bytes that last until Reset against the memory limit, and reports whether work may go on.
func (f *Forest) Keep(bytes int) bool {
	f.extra += int64(bytes)
	return f.meter.Hold(f.Bytes())
}

// Len returns the number of nodes.
func (f *Forest) Len() int { return len(f.nodes) }

// AddNode adds a symbol node, or with None a prefix node. It needs at least one link.
func (f *Forest) AddNode(symbol, from, to int32) Ref {
	work.Add(&f.nodes, node{symbol: symbol, from: from, to: to, link: None})
	return Ref(len(f.nodes) - 1)
}

// Link adds a way to make n: the prefix node left, or None, and then the child
// right. right is None for a guard, and where left is already the whole of a
// rule. rule is None if n is a prefix node; otherwise the caller must have checked Passes.
func (f *Forest) Link(n Ref, rule int32, left, right Ref) {
	head := &f.nodes[n].link
	work.Add(&f.links, link{left: left, right: right, rule: rule, next: *head})
	*head = int32(len(f.links) - 1)
}

// Symbol returns the symbol of a symbol node or a leaf.
func (f *Forest) Symbol(r Ref) int32 {
	if r < None {
		return f.g.TerminalSymbol[f.edge(r).Terminal]
	}
	return f.NodeSymbol(r)
}

// NodeSymbol returns the symbol of a symbol node.
func (f *Forest) NodeSymbol(n Ref) int32 { return f.nodes[n].symbol &^ deferredBit }

// Span returns the positions between which a node or a leaf lies.
func (f *Forest) Span(r Ref) (from, to int32) {
	if r < None {
		e := f.edge(r)
		return e.From, e.To
	}
	return f.nodes[r].from, f.nodes[r].to
}

// Passes reports whether a rule's validators on the span let it complete there.
func (f *Forest) Passes(rule, from, to int32) bool {
	return len(f.g.Rules[rule].SpanChecks) == 0 || f.judge.Span(rule, from, to)
}

// Holds reports whether a guard holds at a position.
func (f *Forest) Holds(guard, position int32) bool {
	s := &f.g.Symbols[guard]
	switch s.Kind {
	case grammar.Touching:
		return f.lat.Touching(position) != s.Opposite
	case grammar.AtBreak:
		return f.lat.Break(position) != s.Opposite
	case grammar.Ahead:
		return f.startsAt(s.Of, position) != s.Opposite
	case grammar.Behind:
		return f.endsAt(s.Of, position) != s.Opposite
	}
	return f.lat.Starts(f.g.Symbols[s.Of].Terminal, position) != s.Opposite
}

// Slots returns the children of a node with the slot that its rule gives each.
// The result is valid until the next call.
func (f *Forest) Slots(rule int32, n Ref, children []Ref) []grammar.Child {
	if r := &f.g.Rules[rule]; f.listChildren(r, children) {
		f.meter.Spend(f.replayer.Assign(r, f.nodes[n].from, f.children, f))
	}
	return f.children
}

// Groups appends the labelled groups of the node that Slots has just seen.
func (f *Forest) Groups(dst []grammar.Group, rule int32) []grammar.Group {
	if f.meter.Err() != nil {
		return dst
	}
	return f.replayer.Groups(dst, &f.g.Rules[rule])
}

// listChildren fills f.children, and reports whether there is room to replay the rule over them.
func (f *Forest) listChildren(r *grammar.Rule, children []Ref) bool {
	f.children = f.children[:0]
	for _, child := range children {
		_, to := f.Span(child)
		f.children = append(f.children, grammar.Child{Symbol: f.Symbol(child), To: to, Slot: None})
	}
	return r.Pattern == nil || f.meter.Hold(int64(len(r.Pattern.Steps)*len(children)/8))
}

// firstLink returns the head of a node's links, all of which are then real.
func (f *Forest) firstLink(n Ref) int32 {
	if f.nodes[n].symbol >= deferredBit {
		f.expand(n)
	}
	return f.nodes[n].link
}
