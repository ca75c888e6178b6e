package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// openXLSX reads a sheet's cells as the spreadsheet shows them, which is also
// how it would save them as CSV.
func (r *Reader) openXLSX(file *io.SectionReader) error {
	size, err := r.checkArchive(file)
	if err != nil {
		return err
	}
	book, err := excelize.OpenReader(file, excelize.Options{
		UnzipSizeLimit:   max(size, excelize.StreamChunkSize),
		ShortDatePattern: "yyyy-mm-dd", // for the date format that follows the computer's locale
	})
	if err != nil {
		return fmt.Errorf("this is not an XLSX workbook: %w", err)
	}
	r.closers = append(r.closers, book.Close)
	keepDigits(book)
	if r.sheets = book.GetSheetList(); len(r.sheets) == 0 {
		return errors.New("this archive is not an XLSX workbook; unpack it first")
	}
	candidates, err := r.candidateSheets(book)
	if err != nil {
		return err
	}
	var best *sheet
	for _, name := range candidates {
		s, err := r.openSheet(book, name)
		if errors.As(err, new(excelize.ErrSheetNotExist)) { // a chart
			continue
		} else if err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
		if best == nil || len(best.sample) == 0 || s.header.named {
			best = s
		}
		if s.header.named {
			break
		}
	}
	if best == nil {
		return optionErrorf("sheet", "there are no cells in %s", quoteAll(candidates))
	}
	if len(candidates) > 1 {
		r.warnf("reading sheet %q of %s", best.name, quoteAll(r.sheets))
	}
	return r.openGrid(best.sample, best.header.row, replay(slices.Clone(best.sample), best.next))
}

// keepDigits takes the format General off a workbook's styles. In a cell that has
// any style, even just a font, excelize would round a bar code to 4.006381334E+12.
func keepDigits(book *excelize.File) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return
	}
	general := map[int]bool{0: true}
	if custom := book.Styles.NumFmts; custom != nil {
		for _, format := range custom.NumFmt {
			general[format.NumFmtID] = strings.EqualFold(format.FormatCode, "general")
		}
	}
	for i, style := range book.Styles.CellXfs.Xf {
		if style.NumFmtID == nil || general[*style.NumFmtID] {
			book.Styles.CellXfs.Xf[i].NumFmtID = new(-1) // no format has it
		}
	}
}

// candidateSheets returns the chosen sheet, or else the visible ones.
func (r *Reader) candidateSheets(book *excelize.File) ([]string, error) {
	if r.opts.Sheet != "" {
		i, err := findName("sheet", "sheet", r.sheets, r.opts.Sheet)
		if err != nil {
			return nil, err
		}
		return r.sheets[i : i+1], nil
	}
	return slices.DeleteFunc(slices.Clone(r.sheets), func(name string) bool {
		visible, _ := book.GetSheetVisible(name)
		return !visible
	}), nil
}

// sheet is a sheet whose first rows have been read.
type sheet struct {
	name   string
	sample []record
	header header
	next   func() (record, error)
}

func (r *Reader) openSheet(book *excelize.File, name string) (*sheet, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, rows.Close)
	line := 0
	s := &sheet{name: name, next: func() (record, error) {
		if !rows.Next() {
			return record{}, cmp.Or(rows.Error(), io.EOF)
		}
		line++
		texts, err := rows.Columns()
		rec := record{line: line, cells: make([]Cell, len(texts))}
		for i, text := range texts {
			if strings.Contains(text, "\r") {
				text = toLF.Replace(text)
			}
			rec.cells[i].Text = text
		}
		r.checkCells(&rec)
		return rec, err
	}}
	s.sample, err = readSample(s.next)
	s.header = r.findHeader(s.sample)
	return s, err
}

// checkCells applies the limits to a record that a library has read whole.
func (r *Reader) checkCells(rec *record) {
	if len(rec.cells) > r.opts.MaxColumns {
		rec.cells = rec.cells[:r.opts.MaxColumns]
		r.tooWide(rec)
	}
	size := 0
	for i, cell := range rec.cells {
		if size += len(cell.Text); size > r.opts.MaxRowBytes {
			rec.cells = slices.Clone(rec.cells[:i])
			r.tooLong(rec)
			return
		}
		if !utf8.ValidString(cell.Text) {
			r.damaged(rec)
		}
	}
}
