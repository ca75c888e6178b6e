// Package suggest_test measures the search for suggestions against one plain run over the same rows.
package suggest_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/suggest"
)

// listings returns distinct rows in the manner of a shop, most of which the grammar does not match.
func listings(n int) []string {
	r := rand.New(rand.NewPCG(1, 0))
	words := strings.Fields("fresh large green orange juice rice flour sweet olive oil chilli chips with in 100% 2-in-1 family")
	units := strings.Fields("kg g g g g g g ml ml ml pc pcs l gm oz cm pack x4 -kg")
	rows := make([]string, n)
	for i := range rows {
		for range 5 {
			rows[i] += words[r.IntN(len(words))] + " "
		}
		rows[i] += fmt.Sprint(1+r.IntN(999), units[r.IntN(len(units))])
	}
	return rows
}

func BenchmarkSuggest(b *testing.B) {
	source, rows := core.Text("weight", "@mode search\n[Weight] = [Decimal] [Unit]\n[Unit] = kg\n"), listings(200_000)
	g, err := core.Compile(b.Context(), source, core.Options{})
	if err != nil {
		b.Fatal(err)
	}
	start := time.Now()
	for _, row := range rows {
		g.Parse(b.Context(), row, core.ParseOptions{})
	}
	run := time.Since(start)
	for b.Loop() {
		if _, err := suggest.Run(b.Context(), source, rows, suggest.Options{Workers: 1}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/run.Seconds(), "runs/op")
}
