//go:build unix

package files

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// addressGrammar splits a whole record, which is what labels are mostly for.
const addressGrammar = `[Address] = [Number] [Street] [Kind] "," [City] "," [State] [Zip]
[Number] = [Digits]
[Street] = [Word]+
[Kind]   = st | ave | rd
[City]   = [Word]+
[State]  = ` + "`[A-Z]{2}`" + `
[Zip]    = ` + "`\\d{5}`" + `
`

// labelledAddress is a row of spans. A quarter of them do not match.
func labelledAddress(_ int, random *rand.Rand) string {
	pick := func(all ...string) string { return all[random.IntN(len(all))] }
	var text string
	var spans []string
	for _, part := range [][3]string{
		{"Number", fmt.Sprint(1 + random.IntN(9999)), " "}, {"Street", pick("Main", "Old Mill", "Lake Shore"), " "},
		{"Kind", pick("St", "Ave", "Rd", "Blvd"), ", "}, {"City", pick("Springfield", "Santa Fe"), ", "},
		{"State", pick("IL", "NM"), " "}, {"Zip", fmt.Sprintf("%05d", random.IntN(100000)), ""},
	} {
		spans = append(spans, fmt.Sprintf(`{"label": %q, "start": %d, "end": %d}`, part[0], len(text), len(text)+len(part[1])))
		text += part[1] + part[2]
	}
	return fmt.Sprintf(`{"text": %q, "spans": [%s]}`, text, strings.Join(spans, ", "))
}

// labelledItem is a line of CSV. Two fifths of them are wrong.
func labelledItem(id int, random *rand.Rand) string {
	if id == 0 {
		return "text,amount,unit"
	}
	amount, title := float64(1+random.IntN(5000))/10, random.IntN(len(titles))
	return fmt.Sprintf(titles[title]+",%v,%s", amount, amount, []string{"kg", "lb", "g", "", "kg"}[title])
}

// BenchmarkScoreBesideRun sets the processor time of scoring a million rows against that of
// running the grammar over the same file. The ratio should be at most 1.3, and the memory
// the same as for a tenth of the rows.
func BenchmarkScoreBesideRun(b *testing.B) {
	const rows = 1_000_000
	folder := setUp(b, 0)
	if err := os.WriteFile(filepath.Join(folder, "address.esp"), []byte(addressGrammar), 0o644); err != nil {
		b.Fatal(err)
	}
	for _, c := range []struct {
		name, grammar, file string
		line                func(int, *rand.Rand) string
		flags               []string
	}{
		{"spans", "address.esp", "spans.jsonl", labelledAddress, nil},
		{"columns", "weight.esp", "columns.csv", labelledItem, []string{"-e", "value=amount", "-e", "unit"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			score := func(rows int) cost {
				writeLines(b, filepath.Join(folder, c.file), rows, c.line)
				return measure(b, folder, append([]string{"score", c.grammar, c.file}, c.flags...)...)
			}
			for b.Loop() {
				tenth, all := score(rows/10), score(rows)
				parsing := measure(b, folder, "run", c.grammar, c.file, "-q", "-o", os.DevNull)
				b.ReportMetric(all.cpu/parsing.cpu, "score/run")
				b.ReportMetric(all.wall/parsing.wall, "wall-score/run")
				b.ReportMetric(rows/all.cpu, "rows/cpu-s")
				b.ReportMetric(all.peakBytes/1e6, "peak-MB")
				b.ReportMetric(tenth.peakBytes/1e6, "tenth-peak-MB")
			}
		})
	}
}
