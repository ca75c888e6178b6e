package table

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime/debug"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/espalier-ide/espalier/core"
)

const weights = `@mode search
[Weight] = [Value][Unit] => {value: Value, unit: Unit}
[Value]  = [Decimal]
[Unit]   = kg => "kg"
         | lb | lbs => "lb"
`

func compile(t testing.TB, source string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func reader(t testing.TB, name string, in io.Reader) *Reader {
	t.Helper()
	r, err := NewReader(name, in, ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// written runs a grammar over the content of a file, and returns the output.
func written(t testing.TB, source, name, content string, opts Options) string {
	t.Helper()
	var out strings.Builder
	if _, err := Run(t.Context(), compile(t, source), reader(t, name, strings.NewReader(content)), &out, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func same(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestJSONL(t *testing.T) {
	got := written(t, weights, "a.jsonl", `{"id":7,"text":"é 1.50 kg"}`+"\n"+`{"text":"\u2028\u0000"}`, Options{Keep: []string{"ID"}})
	same(t, `{"row":1,"text":"é 1.50 kg","fields":{"id":7},"status":"match","matches":[{"start":2,"end":9,"text":"1.50 kg",`+
		`"value":{"value":1.5,"unit":"kg"},"confidence":1,"captures":{"Value":[{"start":2,"end":6,"text":"1.50","value":1.5}],`+
		`"Unit":[{"start":7,"end":9,"text":"kg","value":"kg"}]}}]}
{"row":2,"text":"\u2028\u0000","fields":{"id":null},"status":"no_match","matches":[]}
`, got)
}

func TestTrees(t *testing.T) {
	const grammar = "[S] = [E] a [Word]\n[E] = ()"
	opts := Options{Parse: core.ParseOptions{Trees: 1}}
	_, got, _ := strings.Cut(written(t, grammar, "a", "a b", opts), `"trees":`)
	same(t, `[{"name":"S","start":0,"end":3,"confidence":1,"children":[{"name":"E","start":0,"end":0,"confidence":1,"children":[]},`+
		`{"text":"a","start":0,"end":1},{"name":"Word","text":"b","start":2,"end":3}]}]}]}`+"\n", got)
	opts.Format = "csv"
	if got := written(t, grammar, "a", "a b", opts); !strings.HasSuffix(got, ",(S (E) a b)\n") {
		t.Errorf("got %q", got)
	}
}

func TestDeepTreesNeedNoStack(t *testing.T) {
	const depth = 100_000
	tree := make(core.Tree, depth)
	for i := range tree {
		tree[i] = core.Node{Name: "S", Parent: i - 1, Confidence: 1}
	}
	g := compile(t, "[S] = a")
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	got := AppendJSON(nil, g, Row{}, core.Result{Matches: []core.Match{{Trees: []core.Tree{tree}}}})
	if !bytes.HasSuffix(got, []byte("["+strings.Repeat("]}", depth+2))) || bytes.Count(appendBracketed(nil, tree), []byte(")")) != depth {
		t.Errorf("ends in %s", got[len(got)-50:])
	}
}

func TestTables(t *testing.T) {
	const items = "status,text\nnew,2 lbs /7kg\nold,\"say \"\"no\"\"\"\n"
	same(t, `status,text,status_2,value,unit,Value,Unit
new,2 lbs /7kg,match,"2, 7","lb, kg","2, 7","lb, kg"
old,"say ""no""",no_match,,,,
`, written(t, weights, "a.csv", items, Options{Format: "csv"}))
	same(t, `status,text,status_2,value,unit,Value,Unit
new,2 lbs /7kg,match,2,lb,2,lb
new,2 lbs /7kg,match,7,kg,7,kg
old,"say ""no""",no_match,,,,
`, written(t, weights, "a.csv", items, Options{Format: "csv", PerMatch: true}))
	same(t, "text\tstatus\ta\tvalue\nx\tmatch\t1\t\ny\tmatch\t\ty\n", written(t, "[S] = x => {a: 1}\n| y", "a", "x\ny", Options{Format: "tsv"}))
	same(t, "text,status,n\na,match,1\n", written(t, "@capture S\n[S] = a => {n: 1}", "a", "a", Options{Format: "csv"}))
	same(t, "text,status,value,S\na b,match,a b,b\n", written(t, "[S] = a [S] | b", "a", "a b", Options{Format: "csv"}))
	same(t, `text          status    value  unit  Value  Unit
────────────  ────────  ─────  ────  ─────  ────
東京 5 kg     match     5      kg    5      kg
\x1b[2J a l…  no_match
`, written(t, weights, "a", "東京 5 kg\n\x1b[2J a long, long text", Options{Format: "table", Width: 40}))
}

func TestFormulasStayText(t *testing.T) {
	const texts = "=1+1\n @SUM(A1)\n-2+3\n+cmd\n-5\n-\n"
	const grammar = "[S] = [*]+"
	got := written(t, grammar, "a", texts, Options{Format: "csv"})
	same(t, "text,status,value\n'=1+1,match,'=1+1\n' @SUM(A1),match,'@SUM(A1)\n'-2+3,match,'-2+3\n'+cmd,match,'+cmd\n-5,match,-5\n-,match,-\n", got)
	same(t, strings.ReplaceAll(got, "'", ""), written(t, grammar, "a", texts, Options{Format: "csv", RawCSV: true}))

	book, err := excelize.OpenReader(strings.NewReader(written(t, weights, "a", "=1+1 kg", Options{Format: "xlsx"})))
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := book.GetRows("Sheet1")
	same(t, []string{"=1+1 kg", "match", "1", "kg", "1", "kg"}, rows[1])
	text, _ := book.GetCellType("Sheet1", "A2")
	number, _ := book.GetCellType("Sheet1", "C2")
	same(t, []excelize.CellType{excelize.CellTypeInlineString, excelize.CellTypeUnset}, []excelize.CellType{text, number})
}

func TestParquetHasRealTypes(t *testing.T) {
	const grammar = "@mode search\n[S] = [Integer] kg => {n: Integer, half: Integer/2, big: Integer > 5, day: isodate(2020, 3, Integer)}"
	for _, c := range []struct {
		rows, types string
		cells       [][]string
	}{
		{`{"text":"4 kg","id":1}` + "\n" + `{"text":"","id":2.5}`, "STRING DOUBLE STRING INT(64,true) DOUBLE BOOLEAN DATE INT(64,true)",
			[][]string{{"4 kg", "1.0", "match", "4", "2.0", "false", "2020-03-04", "4"}, {"", "2.5", "no_match", "", "", "", "", ""}}},
		{`{"text":"4 kg 40 kg","id":1}` + "\n" + `{"text":"6 kg","id":"b"}`, "STRING STRING STRING LIST LIST LIST LIST LIST",
			[][]string{{"4 kg 40 kg", "1", "match", "[4,40]", "[2.0,20.0]", "[false,true]", `["2020-03-04",null]`, "[4,40]"},
				{"6 kg", "b", "match", "[6]", "[3.0]", "[true]", `["2020-03-06"]`, "[6]"}}},
	} {
		out := written(t, grammar, "a.jsonl", c.rows, Options{Format: "parquet"})
		file, err := parquet.OpenFile(strings.NewReader(out), int64(len(out)))
		if err != nil {
			t.Fatal(err)
		}
		var types []string
		for _, field := range file.Schema().Fields() {
			types = append(types, field.Type().String())
		}
		same(t, c.types, strings.Join(types, " "))
		columns, rows, err := readAll("a", strings.NewReader(out), ReadOptions{})
		same(t, nil, err)
		same(t, []string{"text", "id", "status", "n", "half", "big", "day", "Integer"}, columns)
		for i, row := range rows {
			var texts []string
			for _, cell := range row.Cells {
				texts = append(texts, cell.Text)
			}
			same(t, c.cells[i], texts)
		}
	}
}

func TestRapperAcceptsAnyText(t *testing.T) {
	if _, err := exec.LookPath("rapper"); err != nil {
		t.Skip("rapper, from raptor2-utils, is not installed")
	}
	texts := []string{".", "..", "a/../b", `\u0041 "q" \`, "%zz%4", "http://a b/<c>{d}|^`\\%", "urn:", "\U0010FFFF\U0001F600", "\uFFFE\uFFFF\uFEFF\u2028\uE000"}
	for c := range rune(0x180) {
		texts = append(texts, "x"+string(c)+"y", "http://e/"+string(c))
	}
	var rows bytes.Buffer
	for _, text := range texts {
		_ = json.NewEncoder(&rows).Encode(map[string]string{"text": text})
	}
	const grammar = "@capture 名.前\n[S] = [名.前]\n[名.前] = [*]+ => {(text): text}"
	for _, format := range []string{"ntriples", "turtle"} {
		rapper := exec.Command("rapper", "-i", format, "-c", "-", "urn:base")
		rapper.Stdin = strings.NewReader(written(t, grammar, "a.jsonl", rows.String(), Options{Format: format, Select: []string{"名.前"}, Subject: "text", Base: "http://e/a b"}))
		said, err := rapper.CombinedOutput()
		if err != nil || !bytes.Contains(said, fmt.Appendf(nil, "returned %d triples", len(texts))) {
			t.Errorf("%s: %v: %s", format, err, said)
		}
	}
}

func TestOrderAndCountsDoNotDependOnWorkers(t *testing.T) {
	var rows strings.Builder
	for i := range 9000 {
		fmt.Fprintln(&rows, strings.Repeat(fmt.Sprint(i, []string{" kg ", " x ", " lb "}[i%3]), 1+i%1000/999*300))
	}
	var first string
	for _, workers := range []int{1, 2, 7} {
		var out, unmatched strings.Builder
		var last Summary
		opts := Options{Workers: workers, Unmatched: &unmatched, Progress: func(s Summary) { last = s }}
		opts.Parse.MaxRowBytes = 1000
		s, err := Run(t.Context(), compile(t, weights), reader(t, "a", strings.NewReader(rows.String())), &out, opts)
		same(t, nil, err)
		same(t, s, last)
		same(t, []int64{9000, 5994, 9, 3006}, []int64{s.Rows, s.Matched, s.Limited, int64(strings.Count(unmatched.String(), "\n"))})
		if first == "" {
			first = out.String()
		}
		if out.String() != first || !strings.HasPrefix(s.Problem, "row 1000: ") {
			t.Errorf("%d workers wrote something else, or blamed %q", workers, s.Problem)
		}
	}
	for i, line := range strings.Split(strings.TrimSpace(first), "\n") {
		if !strings.HasPrefix(line, fmt.Sprintf(`{"row":%d,"text":"%d `, i+1, i)) {
			t.Fatalf("line %d is %.50s", i+1, line)
		}
	}
}

// Each row is sent only once the one before has been answered, so a run that
// waited for a full batch or a full sample would never end.
func TestSlowRowsAreAnsweredAtOnce(t *testing.T) {
	g := compile(t, weights)
	for name, forms := range map[string][2]string{"a": {"", "%d kg é\r"}, "a.csv": {"n;text\n", "0;\"%d kg\"\n"}, "a.jsonl": {"", `{"text":"%d kg"}` + "\n"}} {
		in, send := io.Pipe()
		receive, out := io.Pipe()
		go func() {
			r, err := NewReader(name, in, ReadOptions{})
			if err == nil {
				_, err = Run(t.Context(), g, r, out, Options{})
			}
			out.CloseWithError(err)
		}()
		_, _ = io.WriteString(send, forms[0])
		answers := bufio.NewReader(receive)
		for i := range 6 {
			fmt.Fprintf(send, forms[1], i)
			if answer, err := answers.ReadString('\n'); !strings.Contains(answer, fmt.Sprintf(`"value":%d,`, i)) {
				t.Fatalf("%s: got %q, %v", name, answer, err)
			}
		}
		send.Close()
	}
}

type forever struct{}

func (forever) Columns() []string  { return []string{"text"} }
func (forever) Read() (Row, error) { return Row{Text: "1 kg"}, nil }

func TestFailuresEndTheRun(t *testing.T) {
	g, fault := compile(t, weights), errors.New("fault")

	ctx, cancel := context.WithCancel(t.Context())
	s, err := Run(ctx, g, forever{}, io.Discard, Options{Progress: func(Summary) { cancel() }})
	if !errors.Is(err, context.Canceled) || s.Limited != 0 {
		t.Errorf("cancelled: %+v, %v", s, err)
	}

	receive, out := io.Pipe()
	receive.CloseWithError(fault)
	if _, err := Run(t.Context(), g, forever{}, out, Options{}); !errors.Is(err, fault) {
		t.Errorf("writing: %v", err)
	}

	cutOff := reader(t, "a", io.MultiReader(strings.NewReader("1 kg\n2 k"), iotest.ErrReader(fault)))
	if s, err := Run(t.Context(), g, cutOff, io.Discard, Options{}); !errors.Is(err, fault) || s.Rows != 1 {
		t.Errorf("reading: %+v, %v", s, err)
	}
}

// FuzzWriters checks that any text comes back from what is written.
func FuzzWriters(f *testing.F) {
	f.Add("1 kg, \"a\"\n\u2028")
	g := compile(f, weights)
	f.Fuzz(func(t *testing.T, text string) {
		row, _ := json.Marshal(map[string]string{"text": strings.ReplaceAll(text, "\r", "")})
		want, _ := reader(t, "a.jsonl", bytes.NewReader(row)).Read()
		for _, format := range []string{"jsonl", "csv", "tsv", "parquet"} {
			var out bytes.Buffer
			_, err := Run(t.Context(), g, reader(t, "a.jsonl", bytes.NewReader(row)), &out, Options{Format: format, RawCSV: true})
			same(t, nil, err)
			_, rows, err := readAll("a."+format, &out, ReadOptions{Column: "text", Encoding: "utf-8"})
			same(t, nil, err)
			same(t, []string{want.Text}, textsOf(rows))
		}
	})
}
