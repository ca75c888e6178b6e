package cli

import (
	"os"
	"strings"
	"testing"
)

// runKilos runs the grammar of kilos, which must be in k.esp.
func runKilos(t *testing.T, stdin, flags string) outcome {
	t.Helper()
	return espalier(t, stdin, strings.Fields("run k.esp "+flags)...)
}

func TestANameNeverPromisesAnotherFormat(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos})
	for _, name := range []string{"x.xls", "x.XLS.gz", "x.xlsm", "x.ods", "x.cvs", "x.rdf", "x.html", "x.csv.zst"} {
		expect(t, runKilos(t, "1 kg", "-o "+name), exitUsage, "cannot write "+name, "are not written")
	}
	expect(t, runKilos(t, "1 kg", "-o x.zip -f csv"), exitUsage, ".gz is compressed")
	expect(t, runKilos(t, "1 kg", "--unmatched x.xls"), exitUsage, ".xls files are not written")
	expect(t, runKilos(t, "1 kg", "--unmatched x.nt"), exitUsage, "cannot be written as ntriples")
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("left behind: %v", left)
	}
	for flags, format := range map[string]string{"x": "jsonl", "x.out": "jsonl", "x.TSV.gz": "tsv", "x.ttl": "turtle", "x.part-1 -f csv": "csv", os.DevNull: "jsonl"} {
		expect(t, runKilos(t, "1 kg", "-o "+flags), exitOK, " as "+format)
	}
}

func TestOutputInsideAnInputFolderIsRefused(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "in/a.txt": "1 kg", "in/deep/b.txt": "2 kg", "inner/keep": ""})
	if err := os.Symlink("in", "link"); err != nil {
		t.Fatal(err)
	}
	for _, flags := range []string{"in -o in/out.csv", "in/ -o in/deep/out.csv", "in -o link/out.csv", "link --unmatched in/rest.txt", ". -o out.csv"} {
		expect(t, runKilos(t, "", flags), exitUsage, "is inside the folder")
	}
	expect(t, runKilos(t, "", "in -o inner/out.csv"), exitOK, "2 rows")
	expect(t, runKilos(t, "", "in/a.txt -o in/out.csv"), exitOK, "1 row")
}

func TestRunPrints(t *testing.T) {
	const page = `<p>Rice 2&nbsp;kg</p><!-- 9 kg --><img src="a-7kg.png">`
	inFolder(t, map[string]string{"k.esp": kilos, "a.html": page, "two.csv": "sku,a,b\nA1,1 kg,2 kg or 3 kg\n"})
	late := strings.Repeat(`{"text":""}`+"\n", 2000) + `{"text":"1 kg","late":7}`
	for _, c := range []struct{ stdin, flags, ending string }{
		{"", "two.csv -c a -c b --select sku,b_value,a_value,b_matches", "sku,b_value,a_value,b_matches\nA1,\"2, 3\",1,2\n"},
		{"", "two.csv -c b --select sku,value --per match", "sku,value\nA1,2\nA1,3\n"},
		{"", "a.html --select value", "value\n2\n"},
		{"", "a.html --select value --input text", "value\n\"9, 7\"\n"},
		{page, "--select value --input html", "value\n2\n"},
		{late, "--input-format jsonl", ",,no_match,,\n1 kg,7,match,1,1\n"},
		{"+44 20 7946 0958\n-1,5\n-3, -4\n=1+1", "--select text", "text\n+44 20 7946 0958\n\"-1,5\"\n\"-3, -4\"\n'=1+1\n"},
	} {
		if got := runKilos(t, c.stdin, c.flags+" -f csv"); got.status != exitOK || !strings.HasSuffix(got.out, c.ending) {
			t.Errorf("%s: got %d, %q, %s", c.flags, got.status, got.out[max(0, len(got.out)-200):], got.err)
		}
	}
	expect(t, runKilos(t, "", "two.csv -c a -c 2"), exitUsage, "--column")
	expect(t, runKilos(t, "", "two.csv -c a --select sku --keep sku"), exitUsage, "either")
	expect(t, runKilos(t, "", "two.csv -c a --select sku,,value"), exitUsage, "is empty (see --select)")
}

func TestAnEmptySubjectFailsItsRow(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "a.csv": "sku,text\nA1,1 kg\n,2 kg\n"})
	expect(t, runKilos(t, "", "a.csv --subject sku --select status -o out.nt"), exitRows, `row 2: it has no subject: the cell in "sku" is empty`)
	expectFile(t, "out.nt", "<urn:espalier:A1> <urn:espalier:status> \"match\" .\n")
}

func TestUnmatchedRowsServeTheNextRun(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "next.esp": "[S] = [*]+ => text", "a.csv": "id,text\n1,1 kg\n2,-5 °C\n3,-2+3\n"})
	expect(t, runKilos(t, "", "a.csv --unmatched rest.csv"), exitOK)
	expectFile(t, "rest.csv", "id,text\n2,-5 °C\n3,'-2+3\n")
	expect(t, espalier(t, "", "run", "next.esp", "rest.csv", "--select", "value"), exitOK, `{"value":"-5 °C"}`, `{"value":"-2+3"}`)
}

func TestUnmatchedRowsSurviveTheSameEncodingFlag(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "a.csv": "id,text\n1,Caf\xE9\n"})
	for _, rest := range []string{"rest.csv", "rest.txt", "rest.jsonl"} {
		expect(t, runKilos(t, "", "a.csv --encoding latin1 --unmatched "+rest), exitOK)
		expect(t, runKilos(t, "", rest+" --encoding latin1"), exitOK, `"text":"Café"`)
	}
}
