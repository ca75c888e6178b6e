//go:build integration

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// TestSparkGivesWhatRunGives runs a script, since pyarrow makes the files and
// one Spark session serves them all.
func TestSparkGivesWhatRunGives(t *testing.T) {
	submit, err := exec.LookPath("spark-submit")
	python := filepath.Join(filepath.Dir(submit), "python")
	if err == nil {
		err = exec.CommandContext(t.Context(), python, "-c", "import pyspark, pyarrow, pandas").Run()
	}
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf("needs spark-submit on the PATH, beside a Python with pyspark, pyarrow and pandas: %v", err)
	} else if err != nil {
		t.Fatalf("pyspark is absent: %v", err)
	}
	folder := t.TempDir()
	program := filepath.Join(folder, "espalier")
	for _, command := range [][]string{{"go", "build", "-o", program, ".."}, {python, "-B", "testdata/spark_same_as_run.py", program, folder}} {
		output, err := exec.CommandContext(t.Context(), command[0], command[1:]...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", command[0], err, output)
		}
		t.Logf("%s", output)
	}
}
