package cli

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const kilos = `@mode search
[Kilos] = [Decimal] kg => Decimal
[Spare] = x
@example "2 kg"
`

// expect checks a command line's status, and that its two outputs hold some texts.
func expect(t *testing.T, got outcome, status int, texts ...string) {
	t.Helper()
	if got.status != status {
		t.Errorf("want status %d, got %+v", status, got)
	}
	for _, text := range texts {
		if !strings.Contains(got.out+got.err, text) {
			t.Errorf("want %q in %+v", text, got)
		}
	}
}

func expectFile(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != want {
		t.Errorf("%s: got %.1000q, %v; want %.1000q", name, got, err, want)
	}
}

func TestExitStatuses(t *testing.T) {
	inFolder(t, map[string]string{
		"k.esp": kilos, "broken.esp": "[S] = [Wrod]\n[T] = a", "failing.esp": "[S] = [Integer] => 1 / Integer\n@example \"x\"",
		"nested.esp": "[S] = ((a))", "importing.esp": "@import ./k.esp\n[S] = [Kilos]", "twice.esp": "@import ./importing.esp\n[T] = [S]",
		"a.csv": "id,name,n\n1,2 kg,3\n",
	})
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"run k.esp --text -2kg", exitOK, `"value":2`},
		{"run k.esp --text=", exitOK, `"text":"","status":"no_match"`},
		{"run k.esp --text 2,5kg --explain --mode full", exitOK, `"value":2.5`},
		{"run k.esp --text 2 --explain", exitOK, `"explain":{"at":1,"expected":["kg"]`},
		{"run broken.esp --text a", exitGrammar, "broken.esp:1:7: error:"},
		{"run failing.esp -t 0 -t 1", exitRows, `"row":2,"text":"1","status":"match"`},
		{"run k.esp a.csv", exitUsage, `There are "id", "name", "n" (see --column)`},
		{"run k.esp a.csv -c name --keep nome", exitUsage, `no column "nome"`},
		{"run k.esp a.csv -c name -f turtle --base shop", exitUsage, "whole IRI"},
		{"run k.esp b.csv", exitUsage, "there is no file b.csv"},
		{"run k.esp a.csv --text x", exitUsage, "either --text or files"},
		{"run none.esp", exitUsage, "there is no grammar file"},
		{"run k.esp --mode all", exitUsage, `--mode must be one of "full","search" but`},
		{"run k.esp --workers 0", exitUsage, "at least 1"},
		{"run k.esp --max-row-bytes lots", exitUsage, "not a size"},

		{"run k.esp -t 12kg --max-row-bytes 4", exitOK, `"match"`},
		{"run k.esp -t 12kg --max-row-bytes 3", exitRows, "--max-row-bytes"},
		{"run k.esp -t 12kg --max-steps 1", exitRows, "--max-steps"},
		{"run k.esp -t 12kg --max-memory 1B", exitRows, "--max-memory"},
		{"run k.esp a.csv -c name --max-columns 3", exitOK, "1 row, 1 matched"},
		{"run k.esp a.csv -c id --max-columns 2", exitUsage, "--max-columns"},
		{"check nested.esp --max-nesting 2 --max-grammar-bytes 11", exitOK, ""},
		{"check nested.esp --max-grammar-bytes 10", exitUsage, "--max-grammar-bytes"},
		{"test k.esp --max-steps 1", exitGrammar, "--max-steps"},
		{"test k.esp --max-steps 1000 --max-memory 1MiB", exitOK, "1 passed"},
		{"check nested.esp --max-nesting 1", exitGrammar, "nest"},
		{"check twice.esp --max-import-depth 2", exitOK, ""},
		{"check twice.esp --max-import-depth 1", exitGrammar, "--max-import-depth"},

		{"check k.esp", exitOK, "k.esp:3:2: warning:"},
		{"check k.esp --strict", exitGrammar, "warning"},
		{"check nested.esp --json", exitOK, `{"diagnostics":[]}`},
		{"check broken.esp --json", exitGrammar, `"code":"undefined"`},
		{"test k.esp", exitOK, "1 passed, 0 failed"},
		{"test failing.esp k.esp", exitGrammar, `failing.esp:2: FAIL @example "x"`},
		{"test broken.esp k.esp", exitGrammar, "k.esp: 1 passed"},
	} {
		t.Run(c.line, func(t *testing.T) { expect(t, espalier(t, "", strings.Fields(c.line)...), c.status, c.want) })
	}
}

func TestRunPrintsTheWarningsThatMayChangeResults(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "quotes.esp": "[S] = 'a' | 'b' | 'c' | 'd' | 'e'"})
	expect(t, espalier(t, "", "run", "quotes.esp", "-t", "a"), exitOK, "quotes.esp:1:7: warning:", "2 more warnings; to see all, run: espalier check quotes.esp")
	for _, line := range []string{"run quotes.esp -t a --quiet", "run k.esp -t 2kg"} {
		if got := espalier(t, "", strings.Fields(line)...); got.err != "" {
			t.Errorf("%s: got %q", line, got.err)
		}
	}
}

func TestStatsComeLast(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": "[S] = [Word] @if(int(Word) > 0)\n| [Integer]"})
	got := espalier(t, "1\n\nx\n", "run", "k.esp", "--stats")
	lines := strings.Split(strings.TrimSpace(got.err), "\n")
	var stats map[string]any
	if err := json.Unmarshal([]byte(lines[len(lines)-1]), &stats); err != nil {
		t.Fatal(err)
	}
	if stats["rows"] != 3.0 || stats["matched"] != 1.0 || stats["validator_errors"] != 1.0 || stats["engine"] == "" || stats["parse_s"] == 0.0 {
		t.Errorf("got %v", stats)
	}
}

func TestStatsTellOfTheFastPath(t *testing.T) {
	inFolder(t, map[string]string{
		"k.esp": "[S] = [Integer] kg", "page.esp": "# Weights\n@input html\n[S] = [Integer] kg",
		"a.txt": "1 kg\nrice\n", "a.html": "<p>1 kg</p>",
	})
	for line, want := range map[string]string{
		"k.esp a.txt":              `"fast_share":1,"engine":"fast"`,
		"page.esp a.txt":           `"fast_share":0,"not_fast":{"file":"page.esp","line":2,"reason":"the input is HTML"}`,
		"k.esp a.txt a.html":       `"fast_share":0.6666666666666666,"not_fast":{"file":"k.esp","reason":"the input is HTML"}`,
		"k.esp a.txt --engine cky": `"fast_share":0,"not_fast":{"reason":"one of --engine`,
	} {
		expect(t, espalier(t, "", strings.Fields("run --stats "+line)...), exitOK, want)
	}
}

func TestFoldersShareTheirColumns(t *testing.T) {
	inFolder(t, map[string]string{
		"k.esp":          kilos,
		"in/a.csv":       "id,title\n1,2 kg\n",
		"in/b/c.jsonl":   strings.Repeat("{\"Title\":\"\"}\n", 1500) + `{"Title":"3 kg","late":true,"ID":2}`,
		"in/.hidden.csv": "x,y\n",
		"in/~$a.xlsx":    "lock",
		"in/picture.png": "\x89PNG\r\n\x1a\n\x00",
		"in/b/page.html": "4 kg",
	})
	expect(t, espalier(t, "", "run", "k.esp", "in", "-c", "title", "-o", "out.csv"), exitOK, "picture.png: skipped", "1,503 rows, 3 matched")
	expectFile(t, "out.csv", filepath.FromSlash("id,title,late,file,status,value,Decimal\n1,2 kg,,in/a.csv,match,2,2\n"+
		strings.Repeat(",,,in/b/c.jsonl,no_match,,\n", 1500)+"2,3 kg,true,in/b/c.jsonl,match,3,3\n,4 kg,,in/b/page.html,match,4,4\n"))
	expect(t, espalier(t, "5 kg", "run", "k.esp", "in/b/page.html", "-"), exitOK, `{"row":1,"file":"standard input","text":"5 kg"`)
}

func TestOutputIsWholeOrAbsent(t *testing.T) {
	files := map[string]string{
		"k.esp": "@import ./units.esp\n[S] = [Kilos]", "units.esp": kilos,
		"a.txt": "1 kg\nx\n", "cut.csv": "id,text\n" + strings.Repeat("1,1 kg\n", 5000) + `2,"3 k`, "old.csv": "old",
	}
	inFolder(t, files)
	if err := os.Symlink("a.txt", "link"); err != nil {
		t.Fatal(err)
	}
	for _, input := range []string{"a.txt", "./link", "k.esp", "units.esp"} {
		expect(t, espalier(t, "", "run", "k.esp", "a.txt", "-f", "csv", "-o", input), exitUsage, "is an input")
		expect(t, espalier(t, "", "run", "k.esp", "a.txt", "-o", "new.csv", "--unmatched", input), exitUsage, input)
	}
	expect(t, espalier(t, "", "run", "k.esp", "a.txt", "-o", "x.csv", "--unmatched", "./x.csv"), exitUsage, "same file")
	expect(t, espalier(t, "", "run", "k.esp", "cut.csv", "-o", "old.csv", "--unmatched", "rest.txt"), exitUsage, "line 5002", "quote")

	ctx, interrupt := context.WithCancel(t.Context())
	waiting, send := io.Pipe()
	defer send.Close()
	go func() {
		_, _ = io.WriteString(send, "1 kg\n")
		_, _ = io.WriteString(send, "2 kg\n")
		interrupt()
	}()
	if status := execute(ctx, &console{in: waiting, out: io.Discard, err: io.Discard}, []string{"run", "k.esp", "-o", "old.csv"}); status != exitInterrupted {
		t.Errorf("interrupted: status %d", status)
	}

	for name, content := range files {
		expectFile(t, name, content)
	}
	if left, _ := os.ReadDir("."); len(left) != len(files)+1 {
		t.Errorf("left behind: %v", left)
	}
	expect(t, espalier(t, "", "run", "k.esp", "a.txt", "-o", "old.csv", "--bom", "--unmatched", "rest.txt.gz"), exitOK, "wrote old.csv as csv")
	expectFile(t, "old.csv", "\uFEFFtext,status,value,Kilos\n1 kg,match,1,1\nx,no_match,,\n")
	expect(t, espalier(t, "", "run", "k.esp", "rest.txt.gz"), exitOK, `"row":1,"text":"x"`)
}

func TestSpreadsheetToTriples(t *testing.T) {
	inFolder(t, map[string]string{"weight.esp": `@mode search
@capture Value as CG/Weight/Value
@capture Unit as CG/Weight/Unit
[Weight] = [Value][Unit]
[Value]  = [Decimal]
[Unit]   = kg | lbs | g => lower(text)
`})
	book := excelize.NewFile()
	if err := book.SetSheetCol("Sheet1", "A1", &[]string{"Raw Text", "1 kg", "wt:38.8 lbs", "=114.64G", "15.4lbs /7kg"}); err != nil {
		t.Fatal(err)
	}
	if err := book.SaveAs("weights.xlsx"); err != nil {
		t.Fatal(err)
	}
	expect(t, espalier(t, "", "run", "weight.esp", "weights.xlsx", "--select", "CG/Weight/Value,CG/Weight/Unit", "-o", "weights.nt"), exitOK, "4 rows, 4 matched")
	expectFile(t, "weights.nt", strings.NewReplacer("<", "<urn:espalier:", "^^", "^^<http://www.w3.org/2001/XMLSchema#double>").Replace(
		`<row/1> <CG/Weight/Value> "1"^^ .
<row/1> <CG/Weight/Unit> "kg" .
<row/2> <CG/Weight/Value> "38.8"^^ .
<row/2> <CG/Weight/Unit> "lbs" .
<row/3> <CG/Weight/Value> "114.64"^^ .
<row/3> <CG/Weight/Unit> "g" .
<row/4> <match> <row/4/match/1> .
<row/4> <match> <row/4/match/2> .
<row/4/match/1> <CG/Weight/Value> "15.4"^^ .
<row/4/match/1> <CG/Weight/Unit> "lbs" .
<row/4/match/2> <CG/Weight/Value> "7"^^ .
<row/4/match/2> <CG/Weight/Unit> "kg" .
`))
	if _, err := exec.LookPath("rapper"); err != nil {
		t.Skip("rapper, from raptor2-utils, is not installed to confirm the syntax")
	}
	if said, err := exec.Command("rapper", "-q", "-i", "ntriples", "-c", "weights.nt").CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, said)
	}
}

func TestAnUnmatchedNumberStaysItselfBesideTexts(t *testing.T) {
	inFolder(t, map[string]string{"k.esp": kilos, "a.jsonl": `{"text":1.125}`, "b.jsonl": `{"text":"salt"}`})
	for _, name := range []string{"a", "b"} {
		succeeds(t, "run", "k.esp", name+".jsonl", "--select", "text", "-o", name+".parquet")
	}
	succeeds(t, "run", "k.esp", "a.parquet", "b.parquet", "--unmatched", "rest.parquet")
	expect(t, espalier(t, "", "run", "std/number", "rest.parquet", "--locale", "de"), exitOK, `"value":1.125`)
}
