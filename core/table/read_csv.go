package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/records"
	"github.com/espalier-ide/espalier/core/table/internal/formula"
)

// codeFence stands around what was pasted from Markdown.
const codeFence = "```"

// csvRows reads CSV and its kin.
type csvRows struct {
	*Reader
	scanner     *records.Scanner
	headerLine  int
	headerCells int  // or the usual number of cells, if there is no header
	fenced      bool // the table is a Markdown code block
	cells       []Cell
}

func (r *Reader) openDelimited(w *records.Window) error {
	delimiter, err := parseDelimiter(r.opts.Delimiter)
	if err != nil {
		return err
	}
	c := &csvRows{Reader: r, fenced: startsLike(w, codeFence)}
	if c.fenced {
		_, _, _ = w.ReadLine() // the window keeps an error for the next read
	}
	search := records.Search{Delimiter: delimiter, TSV: r.format == "tsv", HeaderRow: r.opts.HeaderRow,
		Names: r.wantedNames(), Live: r.live, MaxColumns: r.opts.MaxColumns}
	found := records.Detect(w, search)
	if r.settle(found.Header) != found.Header {
		search.HeaderRow = -1
		found = records.Detect(w, search)
	}
	if found.Guessed && r.opts.Column == "" {
		search.Delimiter = records.OneColumn
		found = records.Detect(w, search)
	}
	if found.Rival != 0 && !found.Header.Named && !r.opts.AnyColumn {
		return optionErrorf("delimiter", "%q and %q may each separate the cells; add --delimiter", found.Delimiter, found.Rival)
	}
	c.headerCells = found.Width
	if head := found.Header.Index; head >= 0 {
		c.headerLine, c.headerCells = found.Sample[head].Line, len(found.Sample[head].Cells)
	}
	c.scanner, r.opts.Delimiter = records.NewScanner(w, found.Dialect), nameDelimiter(found.Delimiter)
	g, err := r.gridUnder(found.Sample, found.Header, c.read)
	if err != nil {
		return err
	}
	if len(found.Sample) > 0 {
		g.widen(min(maxWidth(found.Sample[found.Header.Index+1:]), found.Width))
	}
	c.scanner.Width = max(found.Width, len(g.columns))
	r.fixed = len(g.columns) == c.scanner.Width && c.scanner.Width > 0 // it is 0 if the first rows could not be read
	if err := r.useGrid(g); err != nil {
		return err
	}
	if found.Guessed && slices.Equal(r.texts, []int{0}) { // a later column would show that there are several
		return optionErrorf("delimiter", "%q may separate cells or be part of the text; add --delimiter %[1]q, or else --delimiter none", found.Delimiter)
	}
	return nil
}

// startsLike waits for a further byte only while the prefix still fits.
func startsLike(w *records.Window, prefix string) bool {
	for i := range len(prefix) {
		if !w.Has(i) || w.Text()[i] != prefix[i] {
			return false
		}
	}
	return true
}

func parseDelimiter(name string) (byte, error) {
	switch {
	case name == "":
		return 0, nil
	case name == `\t` || strings.EqualFold(name, "tab"):
		return '\t', nil
	case strings.EqualFold(name, "none"):
		return records.OneColumn, nil
	case len(name) == 1 && name[0] < utf8.RuneSelf && !strings.ContainsAny(name, "\x00\"\r\n"):
		return name[0], nil
	}
	return 0, optionErrorf("delimiter", `the delimiter must be one ASCII character, "tab" or "none", not %q`, name)
}

func nameDelimiter(delimiter byte) string {
	switch delimiter {
	case '\t':
		return "tab"
	case records.OneColumn:
		return "none"
	}
	return string(rune(delimiter))
}

func (c *csvRows) read(rec *record) error {
	row, err := c.scanner.Read()
	*rec = record{}
	rec.line, rec.kept = row.Line, row.Quoted && c.headerCells == 1 && row.Line > c.headerLine
	if err != nil || c.fenced && len(row.Cells) == 1 && row.Cells[0] == codeFence {
		return err
	}
	cells := c.cells[:0]
	for _, text := range row.Cells {
		if text != "" && text[0] == '\'' && !c.opts.RawCSV {
			text = formula.Unguard(text)
		}
		cells = append(cells, Cell{Text: text})
	}
	c.cells, rec.cells = cells, cells
	switch row.Fault {
	case records.TooLong:
		c.tooLong(rec)
	case records.TooWide:
		c.tooWide(rec)
	case records.BadBytes:
		c.damaged(rec)
	case records.BadQuote:
		lost := ""
		if row.Last > row.Line {
			lost = fmt.Sprintf(", so lines %d to %d cannot be read", row.Line, row.Last)
		}
		rec.fail(fmt.Sprintf("a double quote on line %d is not properly closed%s; double any quote inside a quoted cell", row.Line, lost))
		rec.replaceBadBytes()
	default:
		if len(row.Cells) > c.headerCells && row.Line > c.headerLine && c.splitWrongly(row) {
			rec.fail(fmt.Sprintf("line %d has %d cells, where %d are expected; put a cell that holds %q in double quotes",
				row.Line, len(row.Cells), c.headerCells, c.scanner.Delimiter))
		}
	}
	return nil
}

// splitWrongly reports whether a row that has more cells than the header holds a
// delimiter that was meant as text. Surplus cells that are blank, or that all rows
// have, are accepted unless a text to parse seems to go on past its delimiter, or
// to have been pushed aside by an earlier cell that does.
func (c *csvRows) splitWrongly(row *records.Record) bool {
	width := row.Width()
	if width > c.scanner.Width && c.scanner.Width > 0 {
		return true
	}
	for _, text := range c.texts {
		for at := range min(text+1, width-1) {
			next := row.Cells[at+1]
			if records.IsPunctuation(row.Cells[at], c.scanner.Delimiter, next) && (at == text || next[0] == ' ') {
				return true
			}
		}
	}
	return false
}
