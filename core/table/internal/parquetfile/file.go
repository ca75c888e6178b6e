// Package parquetfile reads the rows of a Parquet file as exact text, together
// with their values as stored, from which a column can be written again unchanged.
//
// parquet-go supplies the metadata and the decoders of values, and does all the
// writing. Its page reader is not used: it allocates whatever a header claims, loops
// until memory runs out on a damaged LZ4 block, and lacks the older LZ4 codec. Nor
// is its assembly of nested values, which drops the logical types of their leaves.
package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// Limits bounds what a File takes.
type Limits struct {
	RowBytes int

	// Check is asked before memory is taken, with the size that the file's content
	// then has at least. Its error ends the reading, and is returned wrapped.
	Check func(size int64) error
}

// File reads rows from first to last.
type File struct {
	Fields []*Field

	content *io.SectionReader
	limits  Limits
	groups  []format.RowGroup // those still to start
	left    int64             // rows in this group
	read    int64
	stated  int64
	chunks  []chunk // by leaf

	inflated int64 // the sizes of all pages so far
	held     int64 // the values that the chunks' present pages decode to, in bytes

	row   assembler
	cells []Cell
}

// Cell is the value of a field in a row.
type Cell struct {
	Class  typed.Class
	Text   string
	Stored string // for [Field.AppendValues]; empty for plain text
}

// ErrRowTooLong is for a row over Limits.RowBytes. Reading can go on after it.
var ErrRowTooLong = errors.New("the row is too long")

// Open reads a file's metadata.
func Open(content *io.SectionReader, limits Limits) (*File, error) {
	file, err := openChecked(content)
	if err != nil {
		return nil, fmt.Errorf("the Parquet file is damaged or cut off: %w", err)
	}
	f := &File{content: content, limits: limits, groups: file.Metadata().RowGroups}
	if err := f.readSchema(file); err != nil {
		return nil, err
	}
	var size int64
	for _, group := range f.groups {
		f.stated += group.NumRows
		for i := range group.Columns {
			size += group.Columns[i].MetaData.TotalUncompressedSize
		}
	}
	f.row.values = make([][]parquet.Value, len(f.chunks))
	return f, limits.Check(size)
}

// openChecked lets the library at the footer only once its lengths are known to fit.
func openChecked(content *io.SectionReader) (*parquet.File, error) {
	var tail [8]byte
	if _, err := content.ReadAt(tail[:], max(content.Size()-8, 0)); err != nil || string(tail[4:]) != "PAR1" {
		return nil, errors.New("its end is missing")
	}
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if size > content.Size()-8 {
		return nil, fmt.Errorf("its footer claims %d bytes", size)
	}
	footer := make([]byte, size)
	if _, err := content.ReadAt(footer, content.Size()-8-size); err != nil {
		return nil, err
	}
	if err := decodeThrift(bytes.NewReader(footer), size, new(format.FileMetaData)); err != nil {
		return nil, err
	}
	return parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}

// decodeThrift reads a structure that has at most the given size.
func decodeThrift(in io.Reader, size int64, into any) error {
	err := thrift.NewDecoder(boundedThrift{new(thrift.CompactProtocol).NewReader(in), size}).Decode(into)
	return unexpected(err)
}

// unexpected keeps callers from taking an early end for the end of the rows.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// boundedThrift refuses a length that cannot be true, before it is allocated.
type boundedThrift struct {
	thriftReader
	size int64
}

type thriftReader = thrift.Reader

func (b boundedThrift) check(length int, err error) error {
	if err == nil && int64(length) > b.size {
		return fmt.Errorf("a length of %d is claimed within %d bytes", length, b.size)
	}
	return err
}

func (b boundedThrift) ReadList() (thrift.List, error) {
	list, err := b.thriftReader.ReadList()
	return list, b.check(int(list.Size), err)
}

func (b boundedThrift) ReadBytes() ([]byte, error) {
	length, err := b.ReadLength()
	if err := b.check(length, err); err != nil {
		return nil, err
	}
	data := make([]byte, length)
	_, err = io.ReadFull(b.Reader(), data)
	return data, err
}

func (b boundedThrift) ReadString() (string, error) {
	data, err := b.ReadBytes()
	return string(data), err
}

// Next returns a cell for each field, or io.EOF. The next call reuses the slice.
func (f *File) Next() ([]Cell, error) {
	for f.left <= 0 {
		if len(f.groups) == 0 || len(f.chunks) == 0 {
			return nil, io.EOF
		}
		for i := range f.chunks {
			f.chunks[i].start(&f.groups[0].Columns[i].MetaData)
		}
		f.left, f.groups, f.held = f.groups[0].NumRows, f.groups[1:], 0
	}
	room := f.limits.RowBytes
	for i := range f.chunks {
		var err error
		if f.row.values[i], err = f.chunks[i].readRow(f.row.values[i][:0], &room); err != nil {
			return nil, fmt.Errorf("the Parquet file cannot be read after %d of its %d rows: column %q: %w", f.read, f.stated, f.chunks[i].leaf.path, err)
		}
	}
	f.left--
	f.read++
	if room < 0 {
		return nil, ErrRowTooLong
	}
	f.cells = f.cells[:0]
	for _, field := range f.Fields {
		cell, ok := f.row.cell(field)
		if !ok {
			return nil, fmt.Errorf("the Parquet file is damaged: in row %d, the parts of column %q do not fit together", f.read, field.Name)
		}
		f.cells = append(f.cells, cell)
	}
	return f.cells, nil
}
