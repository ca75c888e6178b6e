package records

import (
	"regexp"
	"slices"
	"strings"
)

// unclosed is the end of a record whose quote is open at the end of the text.
const unclosed = -1

// readQuoted reads a record whose first line, which ends at lineEnd, has a quote
// or is too long. It returns the record's end or, for one that is too long, the
// start of the cell that passes the limit.
func (s *Scanner) readQuoted(lineEnd int) (end int, fault Fault) {
	w := s.w
	if s.List && s.Delimiter == '\t' {
		s.cutAndUnquote(w.text[:lineEnd])
		return lineEnd, 0
	}
	end, reach := s.split(lineEnd)
	wellFormed := reach == end
	switch {
	case wellFormed && end == lineEnd:
		s.undoJoinedCells(w.text[:end])
		return end, 0
	case !s.List && lineEnd <= w.limit && s.spansRows(lineEnd, reach, wellFormed):
		s.cells = s.cellsOf(w.text[:lineEnd])
		if !wellFormed && s.Delimiter != '\t' && !hasDitto(s.cells) {
			return lineEnd, BadQuote // CSV quotes by rule, so a part of the cell may be missing
		}
		return lineEnd, 0
	case wellFormed:
		return end, 0
	case reach > w.limit && w.Has(w.limit):
		return end, TooLong
	case !w.Has(reach):
		return unclosed, BadQuote
	}
	if end = w.Index(reach, '\n'); end > w.limit {
		return reach + 1, TooLong
	}
	return end, BadQuote
}

// split reads the record whose first line ends at lineEnd. A quote that does not
// enclose a whole cell is text, as in `"Big" box`. reach equals end if the record is
// complete. If not, end is the start of the cell that could not be read, and reach is
// where the search for its end stopped: at a misplaced quote on a later line, past
// the end of the text, or past the limit.
func (s *Scanner) split(lineEnd int) (end, reach int) {
	w := s.w
	s.cells = s.cells[:0]
	for start := 0; ; start = end + 1 {
		cell, enclosed, doubled := "", false, false
		if open := s.skipSpaces(start); open < lineEnd && w.text[open] == '"' {
			var closing int
			closing, doubled = s.closingQuote(open)
			if closing > w.limit || !w.Has(closing) {
				return start, closing
			}
			end = s.skipSpaces(closing + 1)
			enclosed = end > w.limit || !w.Has(end) || w.text[end] == s.Delimiter || w.text[end] == '\n'
			if closing > lineEnd && !enclosed {
				return start, closing
			} else if closing > lineEnd {
				lineEnd = w.Index(end, '\n')
			}
			cell = w.text[open+1 : closing]
		}
		if !enclosed {
			cell = w.text[start:lineEnd]
			if n := strings.IndexByte(cell, s.Delimiter); n >= 0 {
				cell = cell[:n]
			}
			end = start + len(cell)
		}
		switch {
		case end > w.limit:
			return start, end + 1
		case len(s.cells) > s.MaxColumns:
		case !enclosed:
			s.add(cell)
		case doubled:
			s.cells = append(s.cells, s.undouble(cell))
		default:
			s.cells = append(s.cells, cell)
		}
		if end == lineEnd {
			return end, end
		}
	}
}

// closingQuote returns the offset of the first quote after open that is not
// doubled, or else an offset past the text or the limit.
func (s *Scanner) closingQuote(open int) (at int, passedDoubled bool) {
	w := s.w
	for at = open + 1; ; at += 2 {
		at = w.Index(at, '"')
		if at > w.limit || !w.Has(at+1) || w.text[at+1] != '"' {
			return at, passedDoubled
		}
		passedDoubled = true
	}
}

func (s *Scanner) skipSpaces(at int) int {
	for s.Delimiter != ' ' && at <= s.w.limit && s.w.Has(at) && s.w.text[at] == ' ' {
		at++
	}
	return at
}

// cellsOf reads one line by itself. From a quote that the line does not close, it
// is cut at every delimiter.
func (s *Scanner) cellsOf(line string) []string {
	alone := Scanner{Dialect: s.Dialect, w: &Window{text: line, limit: len(line)}}
	if end, reach := alone.split(len(line)); reach != end {
		closed := slices.Clone(alone.cells)
		alone.cut(line[end:])
		alone.cells = append(closed, alone.cells...)
	}
	alone.undoJoinedCells(line)
	return alone.cells
}

// undoJoinedCells cuts a line at every delimiter if that makes it a whole row,
// where two stray quotes had made it a short one.
func (s *Scanner) undoJoinedCells(line string) {
	if len(s.cells) >= s.Width || s.List {
		return
	}
	delimiter := string(rune(s.Delimiter))
	if strings.Count(line, delimiter)+1 == s.Width && (s.Delimiter == '\t' || slices.Contains(s.cells, delimiter)) {
		s.cutAndUnquote(line)
	}
}

func (s *Scanner) cutAndUnquote(line string) {
	s.cut(line)
	for i, cell := range s.cells {
		inner, opens := strings.CutPrefix(strings.Trim(cell, " "), `"`)
		inner, closes := strings.CutSuffix(inner, `"`)
		if opens && closes && !strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
			s.cells[i] = strings.ReplaceAll(inner, `""`, `"`)
		}
	}
}

// spannedLines is how many lines after a quote that is not properly closed are looked at.
const spannedLines = 20

// spansRows reports whether a quote on the first line, which is still open at that
// line's end and up to reach, is a stray one, because the lines are whole rows by
// themselves. A cell of several lines seldom holds tabs, but often holds commas. So
// unless tabs prove the rows, a well-formed cell is doubted only if its quotes read
// as ditto or inch marks.
func (s *Scanner) spansRows(lineEnd, reach int, wellFormed bool) bool {
	w, tabs := s.w, s.Delimiter == '\t'
	first := s.cellsOf(w.text[:lineEnd])
	switch {
	case len(first) != s.Width || s.Width < 2 && !tabs:
		return false
	case !w.Has(lineEnd): // the file may be cut off
		return tabs && hasDitto(first)
	}
	lines, rows, firm, lastIsRow := 0, 0, 0, false
	var last []string
	for start := lineEnd + 1; start <= min(reach, w.limit) && (wellFormed || lines < spannedLines) && w.Has(start); {
		end := w.Index(start, '\n')
		if line := w.text[start:end]; !IsBlank(line) {
			last = s.cellsOf(line)
			lines++
			lastIsRow = len(last) == s.Width && (!wellFormed || startsAlike(first[0], last[0]))
			if lastIsRow {
				rows++
				firm += firmCuts(last, s.Delimiter)
			} else if wellFormed && !tabs {
				return false
			}
		}
		start = end + 1
	}
	switch {
	case lines == 0:
		return tabs || hasDitto(first)
	case tabs && wellFormed && s.Width > 1:
		return lastIsRow || 2*rows > lines
	case 2*rows <= lines:
		return false
	case !wellFormed:
		return tabs || hasDitto(first) || firm > 0
	case strings.Contains(w.text[:reach], `""`): // the file's writer knew the rules
		return false
	}
	return hasDitto(first) && hasDitto(last) || (firm > 0 || tabs) && slices.ContainsFunc(last, inches.MatchString)
}

// startsAlike reports whether a line's first cell can stand beneath that of a row:
// it is not blank beneath a text, and is a number beneath a number.
func startsAlike(above, cell string) bool {
	isNumber := func(text string) bool { return strings.Trim(text, "0123456789") == "" }
	return above == "" || cell != "" && (isNumber(cell) || !isNumber(above))
}

func hasDitto(cells []string) bool { return slices.Contains(cells, `"`) }

// inches matches a cell that ends in a size, but not one that ends in a postal code or a year.
var inches = regexp.MustCompile(`(^|[^\d:-])\d{1,3}"$`)

// firmCuts counts the delimiters between cells that do not read as punctuation.
func firmCuts(cells []string, delimiter byte) (n int) {
	for i := 1; i < len(cells); i++ {
		if !IsPunctuation(cells[i-1], delimiter, cells[i]) {
			n++
		}
	}
	return n
}

// IsPunctuation reports whether a delimiter between two cells may as well be part
// of one text, as in "2,5 kg" and "rice, white".
func IsPunctuation(before string, delimiter byte, after string) bool {
	if before == "" || after == "" || delimiter != ',' && delimiter != ';' {
		return false
	}
	return after[0] == ' ' && !IsBlank(after) || delimiter == ',' && isDigit(before[len(before)-1]) && isDigit(after[0])
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
