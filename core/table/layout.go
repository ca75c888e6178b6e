package table

import (
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// maxRepeatedBytes is the longest cell that Options.PerMatch repeats on each of
// a row's lines. Without a bound, the output would grow with the square of the row.
const maxRepeatedBytes = 4096

// layout gives the columns and lines of a table. Unless columns are selected, they
// are all of the input's and then the results, so a column that the source adds
// late goes in before the results.
type layout struct {
	*job
	results  []column
	selected []string
	perMatch bool
	bom      bool
	skipped  []string // input columns that are not carried

	// These make the unmatched rows suit the options with which their input was read.
	margin    int  // empty rows above the header
	delimiter byte // 0 for the format's own

	// check refuses a packed line that the format cannot hold. It may be nil.
	check func(line packed) error
}

func newLayout(j *job) *layout {
	return &layout{job: j, results: j.resultColumns(), selected: j.Select, perMatch: j.PerMatch, bom: j.BOM}
}

// OutputColumns returns the names that Options.Select can take: the columns that
// a table has without it, and the others.
func OutputColumns(g *core.Grammar, rows Source, opts Options) (usual, others []string) {
	opts.Format = "csv"
	for _, c := range newLayout(newJob(g, rows, opts)).selectable() {
		if c.optional {
			others = append(others, c.name)
		} else {
			usual = append(usual, c.name)
		}
	}
	return usual, others
}

// table returns the columns to write, given those that the source has so far.
func (l *layout) table(input []string) []column {
	if len(l.selected) == 0 {
		return l.usual(input)
	}
	known := l.selectable()
	columns := make([]column, len(l.selected))
	for i, name := range l.selected {
		if at, err := findName("select", "column", namesOf(known), name); err == nil {
			columns[i] = known[at]
		} else {
			columns[i] = carried(name, l.inputColumn(name, input))
		}
		columns[i].note = columns[i].lines
	}
	return distinctColumns(columns)
}

func (l *layout) usual(input []string) (columns []column) {
	for i, name := range input {
		if !slices.Contains(l.skipped, name) {
			columns = append(columns, carried(name, i))
		}
	}
	for _, c := range l.results {
		if !c.optional {
			columns = append(columns, c)
		}
	}
	return distinctColumns(columns)
}

// selectable leaves out the input's late columns, so that no name changes its
// meaning midway.
func (l *layout) selectable() []column {
	columns := l.usual(l.columns)
	for _, c := range l.results {
		if c.optional {
			columns = append(columns, c)
		}
	}
	return distinctColumns(columns)
}

func carried(name string, input int) column {
	return column{name: name, input: input, predicate: "column/" + escapeIRI(name, keptInName)}
}

func namesOf(columns []column) []string {
	names := make([]string, len(columns))
	for i := range columns {
		names[i] = columns[i].name
	}
	return names
}

func distinctColumns(columns []column) []column {
	for i, name := range distinctNames(namesOf(columns)) {
		columns[i].name = name
	}
	return columns
}

// inputColumn finds a column among the source's first ones, or else among those
// that it has added since. It returns -1 for none.
func (j *job) inputColumn(name string, input []string) int {
	if at, err := findName("", "", j.columns, name); err == nil {
		return at
	}
	return indexFolded(input, name)
}

func indexFolded(names []string, wanted string) int {
	wanted = records.FoldName(wanted)
	return slices.IndexFunc(names, func(name string) bool { return records.FoldName(name) == wanted })
}

// checkNames checks the options that name columns. A name that no column has is
// an error only once the input's columns are final, and never for an empty input.
func (j *job) checkNames(input []string, final bool) error {
	if len(j.Select) > 0 && len(j.Keep) > 0 {
		return optionErrorf("select", "give either the columns to keep or the columns to select")
	}
	if slices.Contains(j.Select, "") {
		return optionErrorf("select", "the name of a selected column is empty")
	}
	check := func(option string, known []string, names ...string) error {
		for _, name := range names {
			_, err := findName(option, "column", known, name)
			ambiguous := indexFolded(known, name) >= 0
			missing := final && len(input) > 0 && indexFolded(input, name) < 0
			if name != "" && err != nil && (ambiguous || missing) {
				return err
			}
		}
		return nil
	}
	if err := check("select", namesOf(newLayout(j).selectable()), j.Select...); err != nil {
		return err
	}
	if err := check("keep", j.columns, j.Keep...); err != nil {
		return err
	}
	return check("subject", j.columns, j.Subject)
}

// line is one line of a table: a row, or one of its matches.
type line struct {
	row   *Row
	found []outcome
	match int  // the one that the line is for, or allMatches
	text  int  // that the match is in
	again bool // the row has an earlier line
	items []core.Value
}

const allMatches = -1

// byLine makes an encoder from a function that appends a line.
func (l *layout) byLine(appendLine func(dst []byte, ln *line) ([]byte, error)) encoder {
	var ln line
	return func(out *output, row *Row, found []outcome) (err error) {
		ln.row, ln.found, ln.match, ln.again = row, found, allMatches, false
		for text := 0; l.perMatch && text < len(found); text++ {
			for i := range found[text].Matches {
				ln.text, ln.match = text, i
				if out.buf, err = appendLine(out.buf, &ln); err != nil {
					return err
				}
				if err := out.spill(); err != nil {
					return err
				}
				ln.again = true
			}
		}
		if !ln.again {
			out.buf, err = appendLine(out.buf, &ln)
		}
		return err
	}
}

// cell returns the line's cell in a column that carries input.
func (ln *line) cell(c *column) Cell {
	cell := ln.row.cell(c.input)
	if ln.again && len(cell.Text) > maxRepeatedBytes {
		return null
	}
	return cell
}

// values returns the items of the line's cell in a column of results, or none if
// they would all be null. They are valid until the next call.
func (ln *line) values(c *column) []core.Value {
	found, items := &ln.found[c.text], ln.items[:0]
	switch {
	case c.ofRow != nil:
		if value := c.ofRow(ln.row, found); !ln.again || len(value.Text()) <= maxRepeatedBytes {
			items = append(items, value)
		}
	case ln.match == allMatches:
		for match := range found.Matches {
			items = c.ofMatch(items, found, match)
		}
	case ln.text == c.text:
		items = c.ofMatch(items, found, ln.match)
	}
	ln.items = items
	for _, item := range items {
		if item != none {
			return items
		}
	}
	return nil
}

// packer returns the encoder of the formats that are written from packed lines.
func (l *layout) packer(input []string, packCell func(packed, Cell) packed) encoder {
	columns := l.table(input)
	return l.byLine(func(dst []byte, ln *line) ([]byte, error) {
		p := packed(dst)
		for i := range columns {
			c := &columns[i]
			if c.carries() {
				p = packCell(p, ln.cell(c))
				continue
			}
			for _, value := range ln.values(c) {
				p = p.value(l.grammar, value)
			}
			p = p.endCell()
		}
		p = p.endRow()
		if l.check != nil {
			if err := l.check(p[len(dst):]); err != nil {
				return dst, fmt.Errorf("%s: %w", ln.row.place(), err)
			}
		}
		return p, nil
	})
}
