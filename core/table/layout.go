package table

import (
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// layout gives the columns and lines of a table. Unless columns are selected, they
// are all of the input's and then the results, so a column that the source adds
// late goes in before the results.
type layout struct {
	*job
	results    []column
	selected   []string
	perMatch   bool
	firstMatch bool // without perMatch, a line has only its row's first match
	bom        bool
	skipped    []string // input columns that are not carried

	// These make the unmatched rows suit the options with which their input was read.
	margin    int  // empty rows above the header
	delimiter byte // 0 for the format's own

	// check refuses a packed line that the format cannot hold. It may be nil.
	check func(line packed, columns []column) error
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
	names, inputColumn, columns := indexNames(namesOf(known)), l.inputFinder(input), make([]column, len(l.selected))
	for i, name := range l.selected {
		if at, err := names.find("select", "column", name); err == nil {
			columns[i] = known[at]
		} else {
			columns[i] = carried(name, inputColumn(name))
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

// inputFinder returns a function that finds a column among the source's first ones, or
// else among those that it has added since. That returns -1 for none.
func (j *job) inputFinder(input []string) func(name string) int {
	first, all := indexNames(j.columns), indexNames(input)
	return func(name string) int {
		if at, err := first.find("", "", name); err == nil {
			return at
		}
		if alike := all.alike(name); len(alike) > 0 {
			return alike[0]
		}
		return -1
	}
}

// subjectColumn returns the column of Options.Subject, or -1.
func (j *job) subjectColumn(input []string) int {
	if j.Subject == "" {
		return -1
	}
	return j.inputFinder(input)(j.Subject)
}

// maxSelected leaves room for the widest input and its results.
const maxSelected = 2 * DefaultMaxColumns

// checkNames checks the options that name columns. A name that no column has is
// an error only once the input's columns are final, and never for an empty input.
func (j *job) checkNames(input []string, final bool) error {
	if len(j.Select) > 0 && len(j.Keep) > 0 {
		return optionErrorf("select", "give either the columns to keep or the columns to select")
	}
	if slices.Contains(j.Select, "") {
		return optionErrorf("select", "the name of a selected column is empty")
	}
	all := indexNames(input)
	check := func(option string, columns []string, names ...string) error {
		if len(names) > maxSelected {
			return optionErrorf(option, "%d columns are named, and the limit is %d", len(names), maxSelected)
		}
		known := indexNames(columns)
		for _, name := range names {
			_, err := known.find(option, "column", name)
			ambiguous := len(known.alike(name)) > 0
			missing := final && len(input) > 0 && len(all.alike(name)) == 0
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
			if err := l.check(p[len(dst):], columns); err != nil {
				return dst, fmt.Errorf("%s: %w", ln.row.place(), err)
			}
		}
		return p, nil
	})
}
