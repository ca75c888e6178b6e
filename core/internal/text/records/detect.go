package records

import (
	"regexp"
	"slices"
	"strings"
)

// Search says what is known of a delimited file before it is read.
type Search struct {
	Delimiter  byte     // 0 detects it
	TSV        bool     // another delimiter than the tab needs a header that proves it
	HeaderRow  int      // the header's line; 0 finds it, -1 says there is none
	Names      []string // as for FindHeader
	Live       bool     // the source may be waiting for answers, so look ahead no further than needed
	MaxColumns int

	// List keeps the rules that stored lists depend on: those of Dialect.List, and
	// that the header is the first row that has the name, with the most cells.
	List bool
}

// Table is how a delimited file starts.
type Table struct {
	Dialect
	Sample []Record // its first rows that are not blank
	Header Header

	// Guessed says that no header proves the delimiter, and that it may everywhere
	// be punctuation, as in "2,5 kg".
	Guessed bool

	// Rival is another delimiter that fits just as well, or 0.
	Rival byte
}

// delimiters is in order of preference. The comma is last, since text has the most of it.
const delimiters = "\t;|,"

// sepLine is how a file tells Excel its delimiter.
var sepLine = regexp.MustCompile(`(?i)^"?sep=([\x09\x20\x21\x23-\x7e])"?[,;\t]*$`)

// Detect finds the delimiter and the header. It passes a sep= line, and any lines
// above Search.HeaderRow, but leaves the rest unread.
func Detect(w *Window, search Search) Table {
	if sep := sepLine.FindStringSubmatch(w.text[:w.Index(0, '\n')]); sep != nil {
		if search.Delimiter == 0 && !search.List {
			search.Delimiter = sep[1][0]
		}
		_, _, _ = w.ReadLine() // the window keeps an error for the next read
	}
	for w.Line() < search.HeaderRow && w.Has(0) {
		_, _, _ = w.ReadLine()
	}
	for tried, size := 0, chunkBytes; ; {
		text, whole := w.start(size)
		if whole {
			t := search.best(w, text)
			if len(t.Sample) > 0 || size > w.limit || !w.Has(len(text)) {
				return t
			}
			size *= 2 // the first row reaches past that text
			continue
		}
		if search.Live && len(text) > tried && strings.Count(text[:tried], "\n") < SampleRows {
			tried = len(text)
			if t := search.best(w, text); t.settled(search) {
				return t
			}
		}
		w.more()
	}
}

// start returns the whole lines that are searched, as far as they have arrived, and
// whether that is all of them: size bytes, and at least three lines.
func (w *Window) start(size int) (text string, whole bool) {
	end, lines := 0, 0
	for line := range strings.Lines(w.text) {
		if !strings.HasSuffix(line, "\n") {
			break
		}
		end, lines = end+len(line), lines+1
		if end >= size && lines >= 3 {
			return w.text[:end], true
		}
	}
	if w.source == nil || w.err != nil || len(w.text) > max(w.limit, chunkBytes) {
		return w.text, true
	}
	return w.text[:end], false
}

// settled reports whether the header is known, and the first row fits it.
func (t Table) settled(search Search) bool {
	head := t.Header.Index
	known := t.Header.Named || search.HeaderRow != 0 && search.Delimiter != 0
	return known && head+1 < len(t.Sample) && (head < 0 || len(t.Sample[head+1].Cells) <= len(t.Sample[head].Cells))
}

// best reads the text with each delimiter, and returns the likeliest table.
func (s Search) best(w *Window, text string) Table {
	if s.Delimiter != 0 {
		return s.try(w, text, s.Delimiter)
	}
	fallback := byte(OneColumn)
	if s.TSV {
		fallback = '\t'
	}
	best := s.try(w, text, fallback)
	highest := []int{count(best.Header.Named)}
	if s.List {
		highest = s.rank(best)
	}
	for _, delimiter := range []byte(delimiters) {
		if strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		t := s.try(w, text, delimiter)
		rank := s.rank(t)
		if order := slices.Compare(rank, highest); order > 0 {
			best, highest = t, rank
		} else if order == 0 && delimiter != best.Delimiter {
			best.Rival = delimiter
		}
	}
	proven := best.Header.Index >= 0 && !best.Header.Doubtful
	best.Guessed = !proven && best.Width > 1 &&
		!slices.ContainsFunc(best.Sample, func(r Record) bool { return r.Quoted || firmCuts(r.Cells, best.Delimiter) > 0 })
	return best
}

func (s Search) try(w *Window, text string, delimiter byte) Table {
	t := Table{Dialect: Dialect{Delimiter: delimiter, MaxColumns: s.MaxColumns, List: s.List}}
	scanner := NewScanner(&Window{text: text, limit: w.limit, lines: w.lines}, t.Dialect)
	for len(t.Sample) < SampleRows {
		rec, err := scanner.Read()
		if err != nil { // the real reading reports it
			break
		}
		if !rec.Blank() && (rec.Fault != TooLong || s.HeaderRow >= 0) { // with no header, the first whole row sets the width
			t.Sample = append(t.Sample, rec.clone())
			scanner.Width = max(scanner.Width, len(rec.Cells))
		}
	}
	switch {
	case s.List && len(t.Sample) > 0 && t.Sample[0].has(s.Names[0]):
		t.Header.Named = true
	case s.HeaderRow == 0:
		t.Header = FindHeader(t.Sample, s.Names)
	case s.HeaderRow > 0 && len(t.Sample) > 0:
		t.Header.Named = len(s.Names) > 0 && t.Sample[0].has(s.Names[0])
	case len(t.Sample) == 0 || !t.Sample[0].IsOwnHeader():
		t.Header.Index = -1
	}
	t.measure()
	return t
}

// measure sets Width and Spaced. Rows may be wider than the header if all are.
func (t *Table) measure() {
	rows := t.Sample[t.Header.Index+1:]
	usual := commonest(rows, func(r Record) int { return len(r.Cells) })
	if t.Header.Index < 0 {
		t.Width = usual
		return
	}
	names := t.Sample[t.Header.Index].Cells
	t.Width, t.Spaced = len(names), spaced(names)
	if usual > t.Width && len(rows[0].Cells) > t.Width && countWith(rows, t.Width) == 0 {
		t.Width = usual
	}
}

// rank returns the measures by which delimiters are compared, the weightiest first,
// or nil if the delimiter makes no table.
func (s Search) rank(t Table) []int {
	if len(t.Sample) == 0 {
		return nil
	}
	top := max(t.Header.Index, 0)
	first, rows := t.Sample[top].Cells, t.Sample[top+1:]
	if s.List {
		return []int{count(t.Header.Named), -t.Sample[top].Line, len(first)}
	}
	firm, regular := firmCuts(first, t.Delimiter), countWith(rows, len(first))
	fitting := max(regular, countWith(rows, t.Width))
	proven := t.Header.Index >= 0 && !t.Header.Doubtful
	switch {
	case len(first) < 2:
		return nil
	case t.Header.Named || t.Delimiter == '\t':
	case !proven && (s.TSV || 2*fitting < len(rows)):
		return nil
	case firm == 0 && (top > 0 || !proven && regular < len(rows)):
		return nil
	case firm == 0 && len(rows) > 0 && firmCuts(rows[0].Cells, t.Delimiter) == 0 && spaced(first) != spaced(rows[0].Cells):
		return nil // "Weight, net" above "2,5 kg"
	}
	mostFit, firmRows := 2*fitting >= top+len(rows), 0
	for _, row := range rows {
		firmRows += count(firmCuts(row.Cells, t.Delimiter) == len(first)-1)
	}
	return []int{count(t.Header.Named), count(mostFit), -t.Sample[top].Line, count(t.Delimiter == '\t'), firm, regular, firmRows}
}

// spaced reports whether a space follows each delimiter.
func spaced(cells []string) bool {
	return len(cells) > 1 && !slices.ContainsFunc(cells[1:], func(cell string) bool { return !strings.HasPrefix(cell, " ") })
}

// countWith counts the rows that have so many cells.
func countWith(rows []Record, cells int) (n int) {
	for _, row := range rows {
		n += count(len(row.Cells) == cells)
	}
	return n
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
