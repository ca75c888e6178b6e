package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// grid is a CSV file or a sheet whose header has been sought.
type grid struct {
	columns   []string // distinct; reading may add unnamed ones
	written   []string // the names as the header has them
	headerRow int      // as in ReadOptions
	named     bool     // the header has the wanted column by name
	empty     bool     // there is not even a header
	titled    bool     // rows above the header were found to be titles
	doubt     error    // why the header cannot be trusted; a grid that is read must return it
	next      nextRecord
}

// newGrid finds the header among a sheet's first records. It does not change the Reader.
func (r *Reader) newGrid(next nextRecord) (*grid, error) {
	ahead, err := readSample(func(rec *record) error {
		for {
			if err := next(rec); err != nil || rec.line >= r.opts.HeaderRow {
				return err
			}
		}
	})
	if err != nil {
		return nil, err
	}
	sample := make([]records.Record, len(ahead))
	for i, rec := range ahead {
		sample[i] = records.Record{Line: rec.line, Last: rec.line, Cells: rec.texts()}
	}
	head := records.Header{Index: -1}
	if r.opts.HeaderRow == 0 {
		head = records.FindHeader(sample, r.wantedNames())
	} else if r.opts.HeaderRow > 0 {
		head = records.FindHeader(sample[:min(len(sample), 1)], r.wantedNames())
		head.Doubtful = false
	} else if len(sample) > 0 && sample[0].IsOwnHeader() {
		head.Index = 0
	}
	g, err := r.gridUnder(sample, r.settle(head), replay(ahead, next))
	if err == nil && len(sample) > 0 {
		g.widen(maxWidth(sample[max(head.Index, 0):]))
	}
	return g, err
}

// settle makes a preview take a doubtful header as data.
func (r *Reader) settle(head records.Header) records.Header {
	if head.Doubtful && r.opts.AnyColumn && r.opts.Column == "" {
		return records.Header{Index: -1}
	}
	return head
}

// gridUnder reads up to the header, which was found in the sample. next starts at
// the sample's first row.
func (r *Reader) gridUnder(sample []records.Record, head records.Header, next nextRecord) (*grid, error) {
	g := &grid{headerRow: -1, named: head.Named, titled: head.Index > 0}
	g.next = func(rec *record) error {
		err := nextFilled(next, rec)
		if err == nil && len(rec.cells) > len(g.columns) && rec.status == "" {
			g.widen(rec.width())
			rec.cells = rec.cells[:len(g.columns)]
		}
		return err
	}
	if head.Index < 0 && len(sample) > 0 {
		return g, nil
	}
	var first record
	err := nextFilled(next, &first) // a sample is also empty if no row can be read
	for err == nil && len(sample) > 0 && first.line < sample[head.Index].Line {
		err = nextFilled(next, &first)
	}
	switch {
	case r.opts.HeaderRow > 1 && errors.Is(err, io.EOF) || r.opts.HeaderRow > 0 && err == nil && first.line != r.opts.HeaderRow:
		g.doubt = optionErrorf("header-row", "line %d is empty, so it cannot be the header", r.opts.HeaderRow)
		g.next = noRecords
		return g, nil
	case errors.Is(err, io.EOF):
		g.empty, g.next = true, noRecords
		return g, nil
	case err != nil:
		return nil, err
	case r.opts.HeaderRow < 0 && head.Index < 0:
		next = replay([]record{first.held()}, next)
		return g, nil
	case first.status != "":
		return nil, first.refusal("the header cannot be read: ")
	}
	g.headerRow, g.written = first.line, first.texts()[:first.width()]
	for i, name := range g.written {
		g.written[i] = strings.Join(strings.Fields(name), " ")
	}
	g.columns = distinctNames(g.written)
	g.doubt = r.doubtAbout(g, head)
	return g, nil
}

// doubtAbout returns the refusal for a header that may be the wrong row, or nil.
func (r *Reader) doubtAbout(g *grid, head records.Header) error {
	_, missing := findName("column", "column", g.columns, cmp.Or(r.opts.Column, "1"))
	switch {
	case r.opts.Column != "" && missing != nil && head.Stray > 0:
		return optionErrorf("column", "%w; if line %d is the header, add --header-row %[2]d", missing, head.Stray)
	case head.Doubtful && missing == nil:
		return optionErrorf("header-row", "line %d may be a header or data: %s; add --no-header if it is data, or else --header-row %[1]d",
			g.headerRow, quoteAll(g.written))
	}
	return nil
}

// useGrid makes the Reader read a grid.
func (r *Reader) useGrid(g *grid) error {
	switch {
	case g.doubt != nil:
		return g.doubt
	case g.empty:
		r.openEmpty()
		return nil
	case g.titled:
		r.warnf("the header is on line %d; the titles above it are skipped", g.headerRow)
	}
	g.widen(1) // for the rows that cannot be read, if the first ones are all such
	r.columns, r.opts.HeaderRow = g.columns, g.headerRow
	r.next = g.next
	if !r.fixed {
		r.next = func(rec *record) error {
			err := g.next(rec)
			r.columns = g.columns
			return err
		}
	}
	return r.chooseText(g.written)
}

// widen adds unnamed columns until there are n.
func (g *grid) widen(n int) {
	if n > len(g.columns) {
		g.columns = distinctNames(slices.Concat(g.columns, make([]string, n-len(g.columns))))
	}
}

func maxWidth(rows []records.Record) (width int) {
	for _, row := range rows {
		width = max(width, row.Width())
	}
	return width
}

// readSample returns the first rows that are not empty.
func readSample(next nextRecord) ([]record, error) {
	var sample []record
	for len(sample) < records.SampleRows {
		var rec record
		err := nextFilled(next, &rec)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return sample, err
		}
		sample = append(sample, rec.held())
	}
	return sample, nil
}

// nextFilled passes the records that hold nothing.
func nextFilled(next nextRecord, rec *record) error {
	for {
		if err := next(rec); err != nil || rec.width() > 0 || rec.status != "" || rec.kept {
			return err
		}
	}
}

// width counts the cells up to the last that is not blank.
func (rec *record) width() int {
	n := len(rec.cells)
	for n > 0 && records.IsBlank(rec.cells[n-1].Text) {
		n--
	}
	return n
}

func (rec record) texts() []string {
	texts := make([]string, len(rec.cells))
	for i, cell := range rec.cells {
		texts[i] = cell.Text
	}
	return texts
}
