//go:build unix

package files

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/bench/internal/texts"
)

var data = flag.String("data", "../../../shared/data", "the `folder` of public data")

const (
	twinBytes     = 32 << 20 // of a twin's input, at least
	twinTolerance = 0.01     // the share of the rows by which the two counts of matching rows may differ
)

// BenchmarkBesidePolars gives the speed of a whole run from CSV to CSV as a multiple of
// Polars', in CPU time on one core. Our time includes the start of the process, and Polars'
// leaves out Python's. The geometric mean should be at least 1.2, and no twin under 0.8.
func BenchmarkBesidePolars(b *testing.B) {
	if exec.Command("python3", "-c", "import polars").Run() != nil {
		b.Skip("python3 has no Polars; conda-forge and PyPI have it as polars")
	}
	if _, err := os.Stat(*data); err != nil {
		b.Skipf("there is no %s (see -data)", *data)
	}
	twins := []struct {
		name string
		rows func(visit func(string))
	}{
		{"weight", func(visit func(string)) { texts.Products(*data, visit) }},
		{"date", func(visit func(string)) { texts.Abstracts(*data, visit) }},
		{"syslog", texts.Syslog},
	}
	folder := build(b)
	for b.Loop() {
		product := 1.0
		for _, twin := range twins {
			writeTexts(b, filepath.Join(folder, "texts.csv"), twin.rows)
			speed := besidePolars(b, folder, twin.name)
			b.ReportMetric(speed, twin.name+"-x")
			product *= speed
		}
		b.ReportMetric(math.Pow(product, 1/float64(len(twins))), "geomean-x")
	}
}

// writeTexts writes a table with the one column "text", and repeats its rows to fill twinBytes.
func writeTexts(b *testing.B, name string, rows func(visit func(string))) {
	b.Helper()
	var once bytes.Buffer
	out := csv.NewWriter(&once)
	rows(func(text string) { _ = out.Write([]string{text}) }) // a buffer takes all
	out.Flush()
	if err := os.WriteFile(name, []byte("text\n"+strings.Repeat(once.String(), 1+twinBytes/once.Len())), 0o644); err != nil {
		b.Fatal(err)
	}
}

// besidePolars returns the median ratio of neighbouring runs, since a machine's speed drifts.
func besidePolars(b *testing.B, folder, twin string) float64 {
	b.Helper()
	const turns = 5
	path, err := filepath.Abs(filepath.Join("..", "peers", "twins", twin))
	if err != nil {
		b.Fatal(err)
	}
	var ours, theirs cost
	var ourTimes, theirTimes, ratios []float64
	for range turns {
		ours = measure(b, folder, "run", path+".esp", "texts.csv", "-q", "--stats", "--workers=1", "--format=csv") // not -o, which unlike Polars waits for the disk
		theirs = polars(b, folder, path+".regex")
		if theirs.Rows != ours.Rows || math.Abs(theirs.Matched-ours.Matched) > twinTolerance*ours.Rows {
			b.Fatalf("%s: Polars matches %.0f of %.0f rows, Espalier %.0f of %.0f", twin, theirs.Matched, theirs.Rows, ours.Matched, ours.Rows)
		}
		ourTimes, theirTimes, ratios = append(ourTimes, ours.cpu), append(theirTimes, theirs.cpu), append(ratios, theirs.cpu/ours.cpu)
	}
	b.Logf("%s: %.0f rows, Espalier %.3f s, Polars %.3f s", twin, ours.Rows, median(ourTimes), median(theirTimes))
	return median(ratios)
}

// polars runs the peer on the folder's texts, with the regular expression in a file.
func polars(b *testing.B, folder, regex string) cost {
	b.Helper()
	pattern, err := os.ReadFile(regex)
	if err != nil {
		b.Fatal(err)
	}
	out := filepath.Join(folder, "polars.csv")
	defer os.Remove(out) // lest the next run pay for emptying it
	command := exec.Command("python3", "../peers/polars_peer.py", strings.TrimSuffix(string(pattern), "\n"), "text", filepath.Join(folder, "texts.csv"), out)
	command.Env, command.Stderr = append(os.Environ(), "POLARS_MAX_THREADS=1"), os.Stderr
	var took struct {
		cost
		CPU float64 `json:"cpu_s"`
	}
	said, err := command.Output()
	if err != nil || json.Unmarshal(said, &took) != nil {
		b.Fatalf("%v: %s", err, said)
	}
	took.cpu = took.CPU
	return took.cost
}
