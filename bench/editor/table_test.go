package editor

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// BenchmarkSort times a click on a column's heading, until the table shows the sorted rows.
func BenchmarkSort(b *testing.B) {
	s := serve(b)
	s.call("PUT /api/v1/grammars/shop", object{"source": shopGrammar(200)})
	s.setCorpus("shop", shopRows(*manyRows))
	p := open(b, s.url+"/g/shop", "[Unit] = kg")
	eval[bool](p, `document.querySelector("#tab-problems").click(), true`) // so that no suggestions are sought
	resident := func() float64 { return s.number("GET /metrics", "", `\nprocess_resident_memory_bytes `) / (1 << 20) }
	before, peak := resident(), 0.0
	for _, column := range []string{"Text", "Amount"} {
		eval[bool](p, fmt.Sprintf(`window.first = document.querySelector("#row-0 .text").textContent,
			[...document.querySelectorAll("[role=columnheader]")].find(e => e.textContent === %q).click(), true`, column))
		began := time.Now()
		for !eval[bool](p, `document.querySelector("#row-0 .text").textContent !== first && !document.querySelector(".summary .row:not([hidden]) .spinner")`) {
			peak = max(peak, resident())
			time.Sleep(50 * time.Millisecond)
		}
		b.ReportMetric(time.Since(began).Seconds(), "by-"+strings.ToLower(column)+"-s")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(before, "before-MiB")
	b.ReportMetric(peak, "peak-MiB")
}

// BenchmarkManyCaptures types into a grammar with 500 captures, all of which every row has.
func BenchmarkManyCaptures(b *testing.B) {
	var names, rules, words []string
	for i := range 500 {
		names, words = append(names, fmt.Sprintf("[Field%d]", i)), append(words, word(i))
		rules = append(rules, fmt.Sprintf("[Field%d] = %s | other", i, word(i)))
	}
	s := serve(b)
	s.call("PUT /api/v1/grammars/wide", object{"source": "[Record] = " + strings.Join(names, " ") + "\n" + strings.Join(rules, "\n")})
	s.setCorpus("wide", slices.Repeat([]string{strings.Join(words, " ")}, 100))
	p := open(b, s.url+"/g/wide", "| other")
	p.timeKeys(s)
	b.ReportMetric(eval[float64](p, `document.querySelectorAll("#pane-data *").length`), "table-elements")
	b.ReportMetric(eval[float64](p, `document.querySelectorAll("*").length`), "page-elements")
}
