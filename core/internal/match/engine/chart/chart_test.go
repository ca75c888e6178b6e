package chart_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
)

// edges returns the edges in the agenda's order, an active one with the lines of its rules, and the tree.
func edges(t *testing.T, source, text string, opts chart.Options) (all []string, tree string) {
	p := enginetest.Compile(t, source)
	g := p.Grammar()
	var e *chart.Engine
	opts.Trace = func(edge chart.Edge) {
		name := ""
		if edge.Symbol >= 0 {
			name = g.Symbols[edge.Symbol].Name
		} else {
			var lines []int
			for _, state := range e.States(edge.Prefix) {
				_, name, _ = strings.Cut(enginetest.Terse(g.Dotted(state)), "→")
				lines = append(lines, g.Rules[g.States[state].Rule].Line())
			}
			name, _, _ = strings.Cut(name, "•")
			name += fmt.Sprint("•", lines)
		}
		all = append(all, fmt.Sprintf("%d-%d %s", edge.From, edge.To, name))
	}
	e = chart.New(g, opts)
	tree = enginetest.Trees(t, p, e, text)
	return all, tree
}

const crocodile = `[S] = [NP] [VP]
[NP] = [Det] [N]
[VP] = [V]
[VP] = [V] [NP]
[Det] = the
[N] = crocodile
[N] = cat
[V] = ate
`

const packed = `[S] = [NP] [VP]
[NP] = n
[NP] = v n
[VP] = v n
[VP] = v n pp
`

func TestCharts(t *testing.T) {
	const packedTree = "1 (S (NP n) (VP v n))"
	for _, c := range []struct {
		name, source, text string
		opts               chart.Options
		want, tree         string
	}{
		{"lecture", crocodile, "The crocodile ate the cat", chart.Options{},
			"0-1 Det, 0-1 Det•[2], 0-2 NP, 0-2 NP•[1], 0-3 S, 0-5 S, 1-2 N, 2-3 V, 2-3 VP, 2-3 V•[4], 2-5 VP, 3-4 Det, 3-4 Det•[2], 3-5 NP, 3-5 NP•[1], 4-5 N",
			"1 (S (NP (Det The) (N crocodile)) (VP (V ate) (NP (Det the) (N cat))))"},
		{"compound", "[N] = credit\n[N] = card\n[N] = \"credit card\"", "credit card", chart.Options{},
			"0-1 N, 0-2 N, 1-2 N", "1 (N credit card)"},
		{"shared prefixes", packed, "n v n", chart.Options{},
			"0-1 NP, 0-1 NP•[1], 0-3 S, 1-2 v•[3 4 5], 1-3 NP, 1-3 NP•[1], 1-3 VP, 1-3 v n•[5], 2-3 NP, 2-3 NP•[1]", packedTree},
		{"dotted rules", packed, "n v n", chart.Options{Unshared: true},
			"0-1 NP, 0-1 NP•[1], 0-3 S, 1-2 v•[3], 1-2 v•[4], 1-2 v•[5], 1-3 NP, 1-3 NP•[1], 1-3 VP, 1-3 v n•[5], 2-3 NP, 2-3 NP•[1]", packedTree},
		{"left corners", packed, "n v n", chart.Options{LeftCorner: true},
			"0-1 NP, 0-1 NP•[1], 0-3 S, 1-2 v•[3 4 5], 1-3 VP, 1-3 v n•[5]", packedTree},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, c.opts.Agenda = range []chart.Agenda{chart.Queue, chart.Stack, chart.BestFirst} {
				all, tree := edges(t, c.source, c.text, c.opts)
				slices.Sort(all)
				if got := strings.Join(all, ", "); got != c.want || tree != c.tree {
					t.Errorf("agenda %d:\ngot  %s\n     %s\nwant %s\n     %s", c.opts.Agenda, got, tree, c.want, c.tree)
				}
			}
		})
	}
}

func TestAgendasDifferInOrder(t *testing.T) {
	const source = `[S] = [A] @confidence(0.1)
[S] = [C]
[S] = [B] @confidence(0.1)
[A] = x @confidence(0.9)
[B] = x @confidence(0.3)
[C] = x @confidence(0.6)
`
	for agenda, want := range map[chart.Agenda]string{chart.Queue: "ABCS", chart.Stack: "CSBA", chart.BestFirst: "ACSB"} {
		all, _ := edges(t, source, "x", chart.Options{Agenda: agenda})
		if got := strings.ReplaceAll(strings.Join(all, ""), "0-1 ", ""); got != want {
			t.Errorf("agenda %d: got %s, want %s", agenda, got, want)
		}
	}
}

func TestJoinsAreCubic(t *testing.T) {
	p := enginetest.Compile(t, enginetest.Ambiguous)
	e := chart.New(p.Grammar(), chart.Options{})
	for n, want := range map[int]int64{100: 166_650, 200: 1_333_300} {
		if enginetest.Run(t, p, e, enginetest.As(n)); e.Counts.Joins != want {
			t.Errorf("%d tokens take %d joins, want %d", n, e.Counts.Joins, want)
		}
	}
}
