package table

import (
	"context"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
)

// rowGroupBytes bounds the rows that a Parquet writer holds in memory.
const rowGroupBytes = 32 << 20

// writeParquet gives each column the narrowest type that holds all its values.
// A column in which some cell has several items is a list.
func writeParquet(ctx context.Context, s *spoolWriter) error {
	schema := orderedGroup{Group: parquet.Group{}}
	kinds := make([]kind, len(s.header))
	for i, name := range s.header {
		var node parquet.Node
		if kinds[i], node = s.shapes[i].parquetType(); s.shapes[i].several {
			node = parquet.List(parquet.Optional(node))
		}
		schema.add(name, parquet.Optional(node))
	}
	out := parquet.NewGenericWriter[any](s.w, parquet.NewSchema("espalier", schema), parquet.Compression(&parquet.Snappy))
	row, held := make([]parquet.Row, 1), 0
	err := s.eachRow(ctx, func(cells []packed) error {
		row[0] = row[0][:0]
		for i, cell := range cells {
			row[0] = appendParquetCell(row[0], i, cell, kinds[i], s.shapes[i].several)
			held += len(cell) + 1
		}
		if _, err := out.WriteRows(row); err != nil || held < rowGroupBytes {
			return err
		}
		held = 0
		return out.Flush()
	})
	if err != nil {
		return err
	}
	return out.Close()
}

func (s shape) parquetType() (kind, parquet.Node) {
	switch s.kinds &^ (1 << kindNull) {
	case 1 << kindInteger:
		return kindInteger, parquet.Int(64)
	case 1 << kindFloat, 1<<kindFloat | 1<<kindInteger:
		return kindFloat, parquet.Leaf(parquet.DoubleType)
	case 1 << kindBool:
		return kindBool, parquet.Leaf(parquet.BooleanType)
	case 1 << kindDate:
		return kindDate, parquet.Date()
	}
	return kindText, parquet.String()
}

// appendParquetCell adds a cell's values with their levels. A value is defined
// to level 1 in a plain column; in a list, a null is to level 2 and a value to 3.
func appendParquetCell(row parquet.Row, column int, cell packed, as kind, list bool) parquet.Row {
	if len(cell) == 0 {
		return append(row, parquet.NullValue().Level(0, 0, column))
	}
	defined := 1
	if list {
		defined = 3
	}
	for repeated := 0; len(cell) > 0; repeated = 1 {
		k, text, rest := cell.nextItem()
		if cell = rest; k == kindNull {
			row = append(row, parquet.NullValue().Level(repeated, defined-1, column))
		} else {
			row = append(row, parquetValue(as, text).Level(repeated, defined, column))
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
		day, _ := time.Parse(time.DateOnly, string(text))
		return parquet.Int32Value(int32(day.Unix() / secondsADay))
	}
	return parquet.ByteArrayValue(text)
}

// orderedGroup keeps its fields in order, where a parquet.Group sorts them.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g *orderedGroup) add(name string, node parquet.Node) {
	g.Group[name] = node
	g.fields = append(g.fields, parquet.Group{name: node}.Fields()...)
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }
