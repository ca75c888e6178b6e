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
	widest        = 120                    // that a cell makes its column
	gap           = "  "
)

// screenWriter writes aligned columns for people to read. It cuts input cells
// to fit the screen, but never a result.
type screenWriter struct {
	*layout
	w io.Writer

	mu     sync.Mutex
	timer  *time.Timer
	width  int          // how many columns the source has
	all    []column     // nil before the first write
	shown  []column     // those that are no notes
	lines  []screenLine // not yet written
	widths []int        // nil while measuring
	slack  int          // the screen's room to spare, which a later, longer cell may take
	err    error
}

type screenLine struct {
	cells []string
	notes []string // shown below it
}

func newScreenWriter(l *layout, w io.Writer) writer { return &screenWriter{layout: l, w: w} }

func (s *screenWriter) newEncoder(input []string) encoder { return s.packer(input, packed.input) }

func (s *screenWriter) write(encoded []byte, input []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setColumns(input)
	var cells []packed
	for rows := packed(encoded); len(rows) > 0; {
		cells, rows = rows.nextRow(cells[:0])
		s.lines = append(s.lines, s.lineOf(cells))
	}
	if s.widths != nil || len(s.lines) >= measuredRows {
		s.flush()
	} else if s.timer == nil {
		s.timer = time.AfterFunc(measuringTime, s.release)
	}
	return s.err
}

// setColumns makes room for new columns in the lines that wait. If a header has
// been shown, a new one will be.
func (s *screenWriter) setColumns(input []string) {
	if s.all != nil && (len(input) == s.width || len(s.selected) > 0) {
		return
	}
	for i := range s.lines {
		s.lines[i].cells = slices.Insert(s.lines[i].cells, s.width, make([]string, len(input)-s.width)...)
	}
	if s.widths != nil {
		s.widths, s.timer = nil, nil
	}
	s.width, s.all = len(input), s.table(input)
	s.shown = slices.DeleteFunc(slices.Clone(s.all), func(c column) bool { return c.note })
}

func (s *screenWriter) lineOf(cells []packed) (line screenLine) {
	var scratch []byte
	for i, cell := range cells {
		if !s.all[i].note {
			_, text := cell.joined(&scratch)
			line.cells = append(line.cells, printable(string(text)))
			continue
		}
		for len(cell) > 0 {
			_, note, rest := cell.nextItem()
			text := printable(string(note))
			if s.all[i].lines {
				text = strings.ReplaceAll(string(note), "\n", "\n"+gap+"  ")
			}
			line.notes, cell = append(line.notes, printable(s.prefix(s.all[i].text, ": "))+text), rest
		}
	}
	return line
}

func (s *screenWriter) finish(_ context.Context, input []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setColumns(input)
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
	if s.widths == nil {
		s.measure()
	}
	if len(s.lines) == 0 {
		return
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

// measure sets the widths, and puts the header and a rule above the lines.
func (s *screenWriter) measure() {
	var header, rule screenLine
	s.widths = make([]int, len(s.shown))
	total := -len(gap)
	for i, c := range s.shown {
		header.cells = append(header.cells, printable(c.name))
		s.widths[i] = min(uniseg.StringWidth(header.cells[i]), widest)
		for _, line := range s.lines {
			s.widths[i] = max(s.widths[i], min(uniseg.StringWidth(line.cells[i]), widest))
		}
		total += s.widths[i] + len(gap)
	}
	for s.Width > 0 && total > s.Width && s.narrowInput() {
		total--
	}
	s.slack = max(0, s.Width-total)
	for _, width := range s.widths {
		rule.cells = append(rule.cells, strings.Repeat("─", width))
	}
	s.lines = slices.Insert(s.lines, 0, header, rule)
}

// narrowInput takes one from the widest input column, and reports whether it could.
func (s *screenWriter) narrowInput() bool {
	at, most := -1, narrowest
	for i := range s.shown {
		if s.shown[i].carries() && s.widths[i] > most {
			at, most = i, s.widths[i]
		}
	}
	if at >= 0 {
		s.widths[at]--
	}
	return at >= 0
}

// align pads the cells. One that is too wide takes room from the padding after it.
func (s *screenWriter) align(cells []string) string {
	var out strings.Builder
	owed := 0
	for i, cell := range cells {
		if s.shown[i].carries() && s.Width > 0 {
			cell = shorten(cell, s.widths[i]+s.slack)
		}
		owed += s.widths[i] - uniseg.StringWidth(cell)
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
