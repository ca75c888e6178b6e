package table

import (
	"bytes"
	"io"
	"regexp"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/charset"
)

// textColumn names the one column of a file that has none, and is the column
// that is parsed when none is chosen.
const textColumn = "text"

// openLines reads one row a line.
func (r *Reader) openLines(w *window) error {
	r.columns = []string{textColumn}
	var slab cellSlab
	r.next = func() (record, error) {
		rec := record{line: w.lines + 1}
		text, over, err := w.line()
		rec.cells = slab.copyOf(Cell{Text: text})
		if over {
			r.tooLong(&rec)
		} else if !utf8.ValidString(text) {
			r.damaged(&rec)
		}
		return rec, err
	}
	return nil
}

var metaCharset = regexp.MustCompile(`(?i)<meta[^>]+charset\s*=\s*["']?([\w-]+)`)

// openHTML reads a page as one row, with its line ends as they are.
func (r *Reader) openHTML(stream io.Reader) error {
	r.columns = []string{textColumn}
	page, err := io.ReadAll(io.LimitReader(stream, int64(r.opts.MaxRowBytes)+1))
	if err != nil {
		return err
	}
	rec := record{line: 1}
	if len(page) > r.opts.MaxRowBytes {
		r.tooLong(&rec)
	} else {
		if r.decoder, err = charset.NewReader(bytes.NewReader(page), r.encodingOfPage(page)); err != nil {
			return err
		}
		if page, err = io.ReadAll(r.decoder); err != nil {
			return &OptionError{"encoding", err}
		}
		rec.cells = []Cell{{Text: string(page)}}
		if !utf8.Valid(page) {
			r.damaged(&rec)
		}
	}
	r.next = replay([]record{rec}, noRecords)
	return nil
}

// encodingOfPage believes what a page declares only where the page is not
// UTF-8: saving a page again seldom updates its declaration.
func (r *Reader) encodingOfPage(page []byte) string {
	if r.opts.Encoding != "" || utf8.Valid(page) {
		return r.opts.Encoding
	}
	declared := metaCharset.FindSubmatch(page[:min(len(page), 4096)])
	if declared == nil || charset.Check(string(declared[1])) != nil || bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) {
		return ""
	}
	return string(declared[1])
}

func noRecords() (record, error) { return record{}, io.EOF }
