package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// soughtKey is a column to parse that the file's columns lack: a key inside one of
// them, or a key of JSON rows that may turn up later.
type soughtKey struct {
	column  int
	from    int      // the column that holds it
	path    []string // the keys to it from there
	missing error    // what to say at the end, until some row has had it
}

// The limits of a nested key. Each level takes another pass over a row's value.
const (
	maxKeyBytes = 1024
	maxKeyDots  = 32
)

func isOverlongKey(key string) bool {
	return len(key) > maxKeyBytes || strings.Count(key, ".") > maxKeyDots
}

// seekKey adds a column for a key such as "p.title". It returns missing if no row
// can have the key.
func (r *Reader) seekKey(wanted string, missing error) (int, error) {
	if isOverlongKey(wanted) {
		return -1, optionErrorf("column", "%w; a nested key may have %d bytes and %d dots", missing, maxKeyBytes, maxKeyDots)
	}
	key := soughtKey{column: len(r.columns), from: len(r.columns), missing: missing}
	for i, name := range r.columns {
		if path := pathInside(name, wanted); len(path) > 0 {
			key.from, key.path = i, path
		}
	}
	_, err := strconv.Atoi(wanted)
	mayTurnUp := r.format == "jsonl" && !r.fixed && err != nil && !reaches(r.columns, wanted)
	if key.path == nil && !mayTurnUp || r.format != "jsonl" && r.format != "parquet" {
		return -1, missing
	}
	if key.path != nil {
		key.missing = optionErrorf("column", "no row has %q; the first rows have %s", wanted, quoteAll(r.NestedColumns()))
		err := r.lookAhead(func(rec record) bool {
			_, found := key.find(rec.cells)
			return found
		})
		if errors.Is(err, io.EOF) {
			return -1, key.missing
		}
		key.column = len(r.columns) // looking ahead may have added some
	}
	r.columns, r.sought = append(r.Columns(), wanted), append(r.sought, key)
	return key.column, nil
}

// pathInside returns the keys by which wanted goes on after a column's name, or nil.
func pathInside(column, wanted string) []string {
	if isOverlongKey(wanted) {
		return nil
	}
	column = records.FoldName(column)
	for at, c := range wanted {
		if c == '.' && records.FoldName(wanted[:at]) == column {
			return strings.Split(wanted[at+1:], ".")
		}
	}
	return nil
}

// reaches reports whether wanted is one of the columns, or inside one.
func reaches(columns []string, wanted string) bool {
	folded := records.FoldName(wanted)
	return slices.ContainsFunc(columns, func(name string) bool {
		return records.FoldName(name) == folded || pathInside(name, wanted) != nil
	})
}

func (k *soughtKey) find(cells []Cell) (cell Cell, found bool) {
	cell = cellAt(cells, k.from)
	found = !cell.isNull()
	for _, wanted := range k.path {
		parent, exact := cell, false
		cell, found = null, false
		if !parent.JSON {
			break
		}
		eachMember(parent.Text, func(key, value string) {
			if key == wanted || !exact && strings.EqualFold(key, wanted) {
				cell, found, exact = cellOfJSON(value), true, key == wanted
			}
		})
	}
	return cell, found
}

// fill puts the key's value in its column.
func (k *soughtKey) fill(row *Row) {
	if cell, found := k.find(row.Cells); found {
		row.Cells, k.missing = setCell(row.Cells, k.column, cell), nil
	}
}

// NestedColumns names the keys inside the next rows' objects, such as "p.title".
func (r *Reader) NestedColumns() []string {
	const rows, most = 20, 200
	var names []string
	var list func(path string, cell Cell, depth int)
	list = func(path string, cell Cell, depth int) {
		if isObject(cell) && depth < maxPathDepth {
			eachMember(cell.Text, func(key, value string) { list(path+"."+key, cellOfJSON(value), depth+1) })
		} else if depth > 0 && len(names) < most && !slices.Contains(names, path) {
			names = append(names, path)
		}
	}
	seen := 0
	_ = r.lookAhead(func(rec record) bool { // Read returns the error in its turn
		for i, cell := range rec.cells[:min(len(rec.cells), len(r.columns))] {
			list(r.columns[i], cell, 0)
		}
		seen++
		return r.live || seen == rows
	})
	return names
}

func isObject(cell Cell) bool { return cell.JSON && strings.HasPrefix(cell.Text, "{") }

// textOf returns the text to parse for a cell. A list has a line for each item,
// since its JSON would be misread: [1,250] holds no 1,250.
func textOf(cell Cell) (text string, err error) {
	if !cell.JSON || cell.Text == "" || cell.Text[0] != '[' && cell.Text[0] != '{' {
		return cell.Spelled()
	}
	var lines []string
	eachMember(cell.Text, func(key, value string) {
		item := cellOfJSON(value)
		line, bad := item.Spelled()
		if isObject(cell) || value[0] == '{' || value[0] == '[' {
			bad = fmt.Errorf("the cell holds objects or lists, not a text; choose a key inside it, by adding %.60q to --column", "."+key)
		}
		lines = append(lines, line)
		if err == nil {
			err = bad
		}
	})
	if err != nil {
		return cell.Text, err
	}
	return strings.Join(lines, "\n"), nil
}
