package table

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/charset"
)

const chunkBytes = 64 << 10

// window is the unread part of a text, as far as it has arrived. It is a
// string, so rows and cells are slices of it and cost no allocation. Offsets
// count from the start of the current row, and stay valid when more arrives.
type window struct {
	source io.Reader // nil if text is all there is
	limit  int       // of a row, in bytes

	text    string
	buffer  strings.Builder // text is its suffix
	chunk   []byte
	err     error
	lines   int  // line ends passed
	afterCR bool // the last line end may be the first half of CR LF
}

// byteSet holds the bytes at which a search stops.
type byteSet [256]bool

func setOf(bytes string) *byteSet {
	var set byteSet
	for _, b := range []byte(bytes) {
		set[b] = true
	}
	return &set
}

var lineEnds = setOf("\r\n")

// more appends to the text, and reports whether there was anything to append.
func (w *window) more() bool {
	if w.source == nil || w.err != nil {
		return false
	}
	if w.chunk == nil {
		w.chunk = make([]byte, chunkBytes)
	}
	n, err := io.ReadAtLeast(w.source, w.chunk, 1)
	w.err = err
	if w.buffer.Cap()-w.buffer.Len() < n {
		w.buffer.Reset()
		w.buffer.Grow(len(w.text) + max(len(w.text)/2, chunkBytes))
		w.buffer.WriteString(w.text)
	}
	w.buffer.Write(w.chunk[:n])
	w.text = w.buffer.String()[w.buffer.Len()-len(w.text)-n:]
	return n > 0
}

// has reports whether the text reaches offset i, waiting for it if need be.
func (w *window) has(i int) bool {
	for i >= len(w.text) {
		if !w.more() {
			return false
		}
	}
	return true
}

// find returns the offset of the next byte in stop, or the text's end, or some
// offset past the limit.
func (w *window) find(i int, stop *byteSet) int {
	for {
		for text := w.text; i < len(text); i++ {
			if stop[text[i]] {
				return i
			}
		}
		if i > w.limit || !w.more() {
			return i
		}
	}
}

// discard drops the text before the next byte in stop, without holding it.
func (w *window) discard(stop *byteSet) {
	for {
		w.text = w.text[w.find(0, stop):]
		if !w.has(0) || stop[w.text[0]] {
			return
		}
	}
}

// startRow reports whether another row starts.
func (w *window) startRow() bool {
	if w.afterCR && w.has(0) && w.text[0] == '\n' {
		w.text = w.text[1:]
	}
	w.afterCR = false
	return w.has(0)
}

// endRow passes a row that ends at a line end, or at the end of the text. It
// fails if that end is where reading failed, since the row may be cut short.
func (w *window) endRow(end int) error {
	if end == len(w.text) {
		w.text = ""
		if err := w.failure(); !errors.Is(err, io.EOF) {
			return err
		}
		return nil
	}
	w.afterCR = w.text[end] == '\r'
	w.text = w.text[end+1:]
	w.lines++
	return nil
}

// line returns the next line, or over if it is too long to hold.
func (w *window) line() (text string, over bool, err error) {
	if !w.startRow() {
		return "", false, w.failure()
	}
	end := w.find(0, lineEnds)
	if end > w.limit {
		w.discard(lineEnds)
		return "", true, w.endRow(0)
	}
	text = w.text[:end]
	return text, false, w.endRow(end)
}

// firstVisible returns the first byte that is not white space, or 0.
func (w *window) firstVisible() byte {
	for i := 0; i < chunkBytes && w.has(i); i++ {
		if w.text[i] > ' ' {
			return w.text[i]
		}
	}
	return 0
}

// failure says why nothing more arrives: io.EOF, or an error with its line.
func (w *window) failure() error {
	if w.err == nil || errors.Is(w.err, io.EOF) {
		return io.EOF
	}
	err := fmt.Errorf("line %d: %w", w.lines+countLines(w.text)+1, w.err)
	if errors.Is(err, charset.ErrUnknown) {
		return &OptionError{"encoding", err}
	}
	return err
}

func countLines(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}
