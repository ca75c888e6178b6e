package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// runOver runs the grammar of weights over a source, and returns the output and the error.
func runOver(t *testing.T, rows Source, opts Options) (string, error) {
	t.Helper()
	var out strings.Builder
	_, err := Run(t.Context(), compile(t, weights), rows, &out, opts)
	return out.String(), err
}

func blames(t *testing.T, err error, option, text string) {
	t.Helper()
	if cause, ok := errors.AsType[*OptionError](err); !ok || cause.Option != option || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error of %s with %q", err, option, text)
	}
}

func TestSelect(t *testing.T) {
	rows := "id,text\n7,2 lbs /7kg\n8,none\n9," + strings.Repeat("x", 30) + "\n"
	opts := Options{Select: []string{"unit", "ID", "matches", "confidence", "row", "Value"}}
	opts.Parse.MaxRowBytes = 20
	for format, want := range map[string]string{
		"csv": "unit,id,matches,confidence,row,Value\n\"lb, kg\",7,2,\"1, 1\",1,\"2, 7\"\n,8,0,,2,\n,9,,,3,\n",
		"jsonl": `{"unit":["lb","kg"],"id":"7","matches":2,"confidence":[1,1],"row":1,"Value":[2,7]}
{"unit":null,"id":"8","matches":0,"confidence":null,"row":2,"Value":null}
{"unit":null,"id":"9","matches":null,"confidence":null,"row":3,"Value":null}
`} {
		opts.Format = format
		same(t, want, written(t, weights, "a.csv", rows, opts))
	}
	opts.Format, opts.Select = "csv", []string{"message"}
	if got := written(t, weights, "a.csv", rows, opts); !strings.HasPrefix(got, "message\n\"\"\n\"\"\n") || !strings.Contains(got, "--max-row-bytes") {
		t.Errorf("got %q", got)
	}

	out, err := runOver(t, reader(t, "a.csv", strings.NewReader(rows)), Options{Format: "csv", Select: []string{"weight"}})
	blames(t, err, "select", `"unit", "Value", "Unit"`)
	same(t, "", out)
}

func TestTheMatchedTextCanBeSelected(t *testing.T) {
	opts := Options{Format: "csv", PerMatch: true, Select: []string{"match", "match_start", "match_end"}}
	same(t, "match,match_start,match_end\n2 lbs,2,7\n7kg,9,12\n,,\n", written(t, weights, "a", "é 2 lbs /7kg\nnone", opts))
	same(t, "<row/1> <match_text> \"7kg\" .\n", short(written(t, weights, "a", "net 7kg", Options{Format: "ntriples", Select: []string{"match"}})))
}

func TestOutputColumns(t *testing.T) {
	usual, others := OutputColumns(compile(t, weights), reader(t, "a.csv", strings.NewReader("row,text\n7,2 kg\n")), Options{})
	same(t, []string{"row", "text", "status", "value", "unit", "Value", "Unit"}, usual)
	same(t, []string{"file", "row_2", "message", "match", "match_start", "match_end", "confidence", "matches"}, others)
}

func TestSeveralColumns(t *testing.T) {
	run := func(opts Options) string {
		rows, err := NewReader("a.csv", strings.NewReader("a,b\n1 kg,2 lb 3 lb\nx,4 kg\nx,y\n"), ReadOptions{Column: "a", MoreColumns: []string{"b"}})
		same(t, nil, err)
		out, err := runOver(t, rows, opts)
		same(t, nil, err)
		return out
	}
	var rest strings.Builder
	same(t, `a,b,a_status,a_value,a_unit,a_Value,a_Unit,b_status,b_value,b_unit,b_Value,b_Unit
1 kg,2 lb 3 lb,match,1,kg,1,kg,match,"2, 3","lb, lb","2, 3","lb, lb"
x,4 kg,no_match,,,,,match,4,kg,4,kg
x,y,no_match,,,,,no_match,,,,
`, run(Options{Format: "csv", Unmatched: &rest, UnmatchedFormat: "csv"}))
	same(t, "a,b\nx,y\n", rest.String())
	same(t, "row,a_value,b_value\n1,1,\n1,,2\n1,,3\n2,,4\n3,,\n", run(Options{Format: "csv", PerMatch: true, Select: []string{"row", "a_value", "b_value"}}))
	same(t, `{"row":3,"a_text":"x","b_text":"y","a_status":"no_match","a_matches":[],"b_status":"no_match","b_matches":[]}`,
		strings.Split(run(Options{}), "\n")[2])
	same(t, `<row/1> <a/Weight/unit> "kg" .
<row/1> <b/match> <row/1/b/match/1> .
<row/1> <b/match> <row/1/b/match/2> .
<row/1/b/match/1> <b/Weight/unit> "lb" .
<row/1/b/match/2> <b/Weight/unit> "lb" .
<row/2> <b/Weight/unit> "kg" .
`, short(run(Options{Format: "ntriples", Select: []string{"a_unit", "b_unit"}})))
}

// pieces notes how much is written, and the most at once.
type pieces struct{ total, largest int }

func (p *pieces) Write(data []byte) (int, error) {
	p.total, p.largest = p.total+len(data), max(p.largest, len(data))
	return len(data), nil
}

func TestPerMatchWritesALongCellOnce(t *testing.T) {
	long := strings.Repeat("1 kg ", maxRepeatedBytes/5+1)
	lines := strings.Split(written(t, weights, "a.csv", "id,text\n7,"+long, Options{Format: "csv", PerMatch: true}), "\n")
	same(t, []string{"7," + long + ",match,1,kg,1,kg", "7,,match,1,kg,1,kg"}, lines[1:3])
	same(t, strings.Count(long, "kg")+2, len(lines))

	for _, format := range []string{"csv", "table", "ntriples", "turtle", "jsonl"} {
		var out pieces
		opts := Options{Format: format, PerMatch: true, Select: []string{"text", "value"}}
		_, err := Run(t.Context(), compile(t, weights), reader(t, "a", strings.NewReader(strings.Repeat("1 kg ", 20_000))), &out, opts)
		if err != nil || out.total > 20_000*300 {
			t.Errorf("%s: %d bytes, %v", format, out.total, err)
		}
	}
}

func TestPerMatchHoldsFewLinesOfARow(t *testing.T) {
	const matches = 5000
	row := fmt.Sprintf("note,text\n%s,%s\n", strings.Repeat("n", maxRepeatedBytes), strings.Repeat("1 kg ", matches))
	var out pieces
	_, err := Run(t.Context(), compile(t, weights), reader(t, "a.csv", strings.NewReader(row)), &out, Options{Format: "csv", PerMatch: true})
	if err != nil || out.total < matches*maxRepeatedBytes || out.largest > 2*maxOutputBytes {
		t.Errorf("%+v, %v", out, err)
	}
}

// piped hides that a text could be read twice.
func piped(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }

func TestLateKeysGetTheirHeader(t *testing.T) {
	rows := strings.Repeat(`{"text":"x"}`+"\n", 3000) + `{"late":"here","text":"2 kg"}`
	for _, c := range []struct {
		opts        Options
		first, last string
	}{
		{Options{Format: "csv"}, "text,late,status,value,unit,Value,Unit\nx,,no_match,,,,\n", "2 kg,here,match,2,kg,2,kg\n"},
		{Options{Format: "tsv", Select: []string{"late", "value"}}, "late\tvalue\n\t\n", "here\t2\n"},
		{Options{Keep: []string{"late"}}, `{"row":1,"text":"x","fields":{"late":null}`, `"fields":{"late":"here"}`},
		{Options{KeepAll: true}, `{"row":1,"text":"x","fields":{"text":"x"`, `"fields":{"text":"2 kg","late":"here"}`},
		{Options{Format: "ntriples"}, "<row/1>", `<row/3001> <column/late> "here"`},
	} {
		c.opts.Hold = true
		out, err := runOver(t, reader(t, "a.jsonl", piped(rows)), c.opts)
		if out = short(out); err != nil || !strings.HasPrefix(out, c.first) || !strings.Contains(out, c.last) {
			t.Errorf("%+v: got %.80q … %q, %v", c.opts, out, out[max(0, len(out)-300):], err)
		}
	}
	_, err := runOver(t, reader(t, "a.jsonl", piped(rows)), Options{Format: "csv", Select: []string{"never"}})
	blames(t, err, "select", `no column "never"`)
}

func TestAKeyAfterTheHeaderIsRefused(t *testing.T) {
	t.Parallel()
	in, send := io.Pipe()
	receive, out := io.Pipe()
	go func() {
		rows, err := NewReader("a.jsonl", in, ReadOptions{})
		if err == nil {
			_, err = Run(t.Context(), compile(t, weights), rows, out, Options{Format: "csv"})
		}
		out.CloseWithError(err)
	}()
	answers := bufio.NewScanner(receive)
	fmt.Fprintln(send, `{"text":"1 kg"}`)
	answers.Scan()
	answers.Scan()
	same(t, "1 kg,match,1,kg,1,kg", answers.Text())
	fmt.Fprintln(send, `{"text":"2 kg"}`)
	answers.Scan()
	same(t, "2 kg,match,2,kg,2,kg", answers.Text())
	fmt.Fprintln(send, `{"text":"3 kg","late":1}`)
	send.Close()
	same(t, false, answers.Scan())
	blames(t, answers.Err(), "select", `the key "late"`)
}

func TestLongNumbersStayExact(t *testing.T) {
	const rows = `{"text":"4111111111111111","card":4111111111111113,"huge":123456789012345678901234567890,"fine":0.12345678901234567891}`
	for _, format := range []string{"jsonl", "csv", "tsv", "ntriples", "turtle", "table"} {
		for _, annotator := range []string{"Integer", "Decimal"} {
			got := written(t, "[N] = ["+annotator+"] => "+annotator, "a.jsonl", rows, Options{Format: format, Select: []string{"value", "card", "huge", "fine"}})
			for _, number := range []string{"4111111111111111", "4111111111111113", "123456789012345678901234567890", "0.12345678901234567891"} {
				if !strings.Contains(got, number) {
					t.Errorf("%s, [%s]: no %s in %s", format, annotator, number, got)
				}
			}
		}
	}
}

func TestNamesOfColumnsHaveLimits(t *testing.T) {
	nested := func(depth int) (content string, opts ReadOptions) {
		return strings.Repeat(`{"a":`, depth+1) + `"x"` + strings.Repeat("}", depth+1), byColumn("a" + strings.Repeat(".a", depth))
	}
	content, opts := nested(maxKeyDots)
	checkReadings(t, []reading{{"a.jsonl", content, opts, "x"}})
	content, opts = nested(maxKeyDots + 1)
	checkRefusals(t, []reading{
		{"a.jsonl", content, opts, "column: 32 dots"},
		{"a.csv", "a,b\n1,2\n", ReadOptions{MoreColumns: make([]string, maxTexts)}, "column: the limit is 256"},
	})
	_, err := runOver(t, reader(t, "a", strings.NewReader("x")), Options{Select: strings.Fields(strings.Repeat("text ", maxSelected+1))})
	blames(t, err, "select", "the limit is 32768")
}
