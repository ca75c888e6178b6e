// Package records cuts text into lines and into the records of CSV and its kin,
// and finds a table's delimiter and header. Tables, workbooks and lists share it.
package records

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

const chunkBytes = 64 << 10

// Window is the unread part of a text, as far as it has arrived, with LF for every
// line end. It is a string, so rows and cells are slices of it and cost no
// allocation. Offsets count from its start, and stay valid when more arrives.
type Window struct {
	KeepCR bool // leaves line ends as they are; set it before reading

	source io.Reader // nil if text is all there is
	limit  int       // of a row, in bytes

	text    string
	buffer  strings.Builder // text is its suffix
	chunk   []byte
	err     error
	lines   int  // line ends passed
	afterCR bool // the last chunk ended in what may be the first half of CR LF
}

// NewWindow reads from source, and holds little more than limit bytes of it.
func NewWindow(source io.Reader, limit int) *Window {
	return &Window{source: source, limit: limit, chunk: make([]byte, chunkBytes)}
}

// WindowOf holds a whole text.
func WindowOf(text string) *Window {
	if strings.Contains(text, "\r") {
		text = string(toLF([]byte(text)))
	}
	return &Window{text: text, limit: len(text)}
}

// Text returns what has arrived and is unread.
func (w *Window) Text() string { return w.text }

// Line returns the number of the line on which the unread text starts.
func (w *Window) Line() int { return w.lines + 1 }

// more waits for more text, and reports whether the source had any.
func (w *Window) more() bool {
	if w.source == nil || w.err != nil {
		return false
	}
	n, err := io.ReadAtLeast(w.source, w.chunk, 1)
	if err != nil {
		w.err = err
		return false
	}
	chunk := w.chunk[:n]
	if !w.KeepCR {
		if w.afterCR && chunk[0] == '\n' {
			chunk = chunk[1:]
		}
		w.afterCR = w.chunk[n-1] == '\r'
		chunk = toLF(chunk)
	}
	if w.buffer.Cap()-w.buffer.Len() < len(chunk) {
		w.buffer.Reset()
		w.buffer.Grow(len(w.text) + max(len(w.text)/2, chunkBytes))
		w.buffer.WriteString(w.text)
	}
	w.buffer.Write(chunk)
	w.text = w.buffer.String()[w.buffer.Len()-len(w.text)-len(chunk):]
	return true
}

// toLF replaces CR LF and CR by LF, in place.
func toLF(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	out := text[:0]
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		out = append(out, line...)
		if !found {
			return out
		}
		out, text = append(out, '\n'), bytes.TrimPrefix(rest, []byte("\n"))
	}
}

// Has reports whether the text reaches offset i, waiting for it if need be.
func (w *Window) Has(i int) bool {
	for i >= len(w.text) {
		if !w.more() {
			return false
		}
	}
	return true
}

// Index returns the offset of the next b, or else of the text's end. It gives up
// at the first offset past the limit, and returns that.
func (w *Window) Index(from int, b byte) int {
	for {
		if i := strings.IndexByte(w.text[from:], b); i >= 0 {
			return min(from+i, w.limit+1)
		}
		from = len(w.text)
		if from > w.limit || !w.more() {
			return min(from, w.limit+1)
		}
	}
}

// Drop passes n bytes.
func (w *Window) Drop(n int) {
	w.lines += strings.Count(w.text[:n], "\n")
	w.text = w.text[n:]
}

// endLine passes the text up to a line end or the text's end, and the line end.
// It fails if reading failed there, since the line may be cut short.
func (w *Window) endLine(end int) error {
	if w.Has(end) {
		w.text = w.text[end+1:]
		w.lines++
		return nil
	}
	w.text = ""
	if err := w.Err(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// ReadLine returns the next line, or io.EOF. Of a line that is over the limit, it
// returns only the start.
func (w *Window) ReadLine() (line string, over bool, err error) {
	if !w.Has(0) {
		return "", false, w.Err()
	}
	end := w.Index(0, '\n')
	line, over = w.text[:end], end > w.limit
	for end > w.limit {
		w.text = w.text[end:]
		end = w.Index(0, '\n')
	}
	return line, over, w.endLine(end)
}

// Err says why nothing more arrives: io.EOF, or an error with its line.
func (w *Window) Err() error {
	if w.err == nil || errors.Is(w.err, io.EOF) {
		return io.EOF
	}
	return fmt.Errorf("line %d: %w", w.Line()+strings.Count(w.text, "\n"), w.err)
}
