package table

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/espalier-ide/espalier/core"
)

func noFault(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantReadError(t *testing.T, name, content, naming string, opts ReadOptions) {
	t.Helper()
	if _, rows, err := readAll(name, strings.NewReader(content), opts); err == nil || !strings.Contains(err.Error(), naming) {
		t.Errorf("got %d rows and %v, want an error with %q", len(rows), err, naming)
	}
}

// tableOf reads a file as lines of cells between bars, the header first.
func tableOf(t *testing.T, name, content string, opts ReadOptions) []string {
	t.Helper()
	columns, rows, err := readAll(name, strings.NewReader(content), opts)
	noFault(t, err)
	lines := []string{strings.Join(columns, "|")}
	for _, row := range rows {
		lines = append(lines, strings.Join(record{cells: row.Cells}.texts(), "|"))
	}
	return lines
}

// formatted is a value under a number format: a code, or a built-in one's number.
type formatted struct{ value, format any }

// formattedBook makes a workbook whose column "text" holds the cells.
func formattedBook(t testing.TB, cells ...formatted) string {
	t.Helper()
	book := excelize.NewFile()
	noFault(t, book.SetCellValue("Sheet1", "A1", "text"))
	for i, cell := range cells {
		var style excelize.Style
		if code, isCode := cell.format.(string); isCode {
			style.CustomNumFmt = &code
		} else {
			style.NumFmt = cell.format.(int)
		}
		id, err := book.NewStyle(&style)
		noFault(t, err)
		name := fmt.Sprint("A", i+2)
		noFault(t, book.SetCellValue("Sheet1", name, cell.value))
		noFault(t, book.SetCellStyle("Sheet1", name, name, id))
	}
	content, err := book.WriteToBuffer()
	noFault(t, err)
	return content.String()
}

// withPart replaces a part of a workbook.
func withPart(t testing.TB, book, name, xml string) string {
	t.Helper()
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	noFault(t, err)
	var content strings.Builder
	out := zip.NewWriter(&content)
	for _, part := range in.File {
		if part.Name != name {
			noFault(t, out.Copy(part))
		}
	}
	part, err := out.Create(name)
	noFault(t, err)
	_, err = io.WriteString(part, xml)
	noFault(t, err)
	noFault(t, out.Close())
	return content.String()
}

const firstSheet = "xl/worksheets/sheet1.xml"

// bookOfRows makes a workbook with the header "text" above rows of XML.
func bookOfRows(t testing.TB, rows string) string {
	t.Helper()
	return withRows(t, formattedBook(t, formatted{1, 14}), rows)
}

func withRows(t testing.TB, book, rows string) string {
	t.Helper()
	return withPart(t, book, firstSheet, `<worksheet><sheetData><row><c t="s"><v>0</v></c></row>`+rows+`</sheetData></worksheet>`)
}

var spellings = []struct {
	formatted
	want string
}{
	{formatted{1.25, `0.000" kg"`}, "1.25 kg"},
	{formatted{1.125, `0.0 "kg"`}, "1.1250 kg"},
	{formatted{2.49, 1}, "2.49"},
	{formatted{1234567.5, 4}, "1234567.5"},
	{formatted{4006381333931, 0}, "4006381333931"},
	{formatted{1e-7, 11}, "0.0000001"},
	{formatted{1.75, "# ?/?"}, "1.75"},
	{formatted{-12.5, "#,##0.00;[Red]#,##0.00"}, "-12.5"},
	{formatted{-12.5, 39}, "-12.5"},
	{formatted{0, `0.0" g";-0.0" g";"-"`}, "0 g"},
	{formatted{0.07, 9}, "7%"},
	{formatted{0.01125, "0.0%"}, "1.1250%"},
	{formatted{1299.5, `#,##0.00\ [$€-407]`}, "1299.5 €"},
	{formatted{1299.5, `_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`}, "$1299.5"},
	{formatted{1500, `0.0,"k"`}, "1500"},
	{formatted{1500, `0.0," kg"`}, "1500"},
	{formatted{1234, "00000"}, "01234"},
	{formatted{2025550123, `[<=9999999]###\-####;\(###\)\ ###\-####`}, "(202) 555-0123"},
	{formatted{"5", `@" kg"`}, "5 kg"},
	{formatted{true, 0}, "true"},
	{formatted{43924, "dd/mm/yyyy"}, "2020-04-03"},
	{formatted{17626, 15}, "1948-04-03"},
	{formatted{43924, "mmm-yy"}, "2020-04-03"},
	{formatted{43193, `[$-411]ggge"年"m"月"d"日"`}, "2018-04-03"},
	{formatted{59, 14}, "1900-02-28"},
	{formatted{43924.604166666664, 22}, "2020-04-03T14:30:00"},
	{formatted{0.604166666666667, 20}, "14:30:00"},
	{formatted{1.5208333333333333, 46}, "36:30:00"},
	{formatted{1.5, "h:mm"}, "36:00:00"},
	{formatted{12.5, `\-0.0`}, "12.5"},
}

func spellingsBook(t testing.TB) (book string, want []string) {
	var cells []formatted
	for _, c := range spellings {
		cells, want = append(cells, c.formatted), append(want, c.want)
	}
	return formattedBook(t, cells...), want
}

func TestXLSXCellsAreSpelledExactly(t *testing.T) {
	book, want := spellingsBook(t)
	for name, content := range map[string]string{
		"read": book, "carried": written(t, weights, "a.xlsx", book, Options{Format: "xlsx"}),
	} {
		t.Run(name, func(t *testing.T) {
			_, rows, err := readAll("a.xlsx", strings.NewReader(content), ReadOptions{})
			noFault(t, err)
			same(t, want, textsOf(rows))
		})
	}
}

func TestTypedCellsParseAlikeInEveryLocale(t *testing.T) {
	type sample struct{ grammar, name, content, want string }
	cell := func(value, format any) string { return formattedBook(t, formatted{value, format}) }
	samples := []sample{
		{"number", "a.jsonl", `{"text":1.125}`, "1.125"},
		{"number", "a.parquet", parquetOf(t, struct{ Text float64 }{1.125}), "1.125"},
		{"number", "a.parquet", parquetOf(t, struct {
			Text int64 `parquet:"text,decimal(3:18)"`
		}{1125}), "1.125"},
		{"number", "a.xlsx", cell(-12.5, "#,##0.00;[Red]#,##0.00"), "-12.5"},
		{"weight", "a.xlsx", cell(1.25, `0.000" kg"`), "1.25"},
		{"weight", "a.xlsx", cell(1.125, `0.000" kg"`), "1.125"},
		{"money", "a.xlsx", cell(1.125, `[$€-407]\ 0.00`), "1.125"},
		{"money", "a.xlsx", cell(-12.5, `"£"0.00;\("£"0.00\)`), "-12.5"},
		{"number", "a.xlsx", cell(-12.5, `"£"0.00;\("£"0.00\)`), "-12.5"},
		{"number", "a.xlsx", cell(-12.5, `[$CHF]\ 0.00`), "-12.5"},
		{"date", "a.xlsx", cell(43924, "dd/mm/yyyy"), "2020-04-03"},
		{"date", "a.xlsx", cell(43924.5, "dd/mm/yyyy hh:mm"), "2020-04-03T12:00:00"},
		{"date", "a.xlsx", cell(17626, "d-mmm-yy"), "1948-04-03"},
	}
	for id := 27; id <= 58; id++ {
		if id <= 36 || id >= 50 {
			samples = append(samples, sample{"ja-date", "a.xlsx", cell(43193, id), "2018-04-03"})
		}
	}
	grammars := map[string]*core.Grammar{}
	for _, c := range samples {
		for _, locale := range []string{"", "de", "en-US", "fr"} {
			key := c.grammar + locale
			if grammars[key] == nil {
				source, _ := core.Standard("std/" + c.grammar)
				g, err := core.Compile(t.Context(), source, core.Options{Locale: locale})
				noFault(t, err)
				grammars[key] = g
			}
			var out strings.Builder
			_, err := Run(t.Context(), grammars[key], reader(t, c.name, strings.NewReader(c.content)), &out,
				Options{Format: "csv", Select: []string{"status", "value"}})
			noFault(t, err)
			if !strings.Contains(out.String(), "\nmatch,"+c.want+"\n") {
				t.Errorf("std/%s under %q: want %s in\n%s", c.grammar, locale, c.want, &out)
			}
		}
	}
}

func TestXLSXCellsAsProgramsStoreThem(t *testing.T) {
	for cell, want := range map[string]string{
		`<c><v>1.1000000000000001</v></c>`:                                  "1.1",
		`<c><v>9007199254740993</v></c>`:                                    "9007199254740993",
		`<c t="d" s="1"><v>2020-04-03T00:00:00Z</v></c>`:                    "2020-04-03",
		`<c><f>1+1</f><v>2</v></c>`:                                         "2",
		`<c t="str"><f>B1</f><v>a_x000D_&#10;b</v></c>`:                     "a\nb",
		`<c t="inlineStr"><is><r><t>米</t></r><rPh><t>コメ</t></rPh></is></c>`: "米",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`:                             "<error>",
		`<c><f>B2*2</f><v/></c>`:                                            "<error>",
	} {
		_, rows, err := readAll("a.xlsx", strings.NewReader(bookOfRows(t, "<row>"+cell+"</row>")), ReadOptions{})
		noFault(t, err)
		same(t, []string{want}, textsOf(rows))
	}
	mac := withPart(t, formattedBook(t, formatted{42462, 14}), "xl/workbook.xml",
		`<workbook xmlns:r="r"><workbookPr date1904="1"/><sheets><sheet name="S" r:id="rId1"/></sheets></workbook>`)
	same(t, []string{"text", "2020-04-03"}, tableOf(t, "a.xlsx", mac, ReadOptions{}))
}

func TestXLSXSheets(t *testing.T) {
	months := workbook(t,
		"Notes", [][]any{{"note"}, {"counted twice"}},
		"Jan", [][]any{{"id", "title"}, {1, "Rice 2 kg"}},
		"Feb", [][]any{{"Stock in February"}, {}, {"Title", "shelf", "id"}, {"Tea 1 kg", "B", 2}})
	alike := workbook(t, "Jan", [][]any{{"id", "title"}, {1, "Rice"}}, "Feb", [][]any{{"id", "title"}, {2, "Tea"}}, "Sum", [][]any{{"id", "price"}, {3, 4}})
	both := []string{"id|title|sheet", "1|Rice|Jan", "2|Tea|Feb"}
	titled := workbook(t, "Sheet1", [][]any{{"Stock list"}, {}, {"title"}, {"Rice 2 kg"}, {"Tea 1 kg"}})
	for name, c := range map[string]struct {
		book string
		opts ReadOptions
		want []string
	}{
		"by name":         {months, ReadOptions{Column: "title"}, []string{"id|title|shelf|sheet", "1|Rice 2 kg||Jan", "2|Tea 1 kg|B|Feb"}},
		"one has it":      {months, ReadOptions{Column: "shelf"}, []string{"Title|shelf|id", "Tea 1 kg|B|2"}},
		"one is chosen":   {months, ReadOptions{Column: "title", Sheet: "jan"}, []string{"id|title", "1|Rice 2 kg"}},
		"by number":       {alike, ReadOptions{Column: "2"}, both},
		"in a preview":    {alike, ReadOptions{AnyColumn: true}, both},
		"under its title": {titled, ReadOptions{}, []string{"title", "Rice 2 kg", "Tea 1 kg"}},
		"named, titled":   {titled, ReadOptions{Column: "title"}, []string{"title", "Rice 2 kg", "Tea 1 kg"}},
	} {
		t.Run(name, func(t *testing.T) { same(t, c.want, tableOf(t, "a.xlsx", c.book, c.opts)) })
	}
	wantReadError(t, "a.xlsx", alike, `there is no column "weight"`, ReadOptions{Column: "weight"})
	wantReadError(t, "a.xlsx", alike, "limit of 2 columns", ReadOptions{Column: "id", MaxColumns: 2})
	twice := workbook(t, "Jan", [][]any{{"id", "title"}, {1, "a"}}, "Feb", [][]any{{"title", "title"}, {"b", "c"}})
	wantReadError(t, "a.xlsx", twice, `sheet "Feb": several columns`, ReadOptions{Column: "title"})
}

func TestXLSXFaultsAreErrors(t *testing.T) {
	const texts, header = "xl/sharedStrings.xml", "<sst><si><t>text</t></si>"
	book := workbook(t, "Sheet1", [][]any{{"text"}, slices.Repeat([]any{"a"}, 200)})
	wantReadError(t, "a.xlsx", withPart(t, book, texts, header+"</sst>"), "names the shared text", ReadOptions{})
	wantReadError(t, "a.xlsx", withPart(t, book, texts, header+"<si><t>a"), "damaged in "+texts, ReadOptions{})
	wantReadError(t, "a.xlsx", withPart(t, book, firstSheet, `<worksheet><sheetData><row><c t="s"><v>0</v></c></row>`), "damaged in "+firstSheet, ReadOptions{})
	wantReadError(t, "a.xlsx", bookOfRows(t, `<row><c r="B2"/><c r="A2"/></row>`), "out of place", ReadOptions{})

	long := withPart(t, book, texts, header+"<si><t>"+strings.Repeat("a", 6000)+"</t></si></sst>")
	wantReadError(t, "a.xlsx", long, "over the limit", ReadOptions{MaxBytes: 1 << 20})
	_, rows, err := readAll("a.xlsx", strings.NewReader(long), ReadOptions{MaxRowBytes: 1 << 20})
	noFault(t, err)
	same(t, []string{"<limit>"}, textsOf(rows))

	r, err := NewReader("a.xlsx", strings.NewReader(bookOfRows(t, strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 2000))), ReadOptions{})
	for err == nil {
		_, err = r.Read()
	}
	if !strings.Contains(err.Error(), "inflates") {
		t.Errorf("rows of 16,383 gaps: %v", err)
	}
}

func TestXLSXKeepsCarriedCells(t *testing.T) {
	in := formattedBook(t, formatted{2.49, 1}, formatted{43924, "dd/mm/yyyy"}, formatted{43193, 27}, formatted{"007", 0})
	book, err := excelize.OpenReader(strings.NewReader(written(t, weights, "a.xlsx", in, Options{Format: "xlsx"})))
	noFault(t, err)
	var got []string
	for _, name := range []string{"A2", "A3", "A4", "A5"} {
		value, _ := book.GetCellValue("Sheet1", name, excelize.Options{RawCellValue: true})
		kind, _ := book.GetCellType("Sheet1", name)
		id, _ := book.GetCellStyle("Sheet1", name)
		style, err := book.GetStyle(id)
		noFault(t, err)
		var format any = style.NumFmt
		if style.CustomNumFmt != nil {
			format = *style.CustomNumFmt
		}
		got = append(got, fmt.Sprintln(value, kind == excelize.CellTypeInlineString, format))
	}
	same(t, []string{"2.49 false 1\n", "43924 false dd/mm/yyyy\n", "43193 false 27\n", "007 true 0\n"}, got)

	in = bookOfRows(t, `<row><c t="e"><v>#DIV/0!</v></c></row><row><c><v>0.30000000000000004</v></c></row>`)
	same(t, []string{"<error>", "0.30000000000000004"}, textsOf(reread(t, written(t, weights, "a.xlsx", in, Options{Format: "xlsx"}))))
}

func TestLongNumbersKeepTheirDigits(t *testing.T) {
	numbers := []string{"4111111111111111", "9007199254740993", "0.12345678901234567891", "123456789012345678901234567890"}
	for _, format := range []string{"xlsx", "parquet"} {
		for _, number := range numbers {
			in := `{"n":2.5,"text":"a"}` + "\n" + `{"n":` + number + `,"text":"a"}`
			_, rows, err := readAll("a", strings.NewReader(written(t, weights, "a.jsonl", in, Options{Format: format})), ReadOptions{Column: "n"})
			noFault(t, err)
			same(t, []string{"2.5", number}, textsOf(rows))
		}
	}
}

func TestXLSXRefusesACellThatIsTooLong(t *testing.T) {
	longest := strings.Repeat("é", excelize.TotalCellChars)
	same(t, longest+"|no_match", tableOf(t, "a.xlsx", written(t, weights, "a", longest, Options{Format: "xlsx"}), ReadOptions{})[1])
	for _, text := range []string{longest + "x", strings.Repeat("🌾", 1<<14)} {
		_, err := Run(t.Context(), compile(t, weights), reader(t, "a", strings.NewReader("a\n"+text)), io.Discard, Options{Format: "xlsx"})
		if err == nil || !strings.Contains(err.Error(), `row 2: column "text"`) || !strings.Contains(err.Error(), ".csv") || !strings.Contains(err.Error(), "--select") {
			t.Errorf("got %v, want the row, the column and both remedies", err)
		}
	}
}

func TestUnmatchedTypedCellsAreSpelledTheSameAgain(t *testing.T) {
	book, want := spellingsBook(t)
	for _, format := range []string{"xlsx", "parquet", "jsonl", "csv"} {
		var rest strings.Builder
		written(t, "[S] = never", "a.xlsx", book, Options{Unmatched: &rest, UnmatchedFormat: format})
		_, rows, err := readAll("a."+format, strings.NewReader(rest.String()), ReadOptions{})
		noFault(t, err)
		same(t, want, textsOf(rows))
	}
}

func FuzzXLSX(f *testing.F) {
	fuzzReader(f, "a.xlsx", workbook(f, "S", [][]any{{"text"}, {1.5}}, "T", [][]any{{"id", "text"}, {1, "a"}}))
}

// FuzzXLSXSheet gets past the archive's checksums.
func FuzzXLSXSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="A2" s="1"><f>1</f><v>-1.5</v></c><c t="inlineStr"><is><t>_x0001_</t></is></c></row>`, `[>1]0.0" kg";d/m/y;;@`)
	f.Add(`<row><c s="1"><v>1234</v></c></row><row><c s="1" t="d"><v>2020-04-03</v></c></row>`, `(000) 00\-0%`)
	g, empty := compile(f, weights), bookOfRows(f, "")
	f.Fuzz(func(t *testing.T, rows, format string) {
		styles := `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='` + format + `'/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`
		book := withPart(t, withRows(t, empty, rows), "xl/styles.xml", styles)
		r, err := NewReader("a.xlsx", strings.NewReader(book), ReadOptions{MaxColumns: 20})
		if err == nil {
			_, err = Run(t.Context(), g, r, io.Discard, Options{Format: "xlsx"})
		}
		wantNoPanic(t, err)
	})
}

// wantNoPanic fails for a panic that a Reader has turned into an error.
func wantNoPanic(t *testing.T, err error) {
	t.Helper()
	if err != nil && strings.Contains(err.Error(), "runtime error") {
		t.Error(err)
	}
}

// FuzzXLSXTexts checks that any text comes back from a workbook.
func FuzzXLSXTexts(f *testing.F) {
	for _, seed := range []string{"a\x01\x0B\x7F\uFFFE", "_x0041_x0042_ _x005F_ _x1\x02", " =1+1 <&>\t"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = fmt.Sprintf("a%.4000s", strings.ToValidUTF8(strings.ReplaceAll(text, "\r", ""), ""))
		out := written(t, "[S] = never", "a", parquetOf(t, struct{ Text string }{text}), Options{Format: "xlsx"})
		same(t, []string{text}, textsOf(reread(t, out)))
	})
}

func reread(t *testing.T, content string) []Row {
	t.Helper()
	_, rows, err := readAll("a", strings.NewReader(content), ReadOptions{})
	noFault(t, err)
	return rows
}
