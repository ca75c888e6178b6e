package live

// The rows of an export. They come from the corpus's file, so that each has its
// other cells. Invariant: the file's nth row holds the table's nth texts.

import (
	"context"
	"errors"
	"io"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// rowSource is a table.Source with the methods that table.Run asks for.
type rowSource interface {
	table.Source
	TextColumns() []int
	FixedColumns() bool
}

// exportRows passes on the rows that are wanted.
type exportRows struct {
	rowSource
	data   *dataset
	width  int    // how many of the data's texts a row has
	wanted []bool // by row; nil is all
	read   int
	left   int // how many more to pass on
	close  func()
}

var errRereading = errors.New("the corpus's file no longer gives the rows that the table shows; choose its columns again, in the corpus's menu")

// openRows opens the data's rows. listed holds the indexes of the texts whose rows are wanted; nil is all.
func (s *session) openRows(ctx context.Context, data *dataset, listed []int32) (*exportRows, error) {
	rows := &exportRows{rowSource: &textSource{data: data}, data: data, width: data.corpus.Width(), close: func() {}}
	// A link shares the texts that the editor shows, not the rest of their file.
	if c := data.corpus; c.Format != "" && s.ticket.Who.Link == nil {
		file, err := s.hub.Uploads.Open(ctx, s.room.grammar, c.File)
		if err != nil {
			return nil, s.hub.safe(err)
		}
		reader, err := file.Reader(c.Reading, nil)
		if err != nil {
			return nil, err
		}
		rows.rowSource, rows.close = reader, func() { reader.Close() }
	}
	rows.left = len(data.rows) / rows.width
	if listed != nil {
		rows.wanted, rows.left = make([]bool, rows.left), 0
		for _, text := range listed {
			if row := int(text) / rows.width; !rows.wanted[row] {
				rows.wanted[row] = true
				rows.left++
			}
		}
	}
	return rows, nil
}

func (e *exportRows) Read() (table.Row, error) {
	for e.left > 0 {
		row, err := e.rowSource.Read()
		first := e.read * e.width
		_, faulty := e.data.faults[first]
		if errors.Is(err, io.EOF) || err == nil && !faulty && row.Status == "" && row.Text != e.data.rows[first] {
			return row, errRereading
		} else if err != nil {
			return row, err
		}
		e.read++
		if e.wanted == nil || e.wanted[e.read-1] {
			e.left--
			return row, nil
		}
	}
	return table.Row{}, io.EOF
}

// textSource is a table of a dataset's texts alone.
type textSource struct {
	data *dataset
	read int
}

func (*textSource) FixedColumns() bool { return true }

func (t *textSource) Columns() []string {
	if c := t.data.corpus; c.Width() > 1 {
		return append([]string{c.Column}, c.MoreColumns...)
	}
	return []string{"text"}
}

func (t *textSource) TextColumns() (columns []int) {
	for i := range t.data.corpus.Width() {
		columns = append(columns, i)
	}
	return columns
}

func (t *textSource) Read() (table.Row, error) {
	width := t.data.corpus.Width()
	first := t.read * width
	if first == len(t.data.rows) {
		return table.Row{}, io.EOF
	}
	t.read++
	texts, fault := t.data.rows[first:first+width], t.data.faults[first]
	row := table.Row{Number: t.read, Text: texts[0], More: texts[1:], Now: t.data.ownNow(first), Status: core.Status(fault.Status), Message: fault.Message}
	for _, text := range texts {
		row.Cells = append(row.Cells, table.Cell{Text: text})
	}
	return row, nil
}
