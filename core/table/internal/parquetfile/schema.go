package parquetfile

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// Field is a top-level field of a file, which is a column of the table.
type Field struct {
	Name string

	// Node is the field's type for a writer. It allows null, even if the field does not.
	Node parquet.Node

	// Signature is equal for fields whose stored values mean the same.
	Signature string

	root   *node
	leaves []*node
}

// node is a part of a schema. Its leaves are those from first up to end.
type node struct {
	name, path             string
	repeated               bool
	definition, repetition int // the levels at which it is present, and repeats
	first, end             int
	children               []*node
	physical               parquet.Type // nil for a group
	logical                any          // such as *format.DateType; may be nil
}

func (f *File) readSchema(file *parquet.File) error {
	s := schemaReader{elements: file.Metadata().Schema[1:]}
	for _, column := range file.Root().Columns() {
		root, writable := s.read(column, &node{})
		if !root.repeated {
			writable = parquet.Optional(writable)
		}
		f.Fields = append(f.Fields, &Field{column.Name(), writable, writable.String(), root, s.leaves[root.first:root.end]})
	}
	for _, leaf := range s.leaves {
		if decimal, ok := leaf.logical.(*format.DecimalType); ok && (decimal.Scale < 0 || decimal.Scale > typed.MaxExponent) {
			return fmt.Errorf("the Parquet file is damaged: column %q claims %d decimals", leaf.path, decimal.Scale)
		}
		f.chunks = append(f.chunks, chunk{file: f, leaf: leaf})
	}
	return nil
}

// schemaReader walks the library's columns beside the elements that they came
// from. The library has bounded their depth.
type schemaReader struct {
	elements []format.SchemaElement
	leaves   []*node
}

func (s *schemaReader) read(column *parquet.Column, parent *node) (*node, parquet.Node) {
	element := &s.elements[0]
	s.elements = s.elements[1:]
	n := &node{
		name: column.Name(), path: strings.Join(column.Path(), "."), repeated: column.Repeated(),
		definition: column.MaxDefinitionLevel(), repetition: column.MaxRepetitionLevel(), first: len(s.leaves),
	}
	if n.logical = element.LogicalType.Value; n.logical == nil && column.Type().LogicalType() != nil {
		n.logical = column.Type().LogicalType().Value // from the older kind of annotation
	}
	var writable parquet.Node
	if column.Leaf() {
		n.physical = physicalType(element)
		s.leaves = append(s.leaves, n)
		writable = parquet.Leaf(n.writableType(column.Type(), element))
	} else {
		group := &Group{kind: column.Type()}
		for _, inner := range column.Columns() {
			child, writableChild := s.read(inner, n)
			n.children = append(n.children, child)
			group.Add(child.name, writableChild)
		}
		writable = group
	}
	n.end = len(s.leaves)
	switch {
	case n.repeated:
		writable = parquet.Repeated(writable)
	case n.definition > parent.definition:
		writable = parquet.Optional(writable)
	}
	return n, writable
}

func physicalType(element *format.SchemaElement) parquet.Type {
	if element.Type.V == format.FixedLenByteArray {
		return parquet.FixedLenByteArrayType(int(element.TypeLength.V))
	}
	return [...]parquet.Type{
		format.Boolean: parquet.BooleanType, format.Int32: parquet.Int32Type, format.Int64: parquet.Int64Type,
		format.Int96: parquet.Int96Type, format.Float: parquet.FloatType, format.Double: parquet.DoubleType,
		format.ByteArray: parquet.ByteArrayType,
	}[element.Type.V]
}

// writableType stands in for the types that the library cannot write.
func (n *node) writableType(own parquet.Type, element *format.SchemaElement) parquet.Type {
	switch n.logical.(type) {
	case *format.Float16Type, *format.NullType:
		return annotated{n.physical, element.LogicalType}
	}
	// Given a logical type that contradicts the values, it would take an integer for a pointer.
	if kind := n.physical.Kind(); own.Kind() != kind || kind == parquet.FixedLenByteArray && own.Length() != n.physical.Length() {
		return n.physical
	}
	return own
}

type annotated struct {
	parquet.Type
	logical format.LogicalType
}

func (a annotated) LogicalType() *format.LogicalType { return &a.logical }

// Group is a [parquet.Group] that keeps its fields in order. Its zero value is empty.
type Group struct {
	parquet.Group
	fields []parquet.Field
	kind   parquet.Type // of a list or a map
}

// Add adds a field at the end.
func (g *Group) Add(name string, node parquet.Node) {
	if g.Group == nil {
		g.Group = parquet.Group{}
	}
	g.Group[name] = node
	g.fields = append(g.fields, parquet.Group{name: node}.Fields()...)
}

// Fields returns the fields as they were added.
func (g *Group) Fields() []parquet.Field { return g.fields }

// Type tells a list and a map from a plain group.
func (g *Group) Type() parquet.Type {
	if g.kind != nil {
		return g.kind
	}
	return g.Group.Type()
}

// Leaves counts the columns of values that the field is stored in.
func (f *Field) Leaves() int { return len(f.leaves) }

// Unordered returns the paths, below the field, of the leaves whose least and
// greatest values the library would get wrong.
func (f *Field) Unordered() (paths [][]string) {
	var visit func(n *node, path []string)
	visit = func(n *node, path []string) {
		if _, ok := n.logical.(*format.Float16Type); ok {
			paths = append(paths, path)
		}
		for _, child := range n.children {
			visit(child, slices.Concat(path, []string{child.name}))
		}
	}
	visit(f.root, nil)
	return paths
}

// isPlainText reports whether the field's text says all about its values.
func (f *Field) isPlainText() bool {
	_, isString := f.root.logical.(*format.StringType)
	return isString && !f.root.repeated
}

// appendStored adds a value of one of the field's leaves to a cell's Stored:
//
//	repetition level, definition level under Field.Node, length + 1 or 0 for null, bytes
//
// Each leaf starts with the only value of its own whose repetition level is 0.
func (f *Field) appendStored(dst []byte, v parquet.Value) []byte {
	definition := v.DefinitionLevel()
	if f.root.definition == 0 {
		definition++
	}
	dst = append(dst, byte(v.RepetitionLevel()), byte(definition))
	if v.IsNull() {
		return append(dst, 0)
	}
	var room [16]byte
	data := v.AppendBytes(room[:0])
	return append(binary.AppendUvarint(dst, uint64(len(data)+1)), data...)
}

// AppendValues adds a cell's stored values to a row in which the field's leaves
// start at the given column. With none stored, the cell is null.
func (f *Field) AppendValues(row parquet.Row, column int, stored []byte) parquet.Row {
	if len(stored) == 0 {
		for leaf := range f.leaves {
			row = append(row, parquet.NullValue().Level(0, 0, column+leaf))
		}
	}
	for leaf := -1; len(stored) > 0; {
		repetition, definition := int(stored[0]), int(stored[1])
		if repetition == 0 {
			leaf++
		}
		size, n := binary.Uvarint(stored[2:])
		stored = stored[2+n:]
		value := parquet.NullValue()
		if size > 0 {
			value, stored = f.leaves[leaf].physical.Kind().Value(stored[:size-1]), stored[size-1:]
		}
		row = append(row, value.Level(repetition, definition, column+leaf))
	}
	return row
}
