package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
)

var labelledFiles = map[string]string{
	"w.esp": "@mode search\n[W] = [N] [Unit] => {amount: N}\n[N] = [Decimal]\n[Unit] = kg | g",
	"spans.jsonl": `{"text": "½ é 2 kg", "spans": [{"label": "N", "start": 4, "end": 5}, {"label": "Unit", "start": 6.0, "end": "8", "text": "kg"}]}
{"text": "5 g salt", "spans": [{"label": "N", "start": 0, "end": 1}, {"label": "Unit", "start": 2, "end": 3}, {"label": "Food", "start": 4, "end": 8}]}
{"text": "model 3 g", "spans": []}
{"text": "nothing", "spans": []}
{"text": "7 g, and not yet labelled"}
`,
	"table.csv":   "Title;Net;unit\n2,5 kg;2,5;kg\n3 lb;3;lb\nsalt;;\n",
	"lists.jsonl": `{"text": "1 g, 2 g", "gold": {"net": [2, 1]}}` + "\n",
	"plain.txt":   "1 kg\n",
}

func TestScore(t *testing.T) {
	inFolder(t, labelledFiles)
	for _, c := range []struct {
		args        string
		rows, right int64
		tally       corpus.Tally
	}{
		{"spans.jsonl", 4, 2, corpus.Tally{Expected: 5, Found: 6, Right: 4}},
		{"spans.jsonl spans.jsonl", 8, 4, corpus.Tally{Expected: 10, Found: 12, Right: 8}},
		{"table.csv -c title --expect amount=net --expect Unit", 3, 2, corpus.Tally{Expected: 4, Found: 2, Right: 2}},
		{"lists.jsonl --expect N=gold.net", 1, 1, corpus.Tally{Expected: 2, Found: 2, Right: 2}},
	} {
		got := espalier(t, "", strings.Fields("score w.esp --json "+c.args)...)
		var score corpus.Score
		if err := json.Unmarshal([]byte(got.out), &score); err != nil || got.status != exitOK || score.Rows != c.rows || score.RowsRight != c.right || score.Tally != c.tally {
			t.Errorf("%s: %+v", c.args, got)
		}
	}
	got := espalier(t, "", "score", "w.esp", "spans.jsonl", "--min-f1", "72.8", "--all")
	if got.status != exitGrammar || !strings.HasPrefix(got.out, `Food missing: row 2 "5 g salt": expected "salt", got nothing`) || !strings.Contains(got.err, "no capture named Food") ||
		!strings.Contains(got.err, "leaves out 1 row without a label") {
		t.Errorf("below --min-f1: %+v", got)
	}
	if got := espalier(t, labelledFiles["spans.jsonl"], "score", "w.esp", "--min-f1", "72.7"); got.status != exitOK {
		t.Errorf("above --min-f1: %+v", got)
	}
	if got := espalier(t, labelledFiles["spans.jsonl"]+"{oops\n", "score", "w.esp"); got.status != exitRows || !strings.Contains(got.err, "row 6 is left out") {
		t.Errorf("a broken row: %+v", got)
	}
}

func TestBadLabelsNameTheirPlace(t *testing.T) {
	inFolder(t, labelledFiles)
	const first = `{"text": "1 g", "spans": []}` + "\n"
	for _, c := range []struct{ args, in, want string }{
		{"score w.esp table.csv -c title -e amont=net", "", `no capture or key named "amont"; did you mean "amount"? (see --expect)`},
		{"score w.esp table.csv -c title -e amount=gross", "", `table.csv: there is no column "gross"; there are "Title", "Net", "unit"`},
		{"score w.esp table.csv -c title -e N=net -e N=unit", "", `the field "N" is given twice`},
		{"score w.esp table.csv -c title -e =net", "", "FIELD=COLUMN"},
		{"score w.esp table.csv -c title", "", "no row has a label"},
		{"score w.esp spans.jsonl plain.txt", "", "plain.txt: no row has a label"},
		{"score w.esp spans.jsonl --min-f1 101", "", "from 0 to 100"},
		{"score w.esp", first + `{"text": "é g", "spans": [{"label": "N", "start": 0, "end": 5}]}`, "line 2: span 1 (N) is 0–5, outside the text, which has 3 code points"},
		{"score w.esp", first + `{"text": "1 g", "spans": [{"label": "N", "start": 1, "end": 1}]}`, "line 2: span 1 (N) starts at 1 and ends at 1"},
		{"score w.esp", first + `{"text": "1 g", "spans": [{"start": 0, "end": 1}]}`, `line 2: span 1 has no "label"`},
		{"score w.esp", first + `{"text": "1 g", "spans": [{"label": "N", "start": 0.5, "end": 1}]}`, "line 2: span 1 has the start 0.5"},
		{"score w.esp", first + `{"text": "1 g", "spans": [[0, 1, "N"]]}`, `line 2: "spans" must be a list of objects`},
		{"test table.csv", "", "table.csv holds rows, and is not a grammar; to test a grammar on labelled rows, run: espalier score GRAMMAR table.csv"},
	} {
		if got := espalier(t, c.in, strings.Fields(c.args)...); got.status != exitUsage || got.out != "" || !strings.Contains(got.err, c.want) {
			t.Errorf("%s: %+v, want %s", c.args, got, c.want)
		}
	}
}
