package table

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/espalier-ide/espalier/core/table/internal/parquetfile"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// rowGroupBytes bounds the rows that a Parquet writer holds in memory.
const rowGroupBytes = 32 << 20

// parquetColumn is how a column is written: as the field that all its values came
// from, or else as items of a kind.
type parquetColumn struct {
	leaf  int // its first
	field *parquetfile.Field
	kind  kind
	list  bool
}

func writeParquet(ctx context.Context, s *spoolWriter) (err error) {
	defer func() { // the library panics on a type that it does not expect, and inputs bring their own
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a column of the input cannot be written as Parquet: %v", cause)
		}
	}()
	columns, options := s.parquetSchema()
	// A GenericWriter would accept only the usual names inside lists and maps.
	out := parquet.NewWriter(s.w, append(options, parquet.Compression(&parquet.Snappy))...)
	rows := &parquetRowWriter{out: out, columns: columns, origins: &s.origins}
	if err := s.eachRow(ctx, rows.add); err != nil {
		return err
	}
	if err := rows.writeRun(); err != nil {
		return err
	}
	return out.Close()
}

// parquetRowWriter gives the library a run of rows at a time, since each call costs it as much as a row.
type parquetRowWriter struct {
	out interface {
		parquet.RowWriter
		Flush() error
	}
	columns []parquetColumn
	origins *origins

	run   [64]parquet.Row
	rows  int    // in the run
	cells packed // to which their values point
	held  int    // bytes in the row group
}

func (w *parquetRowWriter) add(cells []packed) error {
	row := w.run[w.rows][:0]
	for i, cell := range cells {
		row = w.columns[i].appendValues(row, w.origins.unpack(copyInto(&w.cells, cell)))
		w.held += len(cell) + 1
	}
	w.run[w.rows] = row
	w.rows++
	if w.rows < len(w.run) && len(w.cells) < chunkBytes && w.held < rowGroupBytes {
		return nil
	}
	if err := w.writeRun(); err != nil || w.held < rowGroupBytes {
		return err
	}
	w.held = 0
	return w.out.Flush()
}

func (w *parquetRowWriter) writeRun() error {
	_, err := w.out.WriteRows(w.run[:w.rows])
	w.rows, w.cells = 0, w.cells[:0]
	return err
}

// parquetSchema keeps the type of a column that came from Parquet. Any other gets
// the narrowest type that holds all its values, and is a list if some cell has several.
func (s *spoolWriter) parquetSchema() (columns []parquetColumn, options []parquet.WriterOption) {
	var schema parquetfile.Group
	leaf := 0
	for i, name := range distinctInAnyCase(s.header) {
		shape := s.shapes[i]
		if field := shape.field; field != nil && !shape.mixed {
			schema.Add(name, field.Node)
			columns = append(columns, parquetColumn{leaf: leaf, field: field})
			leaf += field.Leaves()
			for _, path := range field.Unordered() {
				options = append(options, parquet.SkipPageBounds(append([]string{name}, path...)...))
			}
			continue
		}
		k, node := shape.parquetType()
		if shape.several {
			node = parquet.List(parquet.Optional(node))
		}
		schema.Add(name, parquet.Optional(node))
		columns = append(columns, parquetColumn{leaf: leaf, kind: k, list: shape.several})
		leaf++
	}
	return columns, append(options, parquet.NewSchema("espalier", &schema))
}

// distinctInAnyCase numbers a name that differs from an earlier one only by case,
// since Spark and DuckDB take the two for one.
func distinctInAnyCase(names []string) []string {
	lower := make([]string, len(names))
	for i, name := range names {
		lower[i] = strings.ToLower(name)
	}
	distinct := distinctNames(lower)
	for i, name := range names {
		distinct[i] = name + distinct[i][len(lower[i]):]
	}
	return distinct
}

func (s shape) parquetType() (kind, parquet.Node) {
	switch s.kinds &^ (1 << kindNull) {
	case 1 << kindInteger:
		return kindInteger, parquet.Int(64)
	case 1 << kindFloat, 1<<kindFloat | 1<<kindInteger:
		if !s.long {
			return kindFloat, parquet.Leaf(parquet.DoubleType)
		}
	case 1 << kindBool:
		return kindBool, parquet.Leaf(parquet.BooleanType)
	case 1 << kindDate:
		return kindDate, parquet.Date()
	case 1 << kindTimestamp, 1<<kindTimestamp | 1<<kindDate:
		return kindTimestamp, parquet.TimestampAdjusted(parquet.Microsecond, false)
	case 1 << kindInstant:
		return kindInstant, parquet.Timestamp(parquet.Microsecond)
	case 1 << kindTime:
		return kindTime, parquet.TimeAdjusted(parquet.Microsecond, false)
	}
	return kindText, parquet.String()
}

// appendValues adds a cell's values with their levels. An item is defined to
// level 1 in a plain column; in a list, a null is to level 2 and a value to 3.
func (c *parquetColumn) appendValues(row parquet.Row, cell spooledCell) parquet.Row {
	switch {
	case c.field != nil && len(cell.items) == 0:
		return c.field.AppendValues(row, c.leaf, nil)
	case c.field != nil:
		return c.field.AppendValues(row, c.leaf, cell.stored)
	case len(cell.items) == 0:
		return append(row, parquet.NullValue().Level(0, 0, c.leaf))
	}
	defined := 1
	if c.list {
		defined = 3
	}
	for repeated := 0; len(cell.items) > 0; repeated = 1 {
		k, text, rest := cell.items.nextItem()
		if cell.items = rest; k == kindNull {
			row = append(row, parquet.NullValue().Level(repeated, defined-1, c.leaf))
		} else {
			row = append(row, parquetValue(c.kind, text).Level(repeated, defined, c.leaf))
		}
	}
	return row
}

// parquetValue converts text whose kind vouches for its form.
func parquetValue(as kind, text []byte) parquet.Value {
	switch as {
	case kindInteger:
		n, _ := strconv.ParseInt(string(text), 10, 64)
		return parquet.Int64Value(n)
	case kindFloat:
		f, _ := strconv.ParseFloat(string(text), 64)
		return parquet.DoubleValue(f)
	case kindBool:
		return parquet.BooleanValue(text[0] == 't')
	case kindDate:
		day, _ := parseTime(as, string(text))
		return parquet.Int32Value(int32(day.Unix() / typed.SecondsADay))
	case kindTimestamp, kindInstant, kindTime:
		at, _ := parseTime(as, string(text))
		return parquet.Int64Value(at.UnixMicro())
	}
	return parquet.ByteArrayValue(text)
}
