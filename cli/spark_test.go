package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// These tests need no Spark. spark_integration_test.go has the one that does.

func TestSparkJobRunsWithoutItsSources(t *testing.T) {
	inFolder(t, map[string]string{"src/k.esp": "@import ./units.esp\n[S] = [Kilos]", "src/units.esp": kilos, "program": "binary"})
	expect(t, espalier(t, "", strings.Fields("spark src/k.esp s3a://b/in.tsv -o out.nt --subject sku --locale de -c a -c b --max-row-bytes 2KiB --no-header --allow-http --binary program --write job")...),
		exitOK, "spark-submit")
	if err := os.RemoveAll("src"); err != nil {
		t.Fatal(err)
	}
	settings, _ := os.ReadFile("job/job.json")
	var job struct {
		Program, Grammar, Format, Output string
		Flags                            []string
		Inputs                           []sparkInput
	}
	if err := json.Unmarshal(settings, &job); err != nil {
		t.Fatal(err)
	}
	if job.Format != "ntriples" || job.Inputs[0].Location != "s3a://b/in.tsv" || !filepath.IsAbs(job.Output) {
		t.Errorf("got %+v", job)
	}
	expectFile(t, "job/"+job.Program, "binary")
	want := "--column=a --column=b --locale=de --max-row-bytes=2KiB --no-header=true --subject=sku"
	if got := strings.Join(slices.Sorted(slices.Values(job.Flags)), " "); got != want {
		t.Errorf("the workers' flags are %s, want %s", got, want)
	}
	expect(t, espalier(t, "1.500 kg", "run", "job/"+job.Grammar, "--locale=de"), exitOK, `"value":1500`)
}

func TestSparkTaskParsesItsShare(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "in.csv": "title\n1 kg\n2 kg\n3 kg\n4 kg\n5 kg\n"})
	task := `{"step": "parse", "files": [{"path": "in.csv"}], "share": 0, "shares": 2, "results": "out", "workers": 1}`
	expect(t, espalier(t, task, "spark", "--task", "-c", "title", "k.esp"), exitOK, `"rows":2,"matched":2`)
	whole := strings.SplitAfter(espalier(t, "", "run", "k.esp", "in.csv", "-c", "title").out, "\n")
	expectFile(t, "out", whole[1]+whole[3])
	expect(t, espalier(t, `{"step": "parse"}`, "spark", "--task", "k.esp"), exitUsage, "no step")
}

func TestSparkRefusesAtOnce(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "broken.esp": "[S] = [Nothing]"})
	t.Setenv("SPARK_HOME", "absent")
	for line, want := range map[string]string{
		"spark k.esp in.csv":          "-o FOLDER",
		"spark k.esp - -o out":        "use run",
		"spark k.esp in.csv -o k.esp": "exists already",
		"spark k.esp in.csv -o out --conf spark.submit.deployMode=cluster": "client deploy mode",
		"spark k.esp in.csv -o out.xlsx":                                   "not xlsx",
		"spark k.esp --write . --binary k.esp":                             "exists",
		"spark k.esp in.csv -o out --binary k.esp":                         "install Spark",
	} {
		expect(t, espalier(t, "", strings.Fields(line)...), exitUsage, want)
	}
	expect(t, espalier(t, "", "spark", "broken.esp", "--write", "job"), exitGrammar, "broken.esp:1:7")
}

func TestThePrintedSubmitCommandIsQuoted(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos})
	got := espalier(t, "", "spark", "k.esp", "in.csv", "-o", "out", "--binary", "k.esp", "--write", "job", "--master", "local[*]", "--conf", "spark.app.name=it's mine")
	expect(t, got, exitOK, `--master 'local[*]' --conf 'spark.app.name=it'\''s mine' job/espalier_spark.py`)
}
