package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// These tests need no Spark. bench/spark/check.py runs jobs on a real cluster.

func TestSparkJobRunsWithoutItsSources(t *testing.T) {
	inFolder(t, map[string]string{"src/k.esp": "@import ./units.esp\n[S] = [Kilos]", "src/units.esp": kilos, "program": "binary"})
	expect(t, espalier(t, "", strings.Fields("spark src/k.esp s3a://b/in.tsv -o out.nt --subject sku --locale de --binary program --write job")...),
		exitOK, "spark-submit")
	if err := os.RemoveAll("src"); err != nil {
		t.Fatal(err)
	}
	settings, _ := os.ReadFile("job/job.json")
	var job struct {
		Program, Grammar, Format, Delimiter, Output string
		Flags, Inputs                               []string
	}
	if err := json.Unmarshal(settings, &job); err != nil {
		t.Fatal(err)
	}
	if job.Format != "ntriples" || job.Delimiter != "\t" || job.Inputs[0] != "s3a://b/in.tsv" || !filepath.IsAbs(job.Output) {
		t.Errorf("got %+v", job)
	}
	expectFile(t, "job/"+job.Program, "binary")
	expect(t, espalier(t, "1.500 kg", append([]string{"run", "job/" + job.Grammar}, job.Flags...)...), exitOK, `"value":1500`)
}

func TestSparkRefusesAtOnce(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "broken.esp": "[S] = [Nothing]"})
	t.Setenv("SPARK_HOME", "absent")
	for line, want := range map[string]string{
		"spark k.esp in.csv":                       "-o FOLDER",
		"spark k.esp in -o out":                    "--input-format",
		"spark k.esp in.csv -o out.xlsx":           "not xlsx",
		"spark k.esp in.csv -o out.ttl":            "--subject",
		"spark k.esp --write . --binary k.esp":     "exists",
		"spark k.esp in.csv -o out --binary k.esp": "install Spark",
	} {
		expect(t, espalier(t, "", strings.Fields(line)...), exitUsage, want)
	}
	expect(t, espalier(t, "", "spark", "broken.esp", "--write", "job"), exitGrammar, "broken.esp:1:7")
}
