package table

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// openParquet reads each top-level field as a column: numbers and booleans as
// such, times as ISO 8601 text, and lists, maps and structs as JSON.
func (r *Reader) openParquet(section *io.SectionReader) error {
	file, err := parquet.OpenFile(section, section.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return fmt.Errorf("the Parquet file is damaged or cut off: %w", err)
	}
	var size, stated int64
	for _, group := range file.Metadata().RowGroups {
		stated += group.NumRows
		for _, column := range group.Columns {
			size += column.MetaData.TotalUncompressedSize
		}
	}
	if err := r.checkInflation(section.Size(), size); err != nil {
		return err
	}
	p := &parquetRows{Reader: r, rows: parquet.NewReader(file), schema: file.Schema(), buffer: make([]parquet.Row, 1), stated: stated}
	r.closers = append(r.closers, p.rows.Close)
	for i, field := range p.schema.Fields() {
		r.columns = append(r.columns, field.Name())
		if !field.Leaf() || field.Repeated() {
			p.nested = append(p.nested, i)
		} else if leaf, ok := p.schema.Lookup(field.Name()); ok {
			p.flat = append(p.flat, flatColumn{i, leaf.ColumnIndex, field.Type().LogicalType()})
		}
	}
	p.leaves = make([]parquet.Value, len(p.schema.Columns()))
	r.next = p.read
	return r.chooseText(r.columns)
}

type parquetRows struct {
	*Reader
	rows   *parquet.Reader //nolint:staticcheck // the generic reader needs the schema as a Go type
	schema *parquet.Schema
	flat   []flatColumn
	nested []int
	buffer []parquet.Row
	leaves []parquet.Value
	line   int
	stated int64 // rows
	total  int64
}

type flatColumn struct {
	column, leaf int
	logical      *format.LogicalType
}

func (p *parquetRows) read() (record, error) {
	if err := p.readLeaves(); err != nil {
		return record{}, err
	}
	p.line++
	rec := record{line: p.line, cells: make([]Cell, len(p.columns))}
	for _, flat := range p.flat {
		rec.cells[flat.column] = parquetCell(p.leaves[flat.leaf], flat.logical)
	}
	if err := p.readNested(rec.cells); err != nil {
		return rec, fmt.Errorf("row %d: %w", p.line, err)
	}
	p.checkCells(&rec)
	for _, cell := range rec.cells { // runs and dictionaries inflate beyond the sizes that the file states
		p.total += int64(len(cell.Text)) + 1
	}
	return rec, p.checkSize(p.total)
}

// readLeaves reads a row. The library takes a column that ends early for the end
// of the file, or leaves it out of the rows that follow.
func (p *parquetRows) readLeaves() error {
	n, err := p.rows.ReadRows(p.buffer)
	if err != nil && !errors.Is(err, io.EOF) || n == 0 && int64(p.line) >= p.stated {
		return cmp.Or(err, io.ErrNoProgress)
	}
	columns := 0
	for _, row := range p.buffer[:n] {
		for _, value := range row {
			if p.leaves[value.Column()] = value; value.RepetitionLevel() == 0 {
				columns++
			}
		}
	}
	if n == 0 || columns < len(p.leaves) {
		return fmt.Errorf("the Parquet file is damaged: a column ends after %d of its %d rows", p.line, p.stated)
	}
	return nil
}

func (p *parquetRows) readNested(cells []Cell) error {
	if len(p.nested) == 0 {
		return nil
	}
	fields := map[string]any{}
	if err := p.schema.Reconstruct(&fields, p.buffer[0]); err != nil {
		return err
	}
	for _, column := range p.nested {
		value := withLogicalTypes(fields[p.columns[column]], p.schema.Fields()[column])
		if text, err := json.Marshal(value); err != nil { // it holds a NaN
			cells[column] = Cell{Text: fmt.Sprint(value)}
		} else {
			cells[column], _ = jsonCell(string(text))
		}
	}
	return nil
}

// withLogicalTypes makes the leaves of a nested value read as columns do. It
// follows the schema, which the library has already walked to the same depth.
func withLogicalTypes(value any, node parquet.Node) any {
	switch v := value.(type) {
	case []any:
		for !node.Repeated() && len(node.Fields()) == 1 { // a list is a repeated group around the element
			if node = node.Fields()[0]; node.Repeated() && len(node.Fields()) == 1 {
				node = node.Fields()[0]
				break
			}
		}
		for i := range v {
			v[i] = withLogicalTypes(v[i], node)
		}
	case map[string]any:
		if item := mapValue(node); item != nil {
			for key := range v {
				v[key] = withLogicalTypes(v[key], item)
			}
			break
		}
		for _, field := range node.Fields() {
			if inner, ok := v[field.Name()]; ok {
				v[field.Name()] = withLogicalTypes(inner, field)
			}
		}
	case int32, int64, []byte:
		if node.Leaf() {
			cell := parquetCell(parquet.ValueOf(v), node.Type().LogicalType())
			return json.RawMessage(appendCell(nil, cell))
		}
	}
	return value
}

// mapValue returns the node of a map's values, or nil if node is no map.
func mapValue(node parquet.Node) parquet.Node {
	if logical := node.Type().LogicalType(); logical != nil {
		if _, isMap := logical.Value.(*format.MapType); isMap && len(node.Fields()) == 1 && len(node.Fields()[0].Fields()) == 2 {
			return node.Fields()[0].Fields()[1]
		}
	}
	return nil
}

func parquetCell(v parquet.Value, logical *format.LogicalType) Cell {
	if v.IsNull() {
		return null
	}
	if logical != nil {
		if cell, ok := logicalCell(v, logical); ok {
			return cell
		}
	}
	switch v.Kind() {
	case parquet.Boolean:
		return Cell{strconv.FormatBool(v.Boolean()), true}
	case parquet.Int32, parquet.Int64:
		return Cell{strconv.FormatInt(integerOf(v), 10), true}
	case parquet.Float:
		return floatCell(float64(v.Float()), 32)
	case parquet.Double:
		return floatCell(v.Double(), 64)
	case parquet.Int96: // Spark's timestamp: nanoseconds of the day, and a Julian day
		const julianDayOfEpoch = 2440588
		parts := v.Int96()
		at := time.Unix((int64(parts[2])-julianDayOfEpoch)*secondsADay, int64(parts[1])<<32|int64(parts[0]))
		return Cell{Text: at.UTC().Format(time.RFC3339Nano)}
	}
	if logical == nil && !utf8.Valid(v.ByteArray()) {
		return Cell{Text: base64.StdEncoding.EncodeToString(v.ByteArray())}
	}
	return Cell{Text: string(v.ByteArray())}
}

const secondsADay = 24 * 60 * 60

func logicalCell(v parquet.Value, logical *format.LogicalType) (Cell, bool) {
	switch t := logical.Value.(type) {
	case *format.DateType:
		return Cell{Text: time.Unix(integerOf(v)*secondsADay, 0).UTC().Format(time.DateOnly)}, true
	case *format.TimeType:
		return Cell{Text: instant(integerOf(v), t.Unit).Format("15:04:05.999999999")}, true
	case *format.TimestampType:
		layout := "2006-01-02T15:04:05.999999999"
		if t.IsAdjustedToUTC {
			layout += "Z"
		}
		return Cell{Text: instant(integerOf(v), t.Unit).Format(layout)}, true
	case *format.DecimalType:
		return decimalCell(v, min(max(int(t.Scale), 0), 76)), true
	case *format.IntType:
		if v.Kind() == parquet.Int32 {
			return Cell{strconv.FormatUint(uint64(v.Uint32()), 10), true}, !t.IsSigned
		}
		return Cell{strconv.FormatUint(v.Uint64(), 10), true}, !t.IsSigned
	case *format.Float16Type:
		return floatCell(halfFloat(binary.LittleEndian.Uint16(v.ByteArray())), 32), true
	case *format.UUIDType:
		id, err := uuid.FromBytes(v.ByteArray())
		return Cell{Text: id.String()}, err == nil
	}
	return null, false
}

// halfFloat reads IEEE 754 binary16, which the library leaves as bytes.
func halfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

func integerOf(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func instant(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(n).UTC()
	}
	return time.Unix(0, n).UTC()
}

// floatCell keeps a point in a whole number, so that it stays a float.
func floatCell(f float64, bits int) Cell {
	switch {
	case math.IsNaN(f) || math.IsInf(f, 0):
		return null
	case f == math.Trunc(f) && math.Abs(f) < 1e15:
		return Cell{strconv.FormatFloat(f, 'f', 1, bits), true}
	case math.Abs(f) >= 1e-6 && math.Abs(f) < 1e15:
		return Cell{strconv.FormatFloat(f, 'f', -1, bits), true}
	}
	return Cell{strconv.FormatFloat(f, 'e', -1, bits), true}
}

func decimalCell(v parquet.Value, scale int) Cell {
	n := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		n.SetInt64(integerOf(v))
	} else if twos := v.ByteArray(); n.SetBytes(twos).BitLen() == 8*len(twos) && len(twos) > 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(twos))))
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return Cell{new(big.Rat).SetFrac(n, unit).FloatString(scale), true}
}
