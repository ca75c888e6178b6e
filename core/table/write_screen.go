package table

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/rivo/uniseg"
)

const (
	measuredRows  = 1000                   // that set the columns' widths
	measuringTime = 150 * time.Millisecond // the longest that the first row waits for them
	narrowest     = 12                     // that an input column is cut to, to fit the screen
	gap           = "  "
)

// screenWriter writes aligned columns for people to read. It cuts input cells
// to fit the screen, but never a result.
type screenWriter struct {
	*layout
	w io.Writer

	mu     sync.Mutex
	timer  *time.Timer
	lines  []screenLine // not yet written
	widths []int        // nil while measuring
	slack  int          // the screen's room to spare, which a later, longer cell may take
	err    error
}

type screenLine struct {
	cells []string
	notes []string // shown below it
}

func newScreenWriter(l *layout, w io.Writer) writer {
	s := &screenWriter{layout: l, w: w}
	var header screenLine
	for i, name := range l.names(nil) {
		if !s.isNote(i) {
			header.cells = append(header.cells, printable(name))
		}
	}
	s.lines = []screenLine{header}
	return s
}

func (s *screenWriter) isNote(column int) bool {
	column -= len(s.columns)
	return column >= 0 && column < len(s.added) && s.added[column].note
}

func (s *screenWriter) newEncoder() encoder { return s.pack }

func (s *screenWriter) write(encoded []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var cells []packed
	for rows := packed(encoded); len(rows) > 0; {
		cells, rows = rows.nextRow(cells[:0])
		s.lines = append(s.lines, s.lineOf(cells))
	}
	if s.widths != nil || len(s.lines) > measuredRows {
		s.flush()
	} else if s.timer == nil {
		s.timer = time.AfterFunc(measuringTime, s.release)
	}
	return s.err
}

func (s *screenWriter) lineOf(cells []packed) (line screenLine) {
	var scratch []byte
	for i, cell := range cells {
		if !s.isNote(i) {
			_, text := cell.joined(&scratch)
			line.cells = append(line.cells, printable(string(text)))
			continue
		}
		for len(cell) > 0 {
			_, note, rest := cell.nextItem()
			line.notes, cell = append(line.notes, printable(string(note))), rest
		}
	}
	return line
}

func (s *screenWriter) finish(context.Context, []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.flush()
	return s.err
}

// release shows the rows that are waiting to be measured.
func (s *screenWriter) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer != nil {
		s.timer.Stop()
		s.flush()
	}
}

func (s *screenWriter) flush() {
	if len(s.lines) == 0 {
		return
	}
	if s.widths == nil {
		s.measure()
	}
	var out strings.Builder
	for _, line := range s.lines {
		out.WriteString(s.align(line.cells) + "\n")
		for _, note := range line.notes {
			out.WriteString(gap + "└ " + note + "\n")
		}
	}
	s.lines = s.lines[:0]
	_, err := io.WriteString(s.w, out.String())
	s.err = cmp.Or(s.err, err)
}

// measure sets the widths, and puts a rule below the header.
func (s *screenWriter) measure() {
	s.widths = make([]int, len(s.lines[0].cells))
	total := -len(gap)
	for i := range s.widths {
		for _, line := range s.lines {
			s.widths[i] = max(s.widths[i], min(uniseg.StringWidth(line.cells[i]), 120))
		}
		total += s.widths[i] + len(gap)
	}
	for input := s.widths[:len(s.columns)]; s.Width > 0 && total > s.Width && len(input) > 0 && slices.Max(input) > narrowest; total-- {
		input[slices.Index(input, slices.Max(input))]--
	}
	s.slack = max(0, s.Width-total)
	var rule screenLine
	for _, width := range s.widths {
		rule.cells = append(rule.cells, strings.Repeat("─", width))
	}
	s.lines = slices.Insert(s.lines, 1, rule)
}

// align pads the cells. One that is too wide takes room from the padding after it.
func (s *screenWriter) align(cells []string) string {
	var out strings.Builder
	owed := 0
	for i, cell := range cells {
		if i < len(s.columns) && s.Width > 0 {
			cell = shorten(cell, s.widths[i]+s.slack)
		}
		if i < len(s.widths) {
			owed += s.widths[i] - uniseg.StringWidth(cell)
		}
		out.WriteString(cell + strings.Repeat(" ", max(owed, 0)) + gap)
		owed = min(owed, 0)
	}
	return strings.TrimRight(out.String(), " ")
}

func shorten(text string, width int) string {
	used, fits := 0, 0
	for clusters := uniseg.NewGraphemes(text); clusters.Next(); {
		if used += clusters.Width(); used > width {
			return text[:fits] + "…"
		} else if used < width {
			_, fits = clusters.Positions()
		}
	}
	return text
}

// printable escapes the characters that would move a terminal's cursor or reorder its text.
func printable(text string) string {
	unsafe := func(c rune) bool { return unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c) }
	if !strings.ContainsFunc(text, unsafe) {
		return text
	}
	var out strings.Builder
	for _, c := range text {
		if unsafe(c) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}
