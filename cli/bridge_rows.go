package cli

import (
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf8"
	"unsafe"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// textColumn is a column of strings as Arrow lays it out, with no nulls.
type textColumn struct {
	offsets []byte // of 8 bytes each: where each text starts, and where the last one ends
	data    string
}

func (c textColumn) len() int { return max(0, len(c.offsets)/8-1) }

func (c textColumn) offset(i int) uint64 { return binary.NativeEndian.Uint64(c.offsets[8*i:]) }

func (c textColumn) at(i int) string { return c.data[c.offset(i):c.offset(i+1)] }

func (c textColumn) isSound() bool {
	for i := range c.len() {
		if end := c.offset(i + 1); c.offset(i) > end || end > uint64(len(c.data)) {
			return false
		}
	}
	return true
}

// columnRows is a table.Source of a caller's column.
type columnRows struct {
	texts, nows textColumn // nows is empty unless each row has a reference time
	numbers     []byte     // 1 for each text that is a number as in JSON; may be empty
	next        int
	allUTF8     bool
}

// newColumnRows takes the offsets and data of the texts, the numbers, and the offsets and data of the reference times.
func newColumnRows(parts [][]byte) (*columnRows, error) {
	if len(parts) != 5 {
		return nil, errors.New("a column has five parts")
	}
	data := unsafe.String(unsafe.SliceData(parts[1]), len(parts[1])) // nothing changes a request
	r := &columnRows{texts: textColumn{parts[0], data}, numbers: parts[2], nows: textColumn{parts[3], string(parts[4])}}
	fits := func(n int) bool { return n == 0 || n == r.texts.len() }
	if !r.texts.isSound() || !r.nows.isSound() || !fits(len(r.numbers)) || !fits(r.nows.len()) {
		return nil, errors.New("the parts of the column do not fit together")
	}
	r.allUTF8 = utf8.ValidString(r.texts.data)
	return r, nil
}

func (*columnRows) Columns() []string  { return nil }
func (*columnRows) FixedColumns() bool { return true }

func (r *columnRows) Read() (row table.Row, err error) {
	err = r.readInto(&row)
	return row, err
}

func (r *columnRows) readInto(row *table.Row) (err error) {
	i := r.next
	if i == r.texts.len() {
		return io.EOF
	}
	r.next++
	row.Number, row.Text, row.Now, row.Status, row.Message = r.next, r.texts.at(i), core.Now{}, "", ""
	if len(r.numbers) > 0 && r.numbers[i] != 0 {
		row.Text, err = table.Cell{Text: row.Text, JSON: true}.Spelled()
	} else if !r.allUTF8 && !utf8.ValidString(row.Text) {
		err = errors.New("the text is not valid Unicode")
	}
	if err == nil && r.nows.len() > 0 {
		row.Now, err = core.ParseNow(r.nows.at(i))
	}
	if err != nil {
		row.Status, row.Message = core.StatusError, err.Error()
	}
	return nil
}
