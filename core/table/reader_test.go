package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/espalier-ide/espalier/core"
)

func readAll(name string, in io.Reader, opts ReadOptions) (columns []string, rows []Row, err error) {
	r, err := NewReader(name, in, opts)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	for {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			return r.Columns(), rows, nil
		} else if err != nil {
			return nil, rows, err
		}
		rows = append(rows, row)
	}
}

// textsOf gives each row's text, or <status> for one that could not be read.
func textsOf(rows []Row) []string {
	var texts []string
	for _, row := range rows {
		if row.Status != "" {
			row.Text = "<" + string(row.Status) + ">"
		}
		texts = append(texts, row.Text)
	}
	return texts
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, content)
	w.Close()
	return out.String()
}

// workbook makes a workbook from pairs of a sheet's name and its rows.
func workbook(t testing.TB, sheets ...any) string {
	t.Helper()
	book := excelize.NewFile()
	for i := 0; i < len(sheets); i += 2 {
		name := sheets[i].(string)
		if _, err := book.NewSheet(name); err != nil {
			t.Fatal(err)
		}
		for n, row := range sheets[i+1].([][]any) {
			if err := book.SetSheetRow(name, fmt.Sprintf("A%d", n+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	out, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "id,Net Weight\n1,\"1,5 kg\"\n2,café 2 g\n3,\n4,\"a\n\"\"b\"\"\"\n"
	want := []string{"1,5 kg", "café 2 g", "", "a\n\"b\""}
	const semicolons = "id;Net Weight\n1;1,5 kg\n2;café 2 g\n3;\n4;\"a\n\"\"b\"\"\"\n"
	const objects = `{"id":1,"net_weight":"1,5 kg"}` + "\n" + `{"net_weight":"caf\u00e9 2 g","id":NaN}` + "\n" + `{"id":[3]}` + "\n" + `{"Net Weight":"a\n\"b\""}`
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(semicolons, ";", "\t"))
	cells := [][]any{{"Stock"}, {}, {"id", "Net Weight"}, {1, want[0]}, {2, want[1]}, {}, {3}, {4, want[3]}}
	for name, content := range map[string]string{
		"clean.csv":      clean,
		"bom.CSV":        "\uFEFF" + clean,
		"crlf.csv":       strings.ReplaceAll(clean, "\n", "\r\n"),
		"cr.csv":         strings.ReplaceAll(clean, "\n", "\r"),
		"unended.csv":    strings.TrimSuffix(clean, "\n"),
		"unicode.txt":    utf16,
		"semicolons.csv": semicolons,
		"sep.csv":        "sep=;\r\n" + semicolons,
		"titles.csv":     "Stock list, spring\nExported,today,by,us\n\n,\n" + clean,
		"gaps.csv":       strings.Replace(clean, "2,", "\n,\n \n2,", 1) + "\n\n",
		"ragged.csv":     strings.NewReplacer("3,", "3", "2 g", "2 g,,").Replace(clean),
		"spaced.csv":     strings.NewReplacer("id,Net Weight", "id, NET  WEIGHT ", `1,"`, `1, "`).Replace(clean),
		"padded.csv":     "id, Net Weight\n1, \"1,5 kg\"\n2, café 2 g\n3, \n4, \"a\n\"\"b\"\"\"\n",
		"fenced.csv":     "```csv\n" + clean + "```\n",
		"remarks.jsonl":  "```json\n// exported\n" + objects + "\n```\n",
		"packed.csv.gz":  gzipped(clean),
		"no extension":   clean,
		"objects.jsonl":  objects,
		"objects":        strings.ReplaceAll(objects, "}\n", "}\r\n\r\n"),
		"array.json":     "[\n" + strings.ReplaceAll(objects, "}\n", "\n},\n") + "]",
		"book.xlsx":      workbook(t, "Notes", [][]any{{"see", "next"}}, "Stock", cells),
		"book.xlsx.gz":   gzipped(workbook(t, "Stock", cells)),
	} {
		for _, in := range []io.Reader{strings.NewReader(content), iotest.OneByteReader(strings.NewReader(content))} {
			_, rows, err := readAll(name, in, ReadOptions{Column: "net_weight"})
			if diff := cmp.Diff(want, textsOf(rows)); err != nil || diff != "" {
				t.Errorf("%s from a %T: %v\n%s", name, in, err, diff)
			}
		}
	}
}

func TestRows(t *testing.T) {
	long := strings.Repeat("x", 11)
	for _, c := range []struct {
		name, content string
		opts          ReadOptions
		want          []string
	}{
		{"a.txt", "a\n\n b\r\nc\rd", ReadOptions{}, []string{"a", "", " b", "c", "d"}},
		{"a.txt", "", ReadOptions{}, nil},
		{"a.csv", "", ReadOptions{Column: "x"}, nil},
		{"a.txt", "é\né\n\xFF\nb\n", ReadOptions{}, []string{"é", "é", "<error>", "b"}},
		{"a.txt", "\xEC\xEE\xEB\xEE\xEA\xEE\n", ReadOptions{Encoding: "windows-1251"}, []string{"молоко"}},
		{"a.html", "<meta charset=koi8-r>\n\xC4\xC1", ReadOptions{Encoding: "koi8-r"}, []string{"<meta charset=koi8-r>\nда"}},
		{"a.csv", "weight\n1,5 kg\n2,5 kg\n", ReadOptions{}, []string{"1,5 kg", "2,5 kg"}},
		{"a.csv", "weight\n1,5 kg\n2,5 kg\n", ReadOptions{Column: "weight"}, []string{"1,5 kg", "2,5 kg"}},
		{"a.csv", "Weight\nid,weight\n1,a\n2,b\n", ReadOptions{Column: "weight"}, []string{"a", "b"}},
		{"a.csv", "id,Text\n1,a\n", ReadOptions{}, []string{"a"}},
		{"a.csv", "1,a\n2,b\n", ReadOptions{HeaderRow: -1, Column: "2"}, []string{"a", "b"}},
		{"a.csv", "x,y\nz,w\n2,b\n", ReadOptions{HeaderRow: 2, Column: "2"}, []string{"b"}},
		{"a.csv", "a:b\n1:2,3\n", ReadOptions{Delimiter: ":", Column: "b"}, []string{"2,3"}},
		{"a.tsv", "text\tn\n\"Big\" box\t1\n\"12 pipe\t2\n5\" disk\t3\n", ReadOptions{}, []string{`"Big" box`, `"12 pipe`, `5" disk`}},
		{"a.xlsx", workbook(t, "S", [][]any{{"text"}, {4006381333931}, {0.1234567890123}, {0.00000012}, {time.Date(2020, 3, 4, 0, 0, 0, 0, time.UTC)}}),
			ReadOptions{}, []string{"4006381333931", "0.1234567890123", "0.00000012", "2020-03-04"}},
		{"a.jsonl", "\"a\"\n{\"text\":\n{\"text\":7.50}\n", ReadOptions{}, []string{"a", "<error>", "7.50"}},

		{"a.txt", long[1:] + "\n" + long + "\nb", ReadOptions{MaxRowBytes: 10}, []string{long[1:], "<limit>", "b"}},
		{"a.csv", "text\n" + long[1:] + "\n\"" + long + "\n\"\"\n\"\nb", ReadOptions{MaxRowBytes: 10}, []string{long[1:], "<limit>", "b"}},
		{"a.json", `["a","` + long + `","b"]`, ReadOptions{MaxRowBytes: 10}, []string{"a", "<limit>", "b"}},
		{"a.html", long, ReadOptions{MaxRowBytes: 11}, []string{long}},
		{"a.html", long, ReadOptions{MaxRowBytes: 10}, []string{"<limit>"}},
		{"a.csv", "text,n\na,1\nb,2,3\nc,3\n", ReadOptions{MaxColumns: 2}, []string{"a", "<limit>", "c"}},
		{"a.jsonl", "{\"text\":\"a\"}\n{\"n\":1}\n", ReadOptions{MaxColumns: 1}, []string{"a", "<limit>"}},
	} {
		_, rows, err := readAll(c.name, strings.NewReader(c.content), c.opts)
		if diff := cmp.Diff(c.want, textsOf(rows)); err != nil || diff != "" {
			t.Errorf("%s %.80q: %v\n%s", c.name, c.content, err, diff)
		}
	}
}

// zipped makes an archive of one file.
func zipped(name, content string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	part, _ := archive.Create(name)
	_, _ = io.WriteString(part, content)
	archive.Close()
	return out.String()
}

func TestErrorsNameTheCause(t *testing.T) {
	flood := strings.Repeat("x", freeInflation+1)
	for _, c := range []struct {
		name, content string
		opts          ReadOptions
		option, want  string
	}{
		{"a.csv", "id,name\n1,a\n", ReadOptions{Column: "weight"}, "column", `no column "weight"; there are "id", "name"`},
		{"a.csv", "id,name\n1,a\n", ReadOptions{}, "column", `There are "id", "name"`},
		{"a.csv", "w,w\n1,a\n", ReadOptions{Column: "w"}, "column", "several columns"},
		{"a.csv", "ab,AB\n1,a\n", ReadOptions{Column: "Ab"}, "column", `any of "ab", "AB"`},
		{"a.jsonl", `{"a":1,"b":2}`, ReadOptions{Column: "c"}, "column", `there are "a", "b"`},
		{"a.xlsx", workbook(t, "Stock", [][]any{{"a"}}), ReadOptions{Sheet: "Sales"}, "sheet", `"Sheet1", "Stock"`},
		{"a.html", "<meta charset=koi8-r>\n\xC4\xC1", ReadOptions{}, "encoding", "line 2"},
		{"a.csv", "\ntext,Gr\xF6\xDFe\na,1\n", ReadOptions{}, "encoding", "line 2"},
		{"a.xlsx", "id,name\n", ReadOptions{}, "input-format", "not XLSX"},
		{"a.csv", "text\n\"" + flood[:50] + "\nb\n", ReadOptions{MaxRowBytes: 10}, "", "line 2: a double quote is never closed"},
		{"a.json", `[{"text":"a"},{"te`, ReadOptions{}, "", "ends inside"},
		{"a.gz", gzipped("one\ntwo\n")[:20], ReadOptions{}, "", "cut off"},
		{"a.gz", gzipped(flood), ReadOptions{}, "max-inflation", "200 times"},
		{"a.gz", gzipped(flood) + gzipped("\n"), ReadOptions{}, "max-inflation", "200 times"},
		{"a.xlsx", zipped("xl/sharedStrings.xml", flood), ReadOptions{}, "max-inflation", "200 times"},
		{"a.gz", gzipped(flood[:101]), ReadOptions{MaxBytes: 100}, "max-bytes", "100 bytes"},
		{"a.txt", flood[:101], ReadOptions{MaxBytes: 100}, "max-bytes", "100 bytes"},
	} {
		_, _, err := readAll(c.name, strings.NewReader(c.content), c.opts)
		option := &OptionError{}
		errors.As(err, &option)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), c.name) || option.Option != c.option {
			t.Errorf("%s %.40q: got %v (option %q), want %q", c.name, c.content, err, option.Option, c.want)
		}
	}
	for content, opts := range map[string]ReadOptions{flood[1:]: {}, flood: {MaxInflation: 2000}, flood[:100]: {MaxBytes: 100}} {
		if _, rows, err := readAll("a.gz", strings.NewReader(gzipped(content)), opts); err != nil || len(rows) != 1 {
			t.Errorf("%d bytes, %+v: %v", len(content), opts, err)
		}
	}
}

func TestAFloodIsRefusedBeforeItsFirstRow(t *testing.T) {
	flood := strings.Repeat(gzipped(strings.Repeat("\n", 1<<20)), 5000)
	if _, err := NewReader("a.gz", strings.NewReader(flood), ReadOptions{}); err == nil || !strings.Contains(err.Error(), "inflates") {
		t.Errorf("got %v", err)
	}
}

// endless repeats a byte, and notes the most memory in use while it does.
type endless struct {
	reads int
	peak  uint64
}

func (e *endless) Read(p []byte) (int, error) {
	if e.reads++; e.reads%200 == 0 {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		e.peak = max(e.peak, stats.HeapAlloc)
	}
	for i := range p {
		p[i] = 'x'
	}
	return len(p), nil
}

func TestARowOverTheLimitIsNotHeld(t *testing.T) {
	for name, around := range map[string][2]string{"a.txt": {"", "\nb"}, "a.csv": {"text\n\"", "\"\nb"}, "a.json": {`["`, `","b"]`}} {
		row := &endless{}
		in := io.MultiReader(strings.NewReader(around[0]), io.LimitReader(row, 40<<20), strings.NewReader(around[1]))
		_, rows, err := readAll(name, in, ReadOptions{MaxRowBytes: 1 << 20})
		if err != nil || len(rows) != 2 || rows[0].Status != core.StatusLimit || rows[1].Text != "b" || row.peak > 20<<20 {
			t.Errorf("%s: got %q, %v, with %d bytes in use", name, textsOf(rows), err, row.peak)
		}
	}
}

// fuzzReader checks that whatever is read is numbered, valid and within the limits.
func fuzzReader(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, uint8(200))
	}
	f.Fuzz(func(t *testing.T, content string, limit uint8) {
		opts := ReadOptions{AnyColumn: true, MaxRowBytes: int(limit) + 1, MaxColumns: 20, MaxBytes: 1 << 20}
		columns, rows, err := readAll(name, strings.NewReader(content), opts)
		for i, row := range rows {
			if row.Number != i+1 || err == nil && len(row.Cells) > len(columns) {
				t.Errorf("row %d: %+v under %q", i+1, row, columns)
			}
			for _, cell := range row.Cells {
				if !utf8.ValidString(cell.Text) || len(cell.Text) > 4*opts.MaxRowBytes {
					t.Errorf("row %d: cell %q", i+1, cell.Text)
				}
			}
		}
	})
}

func FuzzText(f *testing.F) { fuzzReader(f, "a.txt", "a\r\n\xE9\n", "\xFF\xFEa\x00", gzipped("a\nb")) }
func FuzzHTML(f *testing.F) { fuzzReader(f, "a.html", "<meta charset=sjis>\x82\xA0") }
func FuzzCSV(f *testing.F) {
	fuzzReader(f, "a.csv", "sep=;\nt\na;text\n1; \"x\n\"\"\" \r\n\"2\"3;;;\n", "a,b\n1,2")
}
func FuzzJSON(f *testing.F) {
	fuzzReader(f, "a.jsonl", "{\"text\":\"a\\n\",\"b\":[1,{}]}\n\"c\"", `[{"Text":NaN},{"text":1}]`)
}
