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
	search    bool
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
	groups   []group // each before those inside it
	looked   int     // where a guard last looked ahead, plus 1
	idle     int     // rounds of a repetition that matched only empty children
}

// group is a labelled or a named group.
type group struct {
	label string
	piece
}

// freeText is the symbol of [Text], which is any run of tokens.
const freeText = "Text"

type toyTree struct {
	piece
	line, order int // order is the way's place among the line's
	way         way
	children    []*toyTree
	cost        int64
	free, size  int // tokens under [Text]; rules
}

func newOracle(g toyGrammar, text string) *oracle {
	o := &oracle{g: g, text: text, derivable: map[piece]bool{}}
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
			ways[i].idle, ways[i].looked = max(ways[i].idle, w.idle), max(ways[i].looked, w.looked)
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
			} else if len(longer.children) == len(w.children) {
				w.looked = max(w.looked, longer.looked)
			}
		})
		then(at, w)
	case "guard":
		if o.holds(p.text, at) {
			w.looked = at + 1
			then(at, w)
		}
	case "{}":
		o.match(writtenOut(p), at, w, then)
	case "group":
		own := len(w.groups)
		w.groups = append(slices.Clip(w.groups), group{})
		o.match(p.items[0], at, w, func(to int, w way) {
			w.groups = slices.Clone(w.groups)
			w.groups[own] = group{p.label, piece{from: at, to: to}}
			then(to, w)
		})
	case "!":
		if len(o.ends(p.items[0], at)) == 0 {
			w.looked = at + 1
			then(at, w)
		}
	case "<!":
		for from := range at {
			if slices.Contains(o.ends(p.items[0], from), at) {
				return
			}
		}
		then(at, w)
	default:
		for to := at; to <= len(o.at); to++ {
			child := piece{p.text, p.op != "name", at, to}
			if o.derivable[child] || child.terminal && to > at && o.isFragment(child) {
				then(to, w.with(child, p.label))
			}
		}
	}
}

func (w way) with(child piece, label string) way {
	w.children, w.labels = append(slices.Clip(w.children), child), append(slices.Clip(w.labels), label)
	if child.symbol == namedGroups {
		w.groups = append(slices.Clip(w.groups), group{"x", piece{from: child.from, to: child.from + 1}})
		if child.to > child.from+1 {
			w.groups = append(w.groups, group{"y", piece{from: child.to - 1, to: child.to}})
		}
	}
	return w
}

// writtenOut returns what a count stands for.
func writtenOut(p *part) *part {
	switch {
	case p.max == 0:
		return &part{op: "seq"}
	case p.max < 0 && p.min <= 1:
		return &part{op: []string{"*", "+"}[p.min], items: p.items}
	}
	rounds := &part{op: "seq", items: []*part{p.items[0], {op: "{}", min: max(p.min-1, 0), max: max(p.max-1, -1), items: p.items}}}
	if p.min == 0 {
		return &part{op: "?", items: []*part{rounds}}
	}
	return rounds
}

// ends returns where the matches of a finite pattern end.
func (o *oracle) ends(p *part, from int) (ends []int) {
	o.match(o.inlined(p), from, way{}, func(to int, _ way) { ends = append(ends, to) })
	return ends
}

func (o *oracle) inlined(p *part) *part {
	out := *p
	out.items = nil
	for _, item := range p.items {
		out.items = append(out.items, o.inlined(item))
	}
	for _, l := range o.g {
		if p.op == "name" && l.name == p.text {
			out.op, out.items = "|", append(out.items, l.pattern)
		}
	}
	return &out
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
	case freeText:
		return true
	case "`a( a)*`", namedGroups:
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
	case "!~":
		return start != end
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
	if p.symbol == freeText {
		return []*toyTree{{piece: p, free: p.to - p.from}}
	}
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
					next.free += sub.free
					longer = append(longer, &next)
				}
			}
			partial = o.firstTrees(longer)
		}
		all = append(all, partial...)
	})
	o.trees[key] = o.firstTrees(all)
	return o.trees[key]
}

func (o *oracle) firstTrees(trees []*toyTree) []*toyTree {
	slices.SortFunc(trees, func(a, b *toyTree) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.free, b.free), cmp.Compare(a.size, b.size), o.inPreorder(a, b))
	})
	return trees[:min(len(trees), listed)]
}

func (o *oracle) inPreorder(a, b *toyTree) int {
	longer := slices.CompareFunc(a.way.children, b.way.children, func(x, y piece) int { return cmp.Compare(o.lateness(x), o.lateness(y)) })
	if order := cmp.Or(cmp.Compare(a.line, b.line), longer, cmp.Compare(a.order, b.order)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.children, b.children, o.inPreorder)
}

// lateness orders children that start at one place: the longer first, but in a search each [Text] last, and of those the shorter first.
func (o *oracle) lateness(p piece) int {
	if o.search && p.symbol == freeText {
		return p.to
	}
	return -p.to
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
	case t.terminal:
	case l.valued:
		var list []any
		for _, label := range l.pattern.labels() {
			list = append(list, o.labelled(l, t.way, t.children, label))
		}
		return list
	case len(t.children) == 1 && (!t.children[0].terminal || t.children[0].symbol == freeText):
		return o.value(t.children[0])
	}
	return o.textOf(t.piece)
}

func (o *oracle) labelled(l line, w way, children []*toyTree, label string) any {
	list := []any{}
	groups := slices.DeleteFunc(slices.Clone(w.groups), func(g group) bool {
		return g.label != label || g.from == g.to && l.pattern.occurrences(label) > 1
	})
	takeGroups := func(upTo int) {
		for ; len(groups) > 0 && groups[0].from <= upTo; groups = groups[1:] {
			list = append(list, o.textOf(groups[0].piece))
		}
	}
	for i, child := range children {
		if w.labels[i] == label {
			takeGroups(min(child.from, child.to-1))
			list = append(list, o.value(child))
		}
	}
	takeGroups(len(o.at))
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

// each visits the nodes of a tree in pre-order.
func (t *toyTree) each(visit func(*toyTree)) {
	visit(t)
	for _, child := range t.children {
		child.each(visit)
	}
}

// fitting returns the ends of the matches from one start that a search may take.
func (o *oracle) fitting(from int) (ends []int) {
	var stops []int
	for to := from + 1; to <= len(o.at); to++ {
		trees := o.best(piece{symbol: "S", from: from, to: to}, nil)
		if len(trees) == 0 {
			continue
		}
		var own []int
		overruns, looks := false, false
		trees[0].each(func(t *toyTree) {
			looks = looks || t.way.looked == to+1
			if t.symbol == freeText {
				own = append(own, t.to)
				overruns = overruns || slices.ContainsFunc(stops, func(stop int) bool { return t.from < stop && stop < t.to })
			}
		})
		if !overruns && (to == len(o.at) || looks || !slices.Contains(own, to)) {
			ends, stops = append(ends, to), own
		}
	}
	return ends
}

// matches writes the matches in one of the modes as drawMatches does.
func (o *oracle) matches(search, all bool) string {
	var drawn strings.Builder
	n, after := len(o.at), 0
	o.search, o.trees = search, map[string][]*toyTree{}
	for from := 0; from <= n; from++ {
		var ends []int
		if search && from >= after {
			ends = o.fitting(from)
		}
		for to := n; to >= from && from >= after; to-- {
			p := piece{symbol: "S", from: from, to: to}
			if search && !slices.Contains(ends, to) || !search && to-from != n || len(o.best(p, nil)) == 0 {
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
