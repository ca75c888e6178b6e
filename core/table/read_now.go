package table

import (
	"fmt"

	"github.com/espalier-ide/espalier/core"
)

// chooseNow finds the column of ReadOptions.NowColumn.
func (r *Reader) chooseNow() (err error) {
	if r.opts.NowColumn == "" {
		return nil
	}
	if r.now, err = findName("now-column", "column", r.columns, r.opts.NowColumn); err != nil {
		r.now, err = r.seekKey(r.opts.NowColumn, err)
	}
	return err
}

// HasColumn reports whether a name, written as for ReadOptions.Column, is one of the columns so far or a key inside one.
func (r *Reader) HasColumn(name string) bool {
	_, err := findName("column", "column", r.columns, name)
	return err == nil || reaches(r.columns, name)
}

// date sets a row's reference time. A cell that holds none, and is not empty, is the row's error.
func (r *Reader) date(row *Row) {
	if r.now < 0 || row.Status != "" {
		return
	}
	var err error
	if row.Now, err = core.ParseNow(row.cell(r.now).Text); err != nil {
		row.Status, row.Message = core.StatusError, fmt.Sprintf("column %q: %v", r.columns[r.now], err)
	}
}
