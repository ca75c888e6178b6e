package chart_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
)

// BenchmarkPaperJoins shows the lecture's cubic bound, (n³-n)/6 joins.
func BenchmarkPaperJoins(b *testing.B) {
	p := enginetest.Compile(b, enginetest.Ambiguous)
	e := chart.New(p.Grammar(), chart.Options{})
	for _, n := range []int{100, 200, 400} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			text := enginetest.As(n)
			seconds := enginetest.Race(func() { enginetest.Run(b, p, e, text) })
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(e.Counts.Joins), "joins")
			b.ReportMetric(1e3*seconds[0], "ms")
		})
	}
}

// unalike returns a grammar in which no two rules begin with the same symbol.
func unalike() string {
	var source strings.Builder
	for i := range 20 {
		fmt.Fprintf(&source, "[N%d] = [N%d] [N%d]\n", i, (i+1)%20, 7*i%20)
		fmt.Fprintf(&source, "[N%d] = %s\n", i, enginetest.Word(i))
		fmt.Fprintf(&source, "[N%d] = %s [N%d] [N%d]\n", i, enginetest.Word(20+i), 3*i%20, 11*i%20)
	}
	return source.String()
}

// BenchmarkPaperSharing counts the active edges with and without shared
// prefixes, on synthetic grammars and 500 texts of 5 to 15 tags. Nothing is pruned.
func BenchmarkPaperSharing(b *testing.B) {
	texts := enginetest.Tags(500, 5, 15)
	for _, c := range []struct{ name, source string }{{"treebank", enginetest.Treebank(4083)}, {"unalike", unalike()}} {
		b.Run(c.name, func(b *testing.B) {
			p := enginetest.Compile(b, c.source)
			engines := [2]*chart.Engine{chart.New(p.Grammar(), chart.Options{Unshared: true}), chart.New(p.Grammar(), chart.Options{})}
			var active [2]float64
			for _, text := range texts {
				plain, shared := enginetest.Trees(b, p, engines[0], text), enginetest.Trees(b, p, engines[1], text)
				if plain != shared || engines[0].Counts.Inactive != engines[1].Counts.Inactive {
					b.Fatalf("sharing changes the result for %q:\n%s\n%s", text, plain, shared)
				}
				active[0], active[1] = active[0]+float64(engines[0].Counts.Active), active[1]+float64(engines[1].Counts.Active)
			}
			pass := func(e *chart.Engine) func() {
				return func() {
					for _, text := range texts {
						enginetest.Run(b, p, e, text)
					}
				}
			}
			seconds := enginetest.Race(pass(engines[0]), pass(engines[1]))
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(active[0], "edges-unshared")
			b.ReportMetric(active[1], "edges-shared")
			b.ReportMetric(active[0]/active[1], "x-edges")
			b.ReportMetric(1e3*seconds[0], "ms-unshared")
			b.ReportMetric(1e3*seconds[1], "ms-shared")
			b.ReportMetric(seconds[0]/seconds[1], "x-time")
		})
	}
}
