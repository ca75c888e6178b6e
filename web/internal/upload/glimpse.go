package upload

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// What the load dialog shows of a file.
const (
	glimpseRows    = 8
	glimpseColumns = 200
	glimpseCell    = 120

	// searchedRows are searched for one that shows whether the encoding is right.
	searchedRows = 5000
)

// Glimpse reads the file's first rows, and the first with a fault or outside ASCII.
func (f *File) Glimpse(r store.Reading) (protocol.Glimpse, error) {
	var g protocol.Glimpse
	r.Column, r.MoreColumns, r.NowColumn = "", nil, ""
	reader, err := f.Reader(r, func(warning string) { g.Warnings = append(g.Warnings, warning) })
	if err != nil {
		return g, err
	}
	defer reader.Close()
	g.Reading, g.Sheets, g.JSONPaths, g.Text = settled(r, reader), reader.Sheets(), reader.JSONPaths(), reader.TextColumn()
	nested := reader.NestedColumns()
	g.Rows, err = tellingRows(reader)
	if err != nil {
		return g, err
	}
	g.Columns = reader.Columns()
	if len(nested) > 0 {
		f.addNested(&g, nested)
	}
	g.Columns = g.Columns[:min(len(g.Columns), glimpseColumns)]
	if g.Text < 0 || g.Text >= len(g.Columns) {
		g.Text = likeliestColumn(len(g.Columns), g.Rows)
	}
	return g, nil
}

// addNested reads the glimpse's rows again, with keys inside their cells as columns.
// If that fails, the glimpse stays as it is.
func (f *File) addNested(g *protocol.Glimpse, keys []string) {
	r := g.Reading
	r.Column, r.MoreColumns = keys[0], keys[1:]
	reader, err := f.Reader(r, nil)
	if err != nil {
		return
	}
	defer reader.Close()
	rows := slices.Clone(g.Rows)
	for i := 0; i < len(rows); {
		row, err := reader.Read()
		if err != nil {
			return
		} else if row.Number == rows[i].Number {
			rows[i].Cells = shownCells(row)
			i++
		}
	}
	if len(g.Columns) == 1 { // it was taken for the text, but holds objects
		for i := range rows {
			rows[i].Fault = ""
		}
	}
	g.Rows, g.Columns, g.Text = rows, reader.Columns(), slices.Index(reader.Columns(), "text")
}

func shownCells(row table.Row) []string {
	cells := []string{}
	for _, cell := range row.Cells[:min(len(row.Cells), glimpseColumns)] {
		text, _ := cell.Spelled() // a cell that has no spelling shows as it is stored
		cells = append(cells, core.Shorten(cmp.Or(text, cell.Text), glimpseCell))
	}
	return cells
}

func tellingRows(reader *table.Reader) (rows []protocol.GlimpseRow, err error) {
	beyondASCII := func(cell table.Cell) bool {
		return strings.ContainsFunc(cell.Text, func(c rune) bool { return c > unicode.MaxASCII })
	}
	var hasFault, hasAccent bool
	last := searchedRows
	if format := reader.Format(); format == "xlsx" || format == "parquet" {
		last = glimpseRows
	}
	for range last {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		fault, accent := row.Status != "", slices.ContainsFunc(row.Cells, beyondASCII)
		if len(rows) >= glimpseRows && (hasFault || !fault) && (hasAccent || !accent) {
			continue
		}
		hasFault, hasAccent = hasFault || fault, hasAccent || accent
		rows = append(rows, protocol.GlimpseRow{Number: row.Number, Cells: shownCells(row), Fault: row.Message})
	}
	return rows, nil
}

// notProse matches addresses, paths, hashes and JSON, which have many letters but are seldom the text.
var notProse = regexp.MustCompile(`(?i)^\s*([a-z][a-z+.-]*://|www\.|data:|[{[]\s*["{[]|\S*\pL[/\\@]\S*\pL\S*\s*$|[0-9a-f-]{16,}\s*$)`)

// likeliestColumn returns the column with the most prose, or else the first with the fewest addresses.
func likeliestColumn(columns int, rows []protocol.GlimpseRow) int {
	scores := make([]int, max(columns, 1))
	for _, row := range rows {
		for i, cell := range row.Cells[:min(len(row.Cells), columns)] {
			if notProse.MatchString(cell) {
				scores[i]--
				continue
			}
			for _, c := range cell {
				if unicode.IsLetter(c) || c == ' ' {
					scores[i]++
				}
			}
		}
	}
	return slices.Index(scores, slices.Max(scores))
}
