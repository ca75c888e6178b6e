package core_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A tiny grammar of the tests' own, which shares no code with the real reader.

type part struct {
	op       string // seq | ? * + {} group ! <! name terminal guard text
	text     string
	label    string
	items    []*part
	min, max int // of {}; -1 for no most
}

type line struct {
	name       string
	pattern    *part
	confidence float64
	spanCheck  string // a key of spanChecks
	childCheck string // the label whose value must not be "a"
	valued     bool   // its value lists its labels
}

type toyGrammar []line

var spanChecks = map[string]func(text string, start int) bool{
	`text != "a"`:              func(text string, _ int) bool { return text != "a" },
	`len(text) < 4`:            func(text string, _ int) bool { return len(text) < 4 },
	`text == "" || start != 2`: func(text string, start int) bool { return text == "" || start != 2 },
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// randomGrammar has empty rules, cycles and overlapping fragments, and one time in two operators and validators too.
// With records it always has those, and [Text], counts, labelled and named groups, and look-arounds.
func randomGrammar(r *rand.Rand, records bool) toyGrammar {
	names := []string{"S", "A", "B"}[:1+r.IntN(3)]
	fancy := r.IntN(2) == 0 || records
	m := maker{r, names, fancy, records}
	var g toyGrammar
	for _, name := range names {
		for range 1 + r.IntN(3) {
			l := line{name: name, confidence: pick(r, 1, 1, 1, 1, 0.5, 0.25, 0.9), pattern: &part{op: "seq"}}
			for range pick(r, 0, 1, 1, 1, 2, 2, 2, 3) {
				l.pattern.items = append(l.pattern.items, m.part(2))
			}
			if fancy && r.IntN(6) == 0 {
				l.spanCheck = pick(r, `text != "a"`, `len(text) < 4`, `text == "" || start != 2`)
			}
			if labels := l.pattern.labels(); len(labels) > 0 {
				if l.valued = r.IntN(3) > 0; r.IntN(3) == 0 {
					l.childCheck = labels[0]
				}
			}
			g = append(g, l)
		}
	}
	for i := 0; records && i < 2; i++ {
		g = append(g, line{name: finiteName, confidence: 1, pattern: &part{op: "seq", items: []*part{m.finite(1, false)}}})
	}
	return g
}

// finiteName has the rules that a look-around may name.
const finiteName = "F"

// namedGroups has a group that is always there, and one that may be absent.
const namedGroups = "`(?P<x>a)( (?P<y>a))*`"

type maker struct {
	r              *rand.Rand
	names          []string
	fancy, records bool
}

// finite returns a finite set of sequences of terminals, none of them empty.
func (m maker) finite(depth int, named bool) *part {
	switch n := m.r.IntN(8); {
	case depth > 0 && n < 2:
		return &part{op: pick(m.r, "|", "seq"), items: []*part{m.finite(depth-1, named), m.finite(depth-1, named)}}
	case depth > 0 && n == 2:
		between := pick(m.r, &part{op: "guard", text: pick(m.r, "~", "!~", "!a")}, &part{op: "{}", max: 2, items: []*part{m.finite(0, named)}})
		return &part{op: "seq", items: []*part{m.finite(0, named), between}}
	case named && n == 3:
		return &part{op: "name", text: finiteName}
	}
	return &part{op: "terminal", text: pick(m.r, "a", "a", "-", "-", "[*]", `"a -"`, "`a( a)*`")}
}

func (m maker) recordPart(depth int) *part {
	switch n := m.r.IntN(12); {
	case depth > 0 && n < 2:
		count := pick(m.r, [2]int{2, 2}, [2]int{0, 1}, [2]int{0, 2}, [2]int{1, 3}, [2]int{0, -1}, [2]int{2, -1})
		return &part{op: "{}", min: count[0], max: count[1], items: []*part{m.part(depth - 1)}}
	case depth > 0 && n < 4:
		return &part{op: "group", label: pick(m.r, "x", "y"), items: []*part{m.part(depth)}}
	case n == 4 || n == 5:
		return &part{op: pick(m.r, "!", "<!"), items: []*part{m.finite(2, true)}}
	case n == 6:
		return pick(m.r, &part{op: "terminal", text: namedGroups}, &part{op: "guard", text: "!~"})
	}
	return &part{op: "text", text: "Text", label: pick(m.r, "", "x", "y")}
}

func (m maker) part(depth int) *part {
	r, names, fancy := m.r, m.names, m.fancy
	if m.records && r.IntN(3) == 0 {
		return m.recordPart(depth)
	}
	switch n := r.IntN(20); {
	case fancy && depth > 0 && n < 3:
		return &part{op: pick(r, "?", "*", "+"), items: []*part{m.part(depth - 1)}}
	case fancy && depth > 0 && n < 7:
		return &part{op: pick(r, "|", "|", "seq"), items: []*part{m.part(depth - 1), m.part(depth - 1)}}
	case fancy && n == 7:
		return &part{op: "guard", text: pick(r, "~", "!a", "!-", "[Break]")}
	case n%2 == 0:
		return &part{op: "terminal", text: pick(r, "a", "a", "a", "-", "-", "[*]", `"a -"`, "a-", "`a( a)*`")}
	case fancy:
		return &part{op: "name", text: pick(r, names...), label: pick(r, "", "", "x", "y")}
	}
	return &part{op: "name", text: pick(r, names...)}
}

func randomText(r *rand.Rand) string {
	text := ""
	for range r.IntN(6) {
		token, gap := pick(r, "a", "a", "-"), pick(r, " ", " ", " ", "", "\n")
		if gap == "" && token == "a" && strings.HasSuffix(text, "a") {
			gap = " "
		}
		if text != "" || r.IntN(8) == 0 {
			text += gap
		}
		text += token
	}
	return text
}

func (p *part) labels() []string {
	var labels []string
	for _, label := range []string{"x", "y"} {
		if p.occurrences(label) > 0 {
			labels = append(labels, label)
		}
	}
	return labels
}

func (p *part) occurrences(label string) (n int) {
	if p.label == label || p.text == namedGroups {
		n = 1
	}
	for _, item := range p.items {
		switch inner := item.occurrences(label); p.op {
		case "seq", "group":
			n += inner
		case "{}":
			if n = inner; p.max != 1 {
				n *= 2
			}
		case "*", "+":
			n = 2 * inner
		default:
			n = max(n, inner)
		}
	}
	return n
}

func (p *part) String() string {
	var items []string
	for _, item := range p.items {
		items = append(items, item.String())
	}
	switch {
	case p.op == "seq":
		return "(" + strings.Join(items, " ") + ")"
	case p.op == "|":
		return "(" + strings.Join(items, " | ") + ")"
	case p.op == "group":
		return "[" + p.label + ":(" + items[0] + ")]"
	case p.op == "!" || p.op == "<!":
		return p.op + "(" + items[0] + ")"
	case p.op == "{}":
		return strings.Replace(fmt.Sprintf("(%s){%d,%d}", items[0], p.min, p.max), ",-1}", ",}", 1)
	case len(items) > 0:
		return "(" + items[0] + ")" + p.op
	case p.label != "":
		return "[" + p.label + ":" + p.text + "]"
	case p.op == "name" || p.op == "text":
		return "[" + p.text + "]"
	}
	return p.text
}

// String writes each rule on the line of its index plus 1.
func (g toyGrammar) String() string {
	var source strings.Builder
	for _, l := range g {
		pattern := l.pattern.String()
		if len(l.pattern.items) > 0 {
			pattern = pattern[1 : len(pattern)-1]
		}
		fmt.Fprintf(&source, "[%s] = %s", l.name, pattern)
		if l.confidence < 1 {
			fmt.Fprintf(&source, " @confidence(%v)", l.confidence)
		}
		if l.spanCheck != "" {
			fmt.Fprintf(&source, " @if(%s)", l.spanCheck)
		}
		if l.childCheck != "" {
			fmt.Fprintf(&source, ` @if(%s not in ["a", ["a"]])`, l.childCheck)
		}
		if l.valued {
			fmt.Fprintf(&source, " => [%s]", strings.Join(l.pattern.labels(), ", "))
		}
		source.WriteByte('\n')
	}
	return source.String()
}
