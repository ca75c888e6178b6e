package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// sampleRows is how many rows of a CSV file or a sheet are searched for its header.
const sampleRows = 100

// readSample returns the first rows that are not empty.
func readSample(next func() (record, error)) ([]record, error) {
	var sample []record
	for len(sample) < sampleRows {
		rec, err := nextFilled(next)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return sample, err
		}
		sample = append(sample, rec)
	}
	return sample, nil
}

func nextFilled(next func() (record, error)) (record, error) {
	for {
		if rec, err := next(); err != nil || rec.status != "" || rec.width() > 0 {
			return rec, err
		}
	}
}

// width counts the cells up to the last that is not blank.
func (rec record) width() int {
	n := len(rec.cells)
	for n > 0 && strings.TrimSpace(rec.cells[n-1].Text) == "" {
		n--
	}
	return n
}

// filled counts the cells that are not blank, and the first in any case: a
// column of row labels often has no name.
func (rec record) filled() int {
	n := 0
	for i, cell := range rec.cells {
		if i == 0 || strings.TrimSpace(cell.Text) != "" {
			n++
		}
	}
	return n
}

// header is the row of a sample that names the columns.
type header struct {
	row   int  // -1 for none
	named bool // it holds the name of the text's column
}

// findHeader passes over titles and notes: the header is the first row that
// names the text's column, or else the first that is as full as most rows are.
func (r *Reader) findHeader(sample []record) header {
	if r.opts.HeaderRow < 0 || len(sample) == 0 {
		return header{row: -1}
	}
	wanted := foldName(cmp.Or(r.opts.Column, textColumn))
	_, err := strconv.Atoi(wanted)
	byNumber := err == nil
	names := func(rec record) bool {
		return !byNumber && slices.ContainsFunc(rec.cells, func(c Cell) bool { return len(c.Text) < 1024 && foldName(c.Text) == wanted })
	}
	if r.opts.HeaderRow > 0 {
		row := slices.IndexFunc(sample, func(rec record) bool { return rec.line == r.opts.HeaderRow })
		return header{row, row >= 0 && names(sample[row])}
	}

	width, filled := usual(sample, record.width), usual(sample, record.filled)
	full := slices.IndexFunc(sample, func(rec record) bool { return rec.width() >= width && rec.filled() >= filled })
	named := -1
	for i, rec := range sample {
		if r.opts.Column == "" && i > max(full, 0) {
			break // the word "text" among the data
		}
		if names(rec) && (named < 0 || sample[named].width() < min(width, rec.width())) {
			named = i
		}
	}
	if named >= 0 {
		return header{named, true}
	}
	return header{row: max(full, 0)}
}

// usual returns the commonest measure of the rows, the greatest among equals.
func usual(sample []record, measure func(record) int) int {
	counts, best := map[int]int{}, 0
	for _, rec := range sample {
		n := measure(rec)
		if counts[n]++; counts[n] > counts[best] || counts[n] == counts[best] && n > best {
			best = n
		}
	}
	return best
}

// openGrid reads the header of a CSV file or a sheet, which is the given row of
// its sample. next starts at the file's first row.
func (r *Reader) openGrid(sample []record, headerRow int, next func() (record, error)) error {
	if headerRow < 0 && r.opts.HeaderRow > 0 {
		return optionErrorf("header-row", "line %d is not among the first %d rows that hold something", r.opts.HeaderRow, sampleRows)
	}
	if headerRow < 0 && r.opts.HeaderRow == 0 { // the sample is blank, though the file may not be
		headerRow = 0
	}
	var head record
	for range headerRow + 1 {
		var err error
		if head, err = nextFilled(next); errors.Is(err, io.EOF) {
			r.openEmpty()
			return nil
		} else if err != nil {
			return err
		}
	}
	if head.status != "" {
		return errors.New("the header cannot be read: " + head.message)
	}
	if headerRow > 0 {
		r.warnf("the header is on line %d; what stands above it is skipped", head.line)
	}
	names := make([]string, head.width())
	for i := range names {
		names[i] = strings.Join(strings.Fields(head.cells[i].Text), " ")
	}
	r.columns = distinctNames(names)
	named := len(names)
	for _, rec := range sample[min(headerRow+1, len(sample)):] {
		r.widen(rec.width())
	}
	r.next = func() (record, error) {
		rec, err := nextFilled(next)
		if len(rec.cells) > named {
			width := rec.width()
			if width > named && headerRow >= 0 {
				r.warnf("line %d has more cells than the header; they are kept, but check for an unquoted delimiter", rec.line)
			}
			r.widen(width)
			rec.cells = rec.cells[:max(width, named)]
		}
		return rec, err
	}
	return r.chooseText(names)
}

// openEmpty gives a table no columns and no rows.
func (r *Reader) openEmpty() {
	r.warnf("the file is empty")
	r.text, r.next = -1, noRecords
}

// widen adds unnamed columns until there are n.
func (r *Reader) widen(n int) {
	if n > len(r.columns) {
		r.columns = distinctNames(append(slices.Clone(r.columns), make([]string, n-len(r.columns))...))
	}
}

// grid is a CSV file or a sheet whose header has been sought.
type grid struct {
	columns   []string // distinct; reading may add unnamed ones
	written   []string // the names as the header has them
	headerRow int      // as in ReadOptions
	named     bool     // the header has the wanted columns by name
	empty     bool     // there is not even a header
	doubt     error    // why the header cannot be trusted; a grid that is read must return it
	next      func() (record, error)
}

// newGrid finds the header among the first records. It does not change the Reader.
func (r *Reader) newGrid(next func() (record, error)) (*grid, error) {
	sample, err := readSample(next)
	if err != nil {
		return nil, err
	}
	head := r.findHeader(sample)
	own := &Reader{name: r.name, opts: r.opts}
	own.opts.Warn, own.opts.Column, own.opts.AnyColumn = nil, "", true
	g := &grid{named: head.named, empty: len(sample) == 0, headerRow: -1}
	if head.row >= 0 {
		g.headerRow = sample[head.row].line
	}
	err = own.openGrid(sample, head.row, replay(slices.Clone(sample), next))
	g.columns, g.written = own.columns, own.columns
	g.next = func() (record, error) {
		rec, err := own.next()
		g.columns = own.columns
		return rec, err
	}
	return g, err
}
