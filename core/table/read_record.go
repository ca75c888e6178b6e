package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/textfile"
)

// record is a row as a format yields it.
type record struct {
	cells   []Cell
	line    int
	status  core.Status // set if it could not be read
	message string
	kept    bool   // it is a row even if it is blank
	unread  string // the row as the file has it, if it has no cells
}

// nextRecord overwrites a record with the next one, or returns io.EOF. Records pass
// through several layers, and copying them in each would cost as much as scanning.
// The next call may overwrite the cells too.
type nextRecord func(*record) error

// held returns a copy that later records do not change.
func (rec record) held() record {
	rec.cells = slices.Clone(rec.cells)
	return rec
}

func (rec *record) fail(message string) { rec.status, rec.message = core.StatusError, message }

// tooLong marks a record that is over the limit on a row's size.
func (r *Reader) tooLong(rec *record) {
	rec.status = core.StatusLimit
	rec.message = fmt.Sprintf("the row on line %d is over the limit of %d bytes (--max-row-bytes)", rec.line, r.opts.MaxRowBytes)
	rec.replaceBadBytes()
}

// tooWide marks a record that is over the limit on columns.
func (r *Reader) tooWide(rec *record) {
	rec.status = core.StatusLimit
	rec.message = fmt.Sprintf("the row on line %d is over the limit of %d columns (--max-columns)", rec.line, r.opts.MaxColumns)
	rec.replaceBadBytes()
}

// limit holds a record that has been read whole to the limits, and returns its
// size as a line of text.
func (r *Reader) limit(rec *record) int64 {
	if len(rec.cells) > r.opts.MaxColumns {
		rec.cells = rec.cells[:r.opts.MaxColumns]
		r.tooWide(rec)
	}
	size, fitting := 0, 0
	for _, cell := range rec.cells {
		if size += len(cell.Text); size <= r.opts.MaxRowBytes {
			fitting++
		}
	}
	commas := len(rec.cells)
	if size > r.opts.MaxRowBytes {
		rec.cells = rec.cells[:fitting]
		r.tooLong(rec)
	}
	return int64(size + commas)
}

const encodingAdvice = "; name the file's encoding with --encoding"

// damaged marks a record that holds bytes which are not text, and replaces them.
func (r *Reader) damaged(rec *record) {
	line := rec.line
	for _, cell := range rec.cells {
		before, _, bad := strings.Cut(strings.ToValidUTF8(cell.Text, "\xFF"), "\xFF")
		line += strings.Count(before, "\n")
		if bad {
			break
		}
	}
	if r.format == "jsonl" || r.format == "xlsx" || r.format == "parquet" { // a line end in a cell is none in the file
		line = rec.line
	}
	rec.fail(textfile.Unfit(line, r.opts.Encoding).Error() + encodingAdvice)
	rec.replaceBadBytes()
}

func (rec *record) replaceBadBytes() {
	for i := range rec.cells {
		rec.cells[i].Text = strings.ToValidUTF8(rec.cells[i].Text, "\uFFFD")
	}
}

// refusal turns the fault of a record into one of its file.
func (rec *record) refusal(prefix string) error {
	if strings.HasSuffix(rec.message, encodingAdvice) {
		return optionErrorf("encoding", "%s%s", prefix, rec.message)
	}
	return errors.New(prefix + rec.message)
}

// replay yields records that were read ahead, and then those of next.
func replay(ahead []record, next nextRecord) nextRecord {
	return func(rec *record) error {
		if len(ahead) == 0 {
			return next(rec)
		}
		*rec = ahead[0]
		ahead[0], ahead = record{}, ahead[1:]
		return nil
	}
}

func noRecords(*record) error { return io.EOF }

// How far a file is read ahead for its keys.
const (
	aheadRows  = 1000
	aheadBytes = 4 << 20
)

// lookAhead shows the next records to enough, until it returns true or they are too
// many to hold. They stay unread. The error is io.EOF if they are all there are.
func (r *Reader) lookAhead(enough func(record) bool) error {
	var ahead []record
	next := r.next
	defer func() { r.next = replay(ahead, next) }()
	for size := 0; len(ahead) < aheadRows && size < aheadBytes; {
		var rec record
		if err := next(&rec); err != nil {
			next = func(*record) error { return err }
			return err
		}
		ahead = append(ahead, rec.held())
		if enough(rec) {
			break
		}
		for _, cell := range rec.cells {
			size += len(cell.Text) + 1
		}
	}
	return nil
}
