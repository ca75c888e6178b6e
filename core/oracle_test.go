package core_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// oracle works out by brute force what the language's definition says about a
// toy grammar and a text. Positions count tokens, each of which is one byte.
type oracle struct {
	g         toyGrammar
	text      string
	at        []int // the byte of each token
	derivable map[piece]bool
	ways      map[[3]int][]way
	trees     map[string][]*toyTree
	effort    int
}

// listed is how many best trees are compared.
const listed = 3

// piece is a non-terminal or a terminal over a span.
type piece struct {
	symbol   string
	terminal bool
	from, to int
}

// way is one sequence of children that a line accepts.
type way struct {
	children []piece
	labels   []string
	idle     int // rounds of a repetition that matched only empty children
}

type toyTree struct {
	piece
	line, order int // order is the way's place among the line's
	way         way
	children    []*toyTree
	cost        int64
	size        int
}

func newOracle(g toyGrammar, text string) *oracle {
	o := &oracle{g: g, text: text, derivable: map[piece]bool{}, trees: map[string][]*toyTree{}}
	for i, c := range text {
		if c == 'a' || c == '-' {
			o.at = append(o.at, i)
		}
	}
	for changed := true; changed; {
		changed, o.ways = false, map[[3]int][]way{}
		for i, l := range g {
			for from := 0; from <= len(o.at); from++ {
				for _, w := range o.waysFrom(l.pattern, from) {
					p := piece{symbol: l.name, from: from, to: w.end(from)}
					o.ways[[3]int{i, from, p.to}] = append(o.ways[[3]int{i, from, p.to}], w)
					changed, o.derivable[p] = changed || !o.derivable[p], true
				}
			}
		}
	}
	return o
}

// tooHard reports that brute force gave up.
func (o *oracle) tooHard() bool { return o.effort > 30_000 }

func (w way) end(from int) int {
	if len(w.children) == 0 {
		return from
	}
	return w.children[len(w.children)-1].to
}

// waysFrom lists the distinct sequences, the earlier alternative and the greedier repetition first.
func (o *oracle) waysFrom(p *part, from int) (ways []way) {
	seen := map[string]int{}
	o.match(p, from, way{}, func(_ int, w way) {
		key := fmt.Sprint(w.children)
		if i, ok := seen[key]; ok {
			ways[i].idle = max(ways[i].idle, w.idle)
			return
		}
		seen[key], ways = len(ways), append(ways, w)
	})
	return ways
}

func (o *oracle) match(p *part, at int, w way, then func(int, way)) {
	if o.effort++; o.tooHard() {
		return
	}
	switch p.op {
	case "seq":
		if len(p.items) == 0 {
			then(at, w)
			return
		}
		o.match(p.items[0], at, w, func(at int, w way) { o.match(&part{op: "seq", items: p.items[1:]}, at, w, then) })
	case "|", "?":
		for _, item := range p.items {
			o.match(item, at, w, then)
		}
		if p.op == "?" {
			then(at, w)
		}
	case "+":
		o.match(p.items[0], at, w, func(at int, w way) { o.match(&part{op: "*", items: p.items}, at, w, then) })
	case "*":
		o.match(p.items[0], at, w, func(next int, longer way) {
			if next == at {
				longer.idle = max(longer.idle, w.idle+1)
			}
			// A tree with more idle rounds has enough better ones, made by leaving them out.
			if len(longer.children) > len(w.children) && longer.idle < listed {
				o.match(p, next, longer, then)
			}
		})
		then(at, w)
	case "guard":
		if o.holds(p.text, at) {
			then(at, w)
		}
	default:
		for to := at; to <= len(o.at); to++ {
			child := piece{p.text, p.op == "terminal", at, to}
			if o.derivable[child] || child.terminal && to > at && o.isFragment(child) {
				then(to, way{append(slices.Clip(w.children), child), append(slices.Clip(w.labels), p.label), w.idle})
			}
		}
	}
}

func (o *oracle) textOf(p piece) string {
	if p.from == p.to {
		return ""
	}
	return o.text[o.at[p.from] : o.at[p.to-1]+1]
}

var runOfAs = regexp.MustCompile(`^a( a)*`)

func (o *oracle) isFragment(p piece) bool {
	switch text := o.textOf(p); p.symbol {
	case "[*]":
		return p.to == p.from+1
	case "`a( a)*`":
		return text == runOfAs.FindString(o.text[o.at[p.from]:])
	default:
		return strings.ReplaceAll(text, "\n", " ") == strings.Trim(p.symbol, `"`)
	}
}

func (o *oracle) holds(guard string, at int) bool {
	start, end := 0, len(o.text)
	if at > 0 {
		start = o.at[at-1] + 1
	}
	if at < len(o.at) {
		end = o.at[at]
	}
	switch guard {
	case "~":
		return start == end
	case "[Break]":
		return strings.Contains(o.text[start:end], "\n")
	}
	return !strings.HasPrefix(o.text[end:], guard[1:])
}

// eachWay visits the ways to make p that the validators accept.
func (o *oracle) eachWay(p piece, visit func(line, order int, w way)) {
	for i, l := range o.g {
		start := 0
		if p.from < p.to {
			start = o.at[p.from]
		}
		if l.name != p.symbol || l.spanCheck != "" && !spanChecks[l.spanCheck](o.textOf(p), start) {
			continue
		}
		for order, w := range o.ways[[3]int{i, p.from, p.to}] {
			if o.effort++; !o.tooHard() && (l.childCheck == "" || o.passes(l, w)) {
				visit(i, order, w)
			}
		}
	}
}

func (o *oracle) passes(l line, w way) bool {
	var children []*toyTree
	for _, child := range w.children {
		trees := o.best(child, nil)
		if len(trees) == 0 {
			return false
		}
		children = append(children, trees[0])
	}
	v := o.labelled(l, w, children, l.childCheck)
	return v != "a" && !reflect.DeepEqual(v, []any{"a"})
}

// best returns the best trees of p in which none of the names above it over the same span occurs.
func (o *oracle) best(p piece, above []string) []*toyTree {
	if p.terminal {
		return []*toyTree{{piece: p}}
	}
	key := fmt.Sprint(p, above)
	if trees, ok := o.trees[key]; ok || slices.Contains(above, p.symbol) {
		return trees
	}
	var all []*toyTree
	o.eachWay(p, func(line, order int, w way) {
		cost := int64(math.Round(-math.Log2(o.g[line].confidence) * (1 << 32)))
		partial := []*toyTree{{piece: p, line: line, order: order, way: w, cost: cost, size: 1}}
		for _, child := range w.children {
			var inner []string
			if child.from == p.from && child.to == p.to {
				inner = append(slices.Clip(above), p.symbol)
			}
			var longer []*toyTree
			for _, sub := range o.best(child, inner) {
				for _, t := range partial {
					next := *t
					next.children, next.cost, next.size = append(slices.Clip(t.children), sub), t.cost+sub.cost, t.size+sub.size
					longer = append(longer, &next)
				}
			}
			partial = firstTrees(longer)
		}
		all = append(all, partial...)
	})
	o.trees[key] = firstTrees(all)
	return o.trees[key]
}

func firstTrees(trees []*toyTree) []*toyTree {
	slices.SortFunc(trees, func(a, b *toyTree) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.size, b.size), inPreorder(a, b))
	})
	return trees[:min(len(trees), listed)]
}

func inPreorder(a, b *toyTree) int {
	longer := slices.CompareFunc(a.way.children, b.way.children, func(x, y piece) int { return cmp.Compare(y.to, x.to) })
	if order := cmp.Or(cmp.Compare(a.line, b.line), longer, cmp.Compare(a.order, b.order)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.children, b.children, inPreorder)
}

// count returns nil for infinitely many trees.
func (o *oracle) count(p piece, known map[piece]*big.Int) *big.Int {
	if p.terminal {
		return big.NewInt(1)
	}
	if n, ok := known[p]; ok {
		return n
	}
	known[p] = nil
	sum, infinite := new(big.Int), false
	o.eachWay(p, func(_, _ int, w way) {
		if slices.ContainsFunc(w.children, func(child piece) bool { return len(o.best(child, nil)) == 0 }) {
			return
		}
		product := big.NewInt(1)
		for _, child := range w.children {
			if n := o.count(child, known); n == nil || w.idle > 0 {
				infinite = true
			} else {
				product.Mul(product, n)
			}
		}
		sum.Add(sum, product)
	})
	if !infinite {
		known[p] = sum
	}
	return known[p]
}

func (o *oracle) value(t *toyTree) any {
	switch l := o.g[t.line]; {
	case l.valued:
		var list []any
		for _, label := range l.pattern.labels() {
			list = append(list, o.labelled(l, t.way, t.children, label))
		}
		return list
	case len(t.children) == 1 && !t.children[0].terminal:
		return o.value(t.children[0])
	}
	return o.textOf(t.piece)
}

func (o *oracle) labelled(l line, w way, children []*toyTree, label string) any {
	list := []any{}
	for i, child := range children {
		if w.labels[i] == label {
			list = append(list, o.value(child))
		}
	}
	switch {
	case l.pattern.occurrences(label) > 1:
		return list
	case len(list) == 0:
		return nil
	}
	return list[0]
}

// draw writes a tree as drawTree does. floor is where its parent starts.
func (o *oracle) draw(t *toyTree, floor int) string {
	start, end := floor, floor
	if t.from < t.to {
		start, end = o.at[t.from], o.at[t.to-1]+1
	} else if t.from > 0 {
		start = max(floor, o.at[t.from-1]+1)
		end = start
	}
	if t.terminal {
		return fmt.Sprintf(" %d-%d", start, end)
	}
	drawn := fmt.Sprintf(" (%s:%d %d-%d", t.symbol, t.line+1, start, end)
	for _, child := range t.children {
		drawn += o.draw(child, start)
	}
	return drawn + ")"
}

// matches writes the matches in one of the modes as drawMatches does.
func (o *oracle) matches(search, all bool) string {
	var drawn strings.Builder
	n, after := len(o.at), 0
	for from := 0; from <= n; from++ {
		for to := n; to >= from && from >= after; to-- {
			p := piece{symbol: "S", from: from, to: to}
			if search && from == to || !search && to-from != n || len(o.best(p, nil)) == 0 {
				continue
			}
			count := "infinite"
			if n := o.count(p, map[piece]*big.Int{}); n != nil {
				count = n.String()
			}
			fmt.Fprintf(&drawn, "count %s, value %#v\n", count, o.value(o.best(p, nil)[0]))
			for _, t := range o.best(p, nil) {
				drawn.WriteString(o.draw(t, 0) + "\n")
			}
			if !all {
				after = to
			}
		}
	}
	return drawn.String()
}
