//go:build unix

package files

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// weightPattern finds what the grammar finds, but only a row's first match, and computes no values.
const weightPattern = `(?i)(\d+(?:\.\d+)?) ?(kg|kilos?|lbs?|g)\b`

// BenchmarkBesidePolars sets the CPU time of a run from CSV to CSV, on one core,
// against that of Polars' whole job. It needs a python3 on the path that has
// Polars. Reading and writing, which is all but the parsing, should take under 1.
func BenchmarkBesidePolars(b *testing.B) {
	if exec.Command("python3", "-c", "import polars").Run() != nil {
		b.Skip("python3 has no Polars; conda-forge and PyPI have it as polars")
	}
	const turns = 7 // a machine's speed drifts, so each ratio is of neighbouring runs
	folder := setUp(b, 300_000)
	var whole, files []float64
	for b.Loop() {
		for range turns {
			c := run(b, folder, "--workers=1", "--format=csv") // not -o, which unlike Polars waits for the disk
			theirs := polars(b, folder, c.Rows)
			_, perRow := costOfARow(b, "csv", 5)
			whole, files = append(whole, c.cpu/theirs), append(files, perRow*c.Rows/theirs)
		}
	}
	b.ReportMetric(median(whole), "whole/polars")
	b.ReportMetric(median(files), "files/polars")
}

// polars returns the CPU seconds that Polars takes.
func polars(b *testing.B, folder string, rows float64) float64 {
	b.Helper()
	command := exec.Command("python3", "../peers/polars_peer.py", weightPattern, "title", filepath.Join(folder, "items.csv"), filepath.Join(folder, "polars.csv"))
	command.Env, command.Stderr = append(os.Environ(), "POLARS_MAX_THREADS=1"), os.Stderr
	var took struct {
		CPU  float64 `json:"cpu_s"`
		Rows float64 `json:"rows"`
	}
	said, err := command.Output()
	if err != nil || json.Unmarshal(said, &took) != nil || took.Rows != rows {
		b.Fatalf("%v: %s", err, said)
	}
	return took.CPU
}
