package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// again writes the unmatched rows of a file in a format, and reads them.
func again(t *testing.T, name, content, format string) (rows []Row) {
	t.Helper()
	var rest bytes.Buffer
	written(t, weights, name, content, Options{Unmatched: &rest, UnmatchedFormat: format})
	for r := reader(t, "rest."+format, &rest); ; {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows
		} else if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
}

var tableFormats = []string{"jsonl", "csv", "tsv", "xlsx", "parquet"}

func TestUnmatchedTextsReadBack(t *testing.T) {
	texts := []string{"-5 °C", "'-5 °C", "=1+1", "'=1+1", "@x", "+44 20 7946 0958", "a\nb", "", " a, b; c\td ", `"Big" box 12"`, `"`, "007", "text"}
	var rows bytes.Buffer
	for _, text := range append([]string{"1 kg"}, texts...) {
		_ = json.NewEncoder(&rows).Encode(map[string]string{"text": text, "=id": "=1"})
	}
	for _, format := range tableFormats {
		var got []string
		for _, row := range again(t, "a.jsonl", rows.String(), format) {
			got = append(got, row.Text)
			same(t, "=1", row.Cells[0].Text)
		}
		if same(t, texts, got); t.Failed() {
			t.Fatal("in", format)
		}
	}
}

func TestUnmatchedRowsSuitTheSameOptions(t *testing.T) {
	for _, c := range []reading{
		{"a.csv", "1,Tea 1 kg\n2,Salt\n3,Oats\n", ReadOptions{HeaderRow: -1, Column: "2"}, "Salt | Oats"},
		{"a.csv", "Stock\nMarch\nid,title\n1,Salt\n2,Oats\n3,Rye\n", ReadOptions{HeaderRow: 3, Column: "2"}, "Salt | Oats | Rye"},
		{"a.csv", "title:id\n\"Salt: fine\":1\n", ReadOptions{Delimiter: ":", Column: "1"}, "Salt: fine"},
		{"a.csv", "Tea 1 kg\nSalt\n\"Oats\nx\"y\n", ReadOptions{HeaderRow: -1}, "Salt | <error>"},
	} {
		for _, format := range tableFormats {
			rows, err := NewReader(c.name, strings.NewReader(c.content), c.opts)
			same(t, nil, err)
			var rest strings.Builder
			_, err = runOver(t, rows, Options{Unmatched: &rest, UnmatchedFormat: format, UnmatchedReading: c.opts})
			same(t, nil, err)
			checkReadings(t, []reading{{"rest." + format, rest.String(), c.opts, c.want}})
		}
	}
}

func TestUnmatchedPagesStayPages(t *testing.T) {
	const page = "<p>Rice</p>\n<!-- 9 kg -->"
	for _, format := range append(tableFormats, "html") {
		if rows := again(t, "a.html", page, format); len(rows) != 1 || !rows[0].Page || rows[0].Text != page {
			t.Errorf("%s: got %+v", format, rows)
		}
	}
}

func TestUnreadableRowsStayUnreadable(t *testing.T) {
	for _, format := range tableFormats {
		rows := again(t, "a.csv", "id,text,price\n1,Tea 1 kg,2\n2,Rice 2,5 kg,3\n3,Salt,4\n4,Oats 3 kg,5\n", format)
		if len(rows) != 2 || rows[0].Status != core.StatusError || rows[1].Status != "" {
			t.Errorf("%s: got %+v", format, rows)
		}
	}
}

func TestUnmatchedTextKeepsItsRecords(t *testing.T) {
	for content, reading := range map[string]ReadOptions{
		"a\nb\n\n1 kg\n\nc\n":  {Records: "paragraph"},
		"a\nb\nc 1 kg\nd\nc\n": {RecordStart: "[ac]"},
	} {
		for range 2 {
			rows, err := NewReader("a.txt", strings.NewReader(content), reading)
			same(t, nil, err)
			var rest strings.Builder
			out, err := runOver(t, rows, Options{Format: "csv", Select: []string{"text", "status"}, Unmatched: &rest, UnmatchedReading: reading})
			if content = rest.String(); err != nil || !strings.Contains(out, "\n\"a\nb\",no_match\n") || !strings.HasSuffix(out, "\nc,no_match\n") {
				t.Errorf("%+v: got %q, %v", reading, out, err)
			}
		}
	}
	_, err := runOver(t, reader(t, "a.csv", strings.NewReader("id,text\n1,\"a\nb\"\n")), Options{Unmatched: io.Discard})
	blames(t, err, "unmatched", "row 1 would not be read back")
}

func TestAnUnmatchedExactFileKeepsItsLineEnds(t *testing.T) {
	const content = "a\r\nb\r\n"
	reading := ReadOptions{Records: "exact"}
	rows, err := NewReader("a.txt", strings.NewReader(content), reading)
	same(t, nil, err)
	var rest strings.Builder
	_, err = runOver(t, rows, Options{Unmatched: &rest, UnmatchedReading: reading})
	same(t, nil, err)
	same(t, content, rest.String())
}

func TestUnmatchedTextHidesNoFault(t *testing.T) {
	rows := again(t, "a.txt", "1 kg\n5\xA0000 kg\n", "text")
	if len(rows) != 1 || rows[0].Status != core.StatusError || rows[0].Text != "5\uFFFD000 kg" {
		t.Errorf("got %+v", rows)
	}
	_, err := runOver(t, reader(t, "a.csv", strings.NewReader("id,text,n\n1,1 kg,2\n2,2,5 kg,3\n3,1 kg,4\n")), Options{Unmatched: io.Discard})
	blames(t, err, "unmatched", "row 2 would not be read back")
}
