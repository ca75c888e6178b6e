package table

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// numbered returns a head, and then a line for each number below n, whose format takes it as %[1]d.
func numbered(head, line string, n int) string {
	text := []byte(head)
	for i := range n {
		text = fmt.Appendf(text, line+"\n", i)
	}
	return string(text)
}

func TestARowCostsNoAllocation(t *testing.T) {
	const rows = 20_000
	g := compile(t, weights)
	for _, c := range []struct{ name, head, line, format string }{
		{"a.csv", "id,text\n", `%[1]d,"Rice, ""fine"" %[1]d.5 kg"`, "csv"},
		{"a.txt", "", "%[1]d kg or 2 lb", "jsonl"},
		{"a.jsonl", "", `{"id": %[1]d, "text": "%[1]d kg"}`, "csv"},
	} {
		content := numbered(c.head, c.line, rows)
		allocations := testing.AllocsPerRun(1, func() {
			_, err := Run(t.Context(), g, reader(t, c.name, strings.NewReader(content)), io.Discard, Options{Format: c.format, Workers: 1})
			same(t, nil, err)
		})
		if allocations > rows/2 {
			t.Errorf("%s to %s: %v allocations for %d rows", c.name, c.format, allocations, rows)
		}
	}
}

// Readers overwrite their cells, and the first rows of a JSON file have been read ahead.
func TestEachRowKeepsItsOwnCells(t *testing.T) {
	const rows = 3000
	want := numbered("id,text,more,text_value,more_value\n", "%[1]d,%[1]d kg,1%[1]d lb,%[1]d,1%[1]d", rows)
	for name, content := range map[string]string{
		"a.csv":   numbered("id,text,more\n", "%[1]d,%[1]d kg,1%[1]d lb", rows),
		"a.jsonl": numbered("", `{"id":%[1]d,"text":"%[1]d kg","more":"1%[1]d lb"}`, rows),
	} {
		reading := ReadOptions{MoreColumns: []string{"more"}}
		r, err := NewReader(name, strings.NewReader(content), reading)
		same(t, nil, err)
		got, err := runOver(t, r, Options{Format: "csv", Select: strings.Fields("id text more text_value more_value")})
		same(t, nil, err)
		same(t, want, got)

		_, read, err := readAll(name, strings.NewReader(content), reading)
		same(t, nil, err)
		same(t, []string{"2000", "12000 lb"}, []string{read[2000].Cells[0].Text, read[2000].More[0]})
	}
}

// shouting embeds a Reader, and so has its ReadInto too.
type shouting struct{ *Reader }

func (s shouting) Read() (Row, error) {
	row, err := s.Reader.Read()
	row.Text = strings.ToUpper(row.Text)
	return row, err
}

func TestASourceThatEmbedsAReaderIsReadByItsOwnRead(t *testing.T) {
	var out strings.Builder
	_, err := Run(t.Context(), compile(t, weights), shouting{reader(t, "a.txt", strings.NewReader("rice\n"))}, &out, Options{})
	same(t, nil, err)
	same(t, `{"row":1,"text":"RICE","status":"no_match","matches":[]}`+"\n", out.String())
}

func TestSlicesOfATextAreQuotedAndGuardedByThemselves(t *testing.T) {
	got := written(t, "[S] = [a:Word] [b:Any] [c:Any] [d:Word]\n[Any] = `\\S+`", "a.txt", "ab =1+1 x;y z\n", Options{Format: "csv", Select: strings.Fields("a b c d text")})
	same(t, "a,b,c,d,text\nab,'=1+1,\"x;y\",z,\"ab =1+1 x;y z\"\n", got)
}
