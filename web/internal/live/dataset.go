package live

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// dataset is the samples or the corpus. Its rows never change.
type dataset struct {
	name   protocol.DataName
	rows   []string
	nows   []core.Now             // of each row; nil unless the corpus has a column of them
	faults map[int]store.RowFault // the rows that could not be read
	corpus store.Corpus           // zero for the samples
	labels sharedLabels
	index  *corpus.Index
}

// newDataset returns one without rows.
func newDataset(name protocol.DataName) *dataset {
	return &dataset{name: name, index: new(corpus.Index)}
}

// findEqualRows is called once the rows are there.
func (d *dataset) findEqualRows(ctx context.Context) (err error) {
	d.index, err = corpus.NewIndex(ctx, len(d.rows), d.row)
	return err
}

func (d *dataset) row(id int) corpus.Row {
	fault := d.faults[id]
	return corpus.Row{ID: id, Text: d.rows[id], Now: d.ownNow(id), Input: d.corpus.Input, Status: core.Status(fault.Status), Message: fault.Message}
}

func (d *dataset) ownNow(row int) core.Now {
	if row < 0 || row >= len(d.nows) {
		return core.Now{}
	}
	return d.nows[row]
}

// listing is some rows of a dataset, in some order.
type listing struct {
	data *dataset
	rows []int32 // nil: all, in the file's order
}

func (l listing) length() int {
	if l.rows == nil {
		return len(l.data.rows)
	}
	return len(l.rows)
}

func (l listing) at(position int) int {
	if l.rows == nil {
		return position
	}
	return int(l.rows[position])
}

// positionOf returns where a row is listed, or -1.
func (l listing) positionOf(row int) int {
	if l.rows == nil {
		return row
	}
	return slices.Index(l.rows, int32(row))
}

// where returns the rows that pass a test, in their order. It is never nil.
func (l listing) where(test func(row int) bool) []int32 {
	kept := []int32{}
	for position := range l.length() {
		if row := l.at(position); test(row) {
			kept = append(kept, int32(row))
		}
	}
	return kept
}
