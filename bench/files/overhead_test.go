//go:build unix

package files

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// items writes a CSV file, and returns its name, its content and its rows.
func items(b *testing.B, rows int) (name string, content []byte, records [][]string) {
	b.Helper()
	name = filepath.Join(b.TempDir(), "items.csv")
	writeItems(b, name, rows)
	content, err := os.ReadFile(name)
	if err != nil {
		b.Fatal(err)
	}
	records, err = csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	return name, content, records[1:]
}

// costOfARow returns the CPU seconds of parsing a row, and of all else that a run
// from a CSV file to a file does for it on one core. The second is the difference
// between a run and a loop that only parses the same texts. The two take turns,
// and medians leave out the rounds that a busy machine disturbed.
func costOfARow(b *testing.B, format string, rounds int) (parsing, files float64) {
	b.Helper()
	const rows = 100_000
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer runtime.KeepAlive(make([]byte, 32<<20)) // as the command does, to collect garbage less often
	g, err := core.Compile(b.Context(), core.Text("weight.esp", grammar), core.Options{})
	if err != nil {
		b.Fatal(err)
	}
	name, _, records := items(b, rows)
	var alone, rest []float64
	for range rounds {
		parse := cpuTime(b, func() {
			scanner := g.NewScanner(core.ParseOptions{})
			defer scanner.Close()
			for _, cells := range records {
				scanner.Scan(b.Context(), cells[1])
			}
		})
		whole := cpuTime(b, func() {
			if summary, err := convert(b, g, name, format); err != nil || summary.Rows != rows {
				b.Fatalf("%d rows: %v", summary.Rows, err)
			}
		})
		alone, rest = append(alone, parse), append(rest, whole-parse)
	}
	return median(alone) / rows, median(rest) / rows
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func convert(b *testing.B, g *core.Grammar, name, format string) (summary table.Summary, err error) {
	in, err := os.Open(name)
	if err != nil {
		return summary, err
	}
	defer in.Close()
	out, err := os.CreateTemp(filepath.Dir(name), "out")
	if err != nil {
		return summary, err
	}
	defer out.Close()
	rows, err := table.NewReader(name, in, table.ReadOptions{Column: "title"})
	if err != nil {
		return summary, err
	}
	defer rows.Close()
	return table.Run(b.Context(), g, rows, out, table.Options{Format: format, Workers: 1})
}

// BenchmarkFilesBesideParsing sets all the CPU time that is not parsing against the
// parsing, on one core.
func BenchmarkFilesBesideParsing(b *testing.B) {
	for _, format := range []string{"csv", "jsonl", "ntriples"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				parsing, files := costOfARow(b, format, 11)
				b.ReportMetric(files/parsing, "files/parsing")
				b.ReportMetric(files*1e9, "files-ns/row")
			}
		})
	}
}
