package table

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/records"
	"github.com/espalier-ide/espalier/core/table/internal/xlsx"
)

// sheetColumn tells the rows of several sheets apart.
const sheetColumn = "sheet"

// bookRows reads the sheets of a workbook as one table.
type bookRows struct {
	*Reader
	book     *xlsx.Book
	fileSize int64
	cells    cellSlab
	types    typeSlab

	// What has been read so far. Cells that share a text, and the gaps between
	// cells, take no room in the file.
	bytes, width int64

	left   []*sheet         // the chosen sheets that have rows to come
	byName map[string][]int // the table's columns, by their folded names
	nameAt int              // the column of the sheet's name, or -1
}

// sheet is a sheet whose header has been sought.
type sheet struct {
	xlsx.Sheet
	*grid
	text   int   // its column to parse, or -1
	places []int // of its columns in the table
}

// openXLSX reads the chosen sheet, or else every visible one that has the column.
func (r *Reader) openXLSX(file *io.SectionReader) error {
	book, err := r.openBook(file)
	if err != nil {
		return err
	}
	b := &bookRows{Reader: r, book: book, fileSize: file.Size(), byName: map[string][]int{}}
	filled, err := b.surveySheets()
	if err != nil {
		return err
	}
	if len(filled) == 0 {
		r.openEmpty()
		return nil
	}
	b.left = b.chooseSheets(filled)
	if len(filled) == 1 {
		return r.useGrid(filled[0].grid)
	}
	if !slices.ContainsFunc(filled, func(s *sheet) bool { return s.headerRow != filled[0].headerRow }) {
		r.opts.HeaderRow = filled[0].headerRow
	}
	return b.join()
}

func (r *Reader) openBook(file *io.SectionReader) (*xlsx.Book, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}
	var size int64
	for _, part := range archive.File { // archive/zip holds each part to the size that it claims
		size += int64(min(part.UncompressedSize64, math.MaxInt64>>16))
		if err := r.checkInflation(file.Size(), size); err != nil {
			return nil, err
		}
	}
	return xlsx.Open(archive)
}

// surveySheets returns the sheets in question that are not empty. Only the first
// stays open, so that memory does not grow with their number.
func (b *bookRows) surveySheets() (filled []*sheet, err error) {
	for _, s := range b.book.Sheets {
		b.sheets = append(b.sheets, s.Name)
	}
	candidates := slices.DeleteFunc(slices.Clone(b.book.Sheets), func(s xlsx.Sheet) bool { return s.Hidden })
	if b.opts.Sheet != "" {
		i, err := findName("sheet", "sheet", b.sheets, b.opts.Sheet)
		if err != nil {
			return nil, err
		}
		candidates = b.book.Sheets[i : i+1]
	} else if len(candidates) == 0 {
		return nil, optionErrorf("sheet", "no visible sheet has cells; the hidden ones are %s", quoteAll(b.sheets))
	}
	for _, candidate := range candidates {
		s := &sheet{Sheet: candidate}
		if s.grid, err = b.openSheet(candidate); err != nil {
			return nil, err
		}
		if len(filled) > 0 {
			s.next = nil
		}
		if !s.empty {
			filled = append(filled, s)
		}
	}
	return filled, nil
}

func (b *bookRows) openSheet(s xlsx.Sheet) (*grid, error) {
	rows, err := b.book.Rows(s)
	if err != nil {
		return nil, err
	}
	g, err := b.newGrid(func(rec *record) error { return b.readRow(rows, rec) })
	if err != nil {
		return nil, fmt.Errorf("sheet %q: %w", s.Name, err)
	}
	return g, nil
}

func (b *bookRows) readRow(rows *xlsx.Rows, rec *record) error {
	line, cells, err := rows.Next()
	*rec = record{line: line}
	if err != nil || len(cells) == 0 {
		return err
	}
	rec.cells = b.nulls(cells[len(cells)-1].Column + 1)
	for _, cell := range cells {
		rec.cells[cell.Column] = b.types.cell(cell.Text, CellType{class: cell.Class, origin: origin{format: cell.Format}})
	}
	b.bytes += b.limit(rec)
	return cmp.Or(b.checkInflation(b.fileSize, b.width), b.checkSize(b.bytes))
}

func (b *bookRows) nulls(n int) []Cell {
	b.width += int64(n)
	cells := b.cells.take(n)
	for i := range cells {
		cells[i] = null
	}
	return cells
}

// chooseSheets returns the sheets that have the column by name. If it is not
// given by name, they are the first and those that have the same name in its place.
func (b *bookRows) chooseSheets(filled []*sheet) (chosen []*sheet) {
	for _, s := range filled {
		s.text, _ = findName("", "", s.columns, b.wantedNames()[0]) // chooseText reports a column that none has
		if s.text < 0 && b.opts.Column == "" && isOneColumn(s.columns) {
			s.text = 0
		}
	}
	byName := slices.ContainsFunc(filled, func(s *sheet) bool { return s.named })
	first := filled[max(0, slices.IndexFunc(filled, func(s *sheet) bool { return s.text >= 0 && b.opts.Column != "" }))]
	var others []string
	for _, s := range filled {
		if byName && s.named || !byName && (s == first || s.continues(first)) {
			chosen = append(chosen, s)
		} else {
			others = append(others, s.Name)
		}
	}
	if len(others) > 0 {
		b.warnf("sheets without the column are not read: %s", quoteAll(others))
	}
	return chosen
}

// continues reports whether a sheet has another's column to parse in the same
// place or, while no column is chosen, the same header.
func (s *sheet) continues(first *sheet) bool {
	alike := func(a, b string) bool { return records.FoldName(a) == records.FoldName(b) }
	if first.text < 0 {
		return slices.EqualFunc(s.written, first.written, alike)
	}
	return s.text == first.text && alike(s.columns[s.text], first.columns[first.text])
}

// join gives the table the columns of all the chosen sheets.
func (b *bookRows) join() error {
	for _, s := range b.left {
		b.columns = s.columns
		if _, err := b.findColumn(s.written, b.wantedNames()[0]); s.doubt != nil || s.named && err != nil {
			return fmt.Errorf("sheet %q: %w", s.Name, cmp.Or(s.doubt, err))
		}
		if s.titled {
			b.warnf("in sheet %q the header is on line %d; the titles above it are skipped", s.Name, s.headerRow)
		}
	}
	b.columns = nil
	for _, s := range b.left {
		b.place(s)
		if len(b.columns) > b.opts.MaxColumns {
			return optionErrorf("max-columns", "together the sheets are over the limit of %d columns", b.opts.MaxColumns)
		}
	}
	if err := b.chooseText(b.columns); err != nil {
		return err
	}
	b.nameAt = -1
	if len(b.left) > 1 {
		b.nameAt = len(b.columns)
		b.columns = distinctNames(append(b.Columns(), sheetColumn))
	}
	b.next = b.read
	return nil
}

// place finds or adds the table's column for each of a sheet's that has none yet.
func (b *bookRows) place(s *sheet) {
	if len(s.places) == len(s.columns) {
		return
	}
	taken := map[int]bool{}
	for _, at := range s.places {
		taken[at] = true
	}
	for i := len(s.places); i < len(s.columns); i++ {
		folded := records.FoldName(s.columns[i])
		free := slices.DeleteFunc(slices.Clone(b.byName[folded]), func(at int) bool { return taken[at] })
		if len(free) == 0 {
			free = append(free, len(b.columns))
			b.byName[folded] = append(b.byName[folded], len(b.columns))
			b.columns = append(b.columns, s.columns[i])
		}
		at := free[max(0, slices.IndexFunc(free, func(at int) bool { return b.columns[at] == s.columns[i] }))]
		s.places, taken[at] = append(s.places, at), true
	}
	b.columns = distinctNames(b.columns)
}

// read returns the next record of the chosen sheets, under the table's columns.
func (b *bookRows) read(rec *record) (err error) {
	for ; len(b.left) > 0; b.left = b.left[1:] {
		s := b.left[0]
		if s.next == nil {
			if s.grid, err = b.openSheet(s.Sheet); err != nil {
				return err
			}
		}
		if err := s.next(rec); errors.Is(err, io.EOF) {
			s.grid = nil
			continue
		} else if err != nil {
			return err
		}
		if len(rec.cells) > len(s.columns) { // of a row over a limit
			rec.cells = rec.cells[:len(s.columns)]
		}
		b.place(s)
		cells := b.nulls(len(b.columns))
		for i, cell := range rec.cells {
			cells[s.places[i]] = cell
		}
		if b.nameAt >= 0 {
			cells[b.nameAt] = Cell{Text: s.Name}
		}
		rec.cells = cells
		return nil
	}
	return io.EOF
}
