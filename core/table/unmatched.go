package table

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// unmatchedWriter writes the rows that did not match as they were read, so that
// they can be the input of the next run.
func (j *job) unmatchedWriter() (writer, error) {
	switch j.UnmatchedFormat {
	case "", "text":
		return unmatchedOnly{&streamWriter{w: j.Unmatched, encoders: func() encoder { return j.appendLine }}}, nil
	case "jsonl":
		return unmatchedOnly{&streamWriter{w: j.Unmatched, encoders: func() encoder { return j.appendObject }}}, nil
	case "csv", "tsv", "xlsx", "parquet":
		w, err := newGridWriter(&layout{job: j}, j.UnmatchedFormat, j.Unmatched)
		return unmatchedOnly{w}, err
	}
	return nil, optionErrorf("unmatched", "unmatched rows cannot be written as %s; they can as text, jsonl, csv, tsv, xlsx and parquet", j.UnmatchedFormat)
}

type unmatchedOnly struct{ writer }

func (u unmatchedOnly) newEncoder() encoder {
	encode := u.writer.newEncoder()
	return func(dst []byte, row *Row, found *outcome) []byte {
		if found.Status == core.StatusMatch {
			return dst
		}
		return encode(dst, row, found)
	}
}

func (j *job) appendLine(dst []byte, row *Row, _ *outcome) []byte {
	text := row.Text
	if strings.ContainsAny(text, "\r\n") {
		j.warnf("line ends inside unmatched rows are written as spaces; a .csv or .jsonl file keeps them")
		text = strings.ReplaceAll(toLF.Replace(text), "\n", " ")
	}
	return append(append(dst, text...), '\n')
}

func (j *job) appendObject(dst []byte, row *Row, _ *outcome) []byte {
	names := j.columns
	if late := len(row.Cells) - len(names); late > 0 {
		j.warnf("some unmatched rows have cells in columns that the first rows lack; those are named by number")
		names = distinctNames(slices.Concat(names, make([]string, late)))
	}
	dst = append(dst, '{')
	for i, name := range names {
		dst = appendCell(appendKey(dst, i, name), row.cell(i))
	}
	return append(dst, "}\n"...)
}
