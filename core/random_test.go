package core_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A tiny grammar of the tests' own, which shares no code with the real reader.

type part struct {
	op    string // seq | ? * + name terminal guard
	text  string
	label string
	items []*part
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
func randomGrammar(r *rand.Rand) toyGrammar {
	names := []string{"S", "A", "B"}[:1+r.IntN(3)]
	fancy := r.IntN(2) == 0
	var g toyGrammar
	for _, name := range names {
		for range 1 + r.IntN(3) {
			l := line{name: name, confidence: pick(r, 1, 1, 1, 1, 0.5, 0.25, 0.9), pattern: &part{op: "seq"}}
			for range pick(r, 0, 1, 1, 1, 2, 2, 2, 3) {
				l.pattern.items = append(l.pattern.items, randomPart(r, names, fancy, 2))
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
	return g
}

func randomPart(r *rand.Rand, names []string, fancy bool, depth int) *part {
	switch n := r.IntN(20); {
	case fancy && depth > 0 && n < 3:
		return &part{op: pick(r, "?", "*", "+"), items: []*part{randomPart(r, names, fancy, depth-1)}}
	case fancy && depth > 0 && n < 7:
		return &part{op: pick(r, "|", "|", "seq"), items: []*part{randomPart(r, names, fancy, depth-1), randomPart(r, names, fancy, depth-1)}}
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
	if p.label == label {
		return 1
	}
	for _, item := range p.items {
		switch inner := item.occurrences(label); p.op {
		case "seq":
			n += inner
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
	case len(items) > 0:
		return "(" + items[0] + ")" + p.op
	case p.label != "":
		return "[" + p.label + ":" + p.text + "]"
	case p.op == "name":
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
