package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/table/internal/parquetfile"
)

// openParquet reads each top-level field as a column: numbers and booleans as
// such, times as ISO 8601 text, and lists, maps and structs as JSON.
func (r *Reader) openParquet(content *io.SectionReader) error {
	file, err := parquetfile.Open(content, parquetfile.Limits{
		RowBytes: r.opts.MaxRowBytes,
		Check:    func(size int64) error { return r.checkInflation(content.Size(), size) },
	})
	if err != nil {
		return err
	}
	if len(file.Fields) == 0 {
		r.openEmpty()
		return nil
	}
	written := make([]string, len(file.Fields))
	for i, field := range file.Fields {
		written[i] = field.Name
	}
	r.columns = distinctNames(written)
	r.next = (&parquetRows{Reader: r, file: file}).read
	return r.chooseText(written)
}

type parquetRows struct {
	*Reader
	file  *parquetfile.File
	line  int
	total int64 // bytes in the cells so far; runs and dictionaries inflate beyond the sizes of the pages
	cells []Cell
	types typeSlab
}

func (p *parquetRows) read(rec *record) error {
	cells, err := p.file.Next()
	p.line++
	*rec = record{line: p.line}
	if errors.Is(err, parquetfile.ErrRowTooLong) {
		p.tooLong(rec)
		p.total += int64(p.opts.MaxRowBytes)
	} else if err != nil {
		return err
	}
	p.cells = slices.Grow(p.cells[:0], len(cells))[:len(cells)]
	clear(p.cells)
	rec.cells = p.cells
	for i, cell := range cells {
		rec.cells[i] = p.cellOf(cell, p.file.Fields[i])
		if !utf8.ValidString(cell.Text) {
			rec.fail(fmt.Sprintf("column %q holds a string that is not UTF-8", p.columns[i]))
			rec.replaceBadBytes()
		}
	}
	p.total += p.limit(rec)
	return p.checkSize(p.total)
}

func (p *parquetRows) cellOf(cell parquetfile.Cell, field *parquetfile.Field) Cell {
	if cell.Stored == "" {
		return Cell{Text: cell.Text, JSON: cell.Class.IsJSON()}
	}
	return p.types.cell(cell.Text, CellType{cell.Class, origin{field: field}, cell.Stored})
}
