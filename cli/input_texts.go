package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
)

// rowText is one text that run would parse: a row's, or one of its columns'.
type rowText struct {
	File   string   `json:"file,omitempty"`
	Row    int      `json:"row"`
	Column string   `json:"column,omitempty"` // where several are parsed
	Text   string   `json:"text"`
	Now    core.Now `json:"now,omitzero"` // its own

	place int // of the row among those of all files, from 0
	page  bool
	label *corpus.Label
}

// eachText visits the texts of the files as run reads them. A row that cannot be
// read is named on standard error, and makes complete false.
func (f inputFlags) eachText(ctx context.Context, con *console, paths []string, limits rowLimitFlags, visit func(rowText)) (complete bool, err error) {
	in, err := f.open(ctx, con, paths, int(limits.MaxRowBytes))
	if err != nil {
		return false, err
	}
	defer in.Close()
	complete = true
	var row table.Row
	for place := 0; ctx.Err() == nil; place++ {
		switch err := in.readInto(&row); {
		case errors.Is(err, io.EOF):
			return complete, nil
		case err != nil:
			return false, err
		case row.Status != "":
			complete = false
			con.note(fmt.Sprintf("%s is left out: %s", rowName(row.File, row.Number), row.Message))
			continue
		}
		for i, text := range append([]string{row.Text}, row.More...) {
			found := rowText{File: row.File, Row: row.Number, Text: text, Now: row.Now, place: place, page: row.Page, label: row.Label}
			if len(row.More) > 0 {
				found.Column = in.Columns()[in.TextColumns()[i]]
			}
			visit(found)
		}
	}
	return false, ctx.Err()
}

// textNoun is what a report calls the texts that eachText visits.
func (f inputFlags) textNoun() string {
	if len(f.Column) > 1 && len(f.Text) == 0 {
		return "cell"
	}
	return "row"
}

func rowName(file string, number int) string {
	return strings.TrimSpace(file + " row " + strconv.Itoa(number))
}
