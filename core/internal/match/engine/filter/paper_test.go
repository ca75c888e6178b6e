package filter_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/filter"
)

// powerset returns the paper's grammar on t terminals, with x more appended to its two longest rules, and its size.
func powerset(t, x int) (rules *filter.Rules, size int) {
	rules = filter.NewRules(t+x, 2<<t, t<<t+2*x)
	enginetest.Powerset(t, func(terminals []int32) {
		if len(terminals) == t {
			terminals = slices.Clone(terminals)
			for fresh := range x {
				terminals = append(terminals, int32(t+fresh))
			}
		}
		rules.Add(terminals, int32(len(terminals)))
		size += len(terminals)
	})
	return rules, size
}

// queries returns inputs with k of the first t terminals.
func queries(rules *filter.Rules, t, k int) []*filter.Input {
	r, all := rand.New(rand.NewPCG(6, 6)), make([]*filter.Input, 8)
	for i := range all {
		all[i] = input(rules, filter.AnyLength)
		for _, terminal := range r.Perm(t)[:k] {
			all[i].Add(int32(terminal))
		}
	}
	return all
}

func TestPowersetGrammars(t *testing.T) {
	for _, c := range []struct{ t, x, rules, size int }{
		{3, 0, 11, 21}, {15, 0, 65_519, 491_505}, {11, 20_000, 4083, 62_517}, {12, 100_000, 8178, 249_140},
	} {
		rules, size := powerset(c.t, c.x)
		if rules.Len() != c.rules || size != c.size {
			t.Errorf("%+v: got %d rules of size %d", c, rules.Len(), size)
		}
		all := map[string]filter.Filter{"b-filter": rules, "tree": filter.NewTree(rules)}
		if c.x == 0 {
			all["plain tree"] = filter.NewPlainTree(rules)
		}
		for k := range c.t {
			in := queries(rules, c.t, k)[0]
			for name, f := range all {
				if got, want := len(keep(f, in)), 2<<k-k-2; got != want {
					t.Errorf("%+v: the %s keeps %d rules for %d terminals, want %d", c, name, got, k, want)
				}
			}
		}
	}
}

// race reports what one query costs the b-filter, the tree without early termination, and the tree.
func race(b *testing.B, contenders [3]filter.Filter, inputs []*filter.Input) {
	var runs []func()
	var kept []int32
	var touched [3]int
	for i, f := range contenders {
		for _, in := range inputs[:2] {
			if !slices.Equal(keep(f, in), keep(contenders[0], in)) {
				b.Fatal("the filters keep different rules")
			}
		}
		runs = append(runs, func() {
			touched[i] = 0
			for _, in := range inputs {
				n := 0
				kept, n = f.Keep(kept[:0], in)
				touched[i] += n
			}
		})
	}
	seconds := enginetest.Race(runs...)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(kept)), "kept")
	for i, name := range []string{"basic", "plain", "tree"} {
		b.ReportMetric(float64(touched[i]/len(inputs)), "touched-"+name)
		b.ReportMetric(1e3*seconds[i]/float64(len(inputs)), "ms-"+name)
	}
	b.ReportMetric(seconds[0]/seconds[1], "x-plain")
	b.ReportMetric(seconds[0]/seconds[2], "x-tree")
}

// BenchmarkPaperTerminalTree queries powerset grammars with half of their
// terminals and with all t. Those with x are the paper's worst case.
func BenchmarkPaperTerminalTree(b *testing.B) {
	for _, c := range [][2]int{{15, 0}, {16, 0}, {17, 0}, {18, 0}, {19, 0}, {20, 0}, {21, 0}, {22, 0}, {11, 2000}, {12, 2000}} {
		t, x := c[0], c[1]
		b.Run(fmt.Sprintf("t=%d,x=%d", t, x), func(b *testing.B) {
			rules, size := powerset(t, x)
			contenders := [3]filter.Filter{rules, filter.NewPlainTree(rules)}
			build := enginetest.Once(func() { contenders[2] = filter.NewTree(rules) })
			b.Run("half", func(b *testing.B) {
				race(b, contenders, queries(rules, t, t/2))
				b.ReportMetric(float64(size), "symbols")
				b.ReportMetric(1e3*build, "ms-build")
			})
			b.Run("all", func(b *testing.B) { race(b, contenders, queries(rules, t, t)[:2]) })
		})
	}
}
