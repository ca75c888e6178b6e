package parquetfile

// A nested value is stored as the values of its leaves, each with two levels: how
// far down its path is defined, and which list on its path it goes on. All the
// leaves below a node agree on that node, so its first leaf decides, and each
// value is taken once.

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// assembler turns the values of a row into cells.
type assembler struct {
	values  [][]parquet.Value // by leaf
	left    [][]parquet.Value // of those, what is still to be taken
	out     []byte
	damaged bool
}

// cell returns false if the levels contradict each other.
func (a *assembler) cell(f *Field) (cell Cell, ok bool) {
	root := f.root
	if root.first == root.end {
		return cell, true
	}
	if !f.isPlainText() {
		a.out = a.out[:0]
		for _, leaf := range a.values[root.first:root.end] {
			for _, v := range leaf {
				a.out = f.appendStored(a.out, v)
			}
		}
		cell.Stored = string(a.out)
	}
	if first := a.values[root.first][0]; !root.repeated && first.DefinitionLevel() < root.definition {
		return cell, true
	} else if !root.repeated && root.physical != nil {
		cell.Class, cell.Text = root.textOf(first)
		return cell, true
	}
	if a.left == nil {
		a.left = make([][]parquet.Value, len(a.values))
	}
	left := a.left[root.first:root.end]
	copy(left, a.values[root.first:root.end])
	a.out = a.out[:0]
	a.field(root)
	cell.Class, cell.Text = typed.JSON, string(a.out)
	return cell, !a.damaged && !slices.ContainsFunc(left, func(values []parquet.Value) bool { return len(values) > 0 })
}

func (a *assembler) take(leaf int) (v parquet.Value) {
	if len(a.left[leaf]) == 0 {
		a.damaged = true
		return v
	}
	v, a.left[leaf] = a.left[leaf][0], a.left[leaf][1:]
	return v
}

// absent takes the values that stand in for a node that is null or an empty list.
func (a *assembler) absent(n *node) bool {
	if n.first < n.end && len(a.left[n.first]) > 0 && a.left[n.first][0].DefinitionLevel() >= n.definition {
		return false
	}
	for leaf := n.first; leaf < n.end; leaf++ {
		a.take(leaf)
	}
	return true
}

func (a *assembler) field(n *node) {
	switch {
	case n.repeated:
		a.repeat(n, "[]", a.value)
	case a.absent(n):
		a.out = append(a.out, "null"...)
	default:
		a.value(n)
	}
}

// repeat writes each item of a repeated node, between brackets.
func (a *assembler) repeat(n *node, brackets string, item func(*node)) {
	a.out = append(a.out, brackets[0])
	for more := !a.absent(n); more; {
		item(n)
		rest := a.left[n.first]
		if more = !a.damaged && len(rest) > 0 && rest[0].RepetitionLevel() >= n.repetition; more {
			a.out = append(a.out, ',')
		}
	}
	a.out = append(a.out, brackets[1])
}

// value writes a node that is present.
func (a *assembler) value(n *node) {
	_, isList := n.logical.(*format.ListType)
	_, isMap := n.logical.(*format.MapType)
	wraps := len(n.children) == 1 && n.children[0].repeated
	switch {
	case n.physical != nil:
		if class, text := n.textOf(a.take(n.first)); class == typed.Null {
			a.out = append(a.out, "null"...)
		} else if class.IsJSON() {
			a.out = append(a.out, text...)
		} else {
			a.quote(text)
		}
	case isMap && wraps && len(n.children[0].children) == 2:
		a.repeat(n.children[0], "{}", a.entry)
	case isList && wraps && holdsElement(n, n.children[0]):
		a.repeat(n.children[0], "[]", func(holder *node) { a.field(holder.children[0]) })
	case (isList || isMap) && wraps:
		a.field(n.children[0])
	default:
		a.object(n)
	}
}

// holdsElement tells a list's repeated group from one that is the element
// itself, as in files from before 2015.
func holdsElement(list, group *node) bool {
	return len(group.children) == 1 && !group.children[0].repeated && group.name != "array" && group.name != list.name+"_tuple"
}

func (a *assembler) entry(pair *node) {
	start := len(a.out)
	a.field(pair.children[0])
	if a.out[start] != '"' {
		key := string(a.out[start:])
		a.out = a.out[:start]
		a.quote(key)
	}
	a.out = append(a.out, ':')
	a.field(pair.children[1])
}

func (a *assembler) object(n *node) {
	a.out = append(a.out, '{')
	for i, child := range n.children {
		if i > 0 {
			a.out = append(a.out, ',')
		}
		a.quote(child.name)
		a.out = append(a.out, ':')
		a.field(child)
	}
	a.out = append(a.out, '}')
}

// quote writes a string that is not UTF-8 as the bytes that it is.
func (a *assembler) quote(text string) {
	quoted, err := jsontext.AppendQuote(a.out, text)
	if err != nil {
		quoted = append(append(append(a.out, '"'), bytesText([]byte(text))...), '"')
	}
	a.out = quoted
}
