package records

// A row is dropped, as a title or as the header, only on evidence: it has the name
// that was asked for, or it is plainly unlike the rows beneath it. Without evidence
// the header is reported as doubtful, and the caller asks the user.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// SampleRows is how many rows are searched for the header.
const SampleRows = 100

// Header is the row of a sample that names the columns.
type Header struct {
	Index    int  // in the sample; -1 for none
	Named    bool // it has the wanted name
	Doubtful bool // it may as well be data
	Stray    int  // if it lacks the wanted name, the line of another row that has it
}

// FindHeader searches the first rows that are not blank. names holds the columns
// that are wanted: the header should have the first, and a row that also has
// another is the header wherever it stands.
func FindHeader(sample []Record, names []string) Header {
	if len(sample) == 0 {
		return Header{Index: -1}
	}
	top := countTitles(sample)
	named, stray := -1, 0
	for i, row := range sample {
		if len(names) == 0 || !row.has(names[0]) {
			continue
		}
		switch {
		case named >= 0:
			if named < top && i <= top && row.Width() > sample[named].Width() {
				named = i // the first was a title
			}
		case i <= top || slices.ContainsFunc(names[1:], row.has) || startsTable(sample, top, i):
			named = i
		case stray == 0:
			stray = row.Line
		}
	}
	if named >= 0 {
		return Header{Index: named, Named: true}
	}
	if top > 0 && (sample[top].holdsData() && !sample[top].namesByNumber() || !isHeader(sample[top:]) && sample[0].hasUsualName()) {
		top = 0
	}
	if top == 0 {
		top = headerOfOneColumn(sample)
	}
	return Header{Index: top, Doubtful: !isHeader(sample[top:]) || top == 0 && isLoneWord(sample), Stray: stray}
}

// countTitles counts the first rows that fill at most half of the table's width.
func countTitles(sample []Record) int {
	wide := slices.DeleteFunc(slices.Clone(sample), func(r Record) bool { return r.Width() < 2 })
	width := commonest(wide, Record.Width)
	top := slices.IndexFunc(sample, func(r Record) bool { return r.Width() >= width || 2*r.filled() > width })
	if 2*len(wide) <= len(sample)-top { // one column, with a few notes beside it
		return 0
	}
	return top
}

// startsTable reports whether a row below the top starts a table of its own, so
// that the rows above it are notes.
func startsTable(sample []Record, top, i int) bool {
	row, first := sample[i], sample[top]
	alike := first.Width() == row.Width() && 2*first.filled() > row.filled()
	switch {
	case row.holdsData() || alike && first.hasUsualName():
		return false
	case !slices.ContainsFunc(sample[:i], func(above Record) bool { return !above.isComment() }):
		return true
	case alike && isHeader(sample[top:i]):
		return false
	}
	fullest := !slices.ContainsFunc(sample[:i], func(above Record) bool { return above.filled() >= row.filled() })
	underTitle := i == 1 && first.filled() == 1
	return fullest || underTitle || followsGap(sample, i)
}

func (r Record) isComment() bool { return len(r.Cells) > 0 && strings.HasPrefix(r.Cells[0], "#") }

// followsGap reports whether a row has a blank line above it and none below.
func followsGap(sample []Record, i int) bool {
	return sample[i].Line > sample[i-1].Last+1 && (i+1 == len(sample) || sample[i+1].Line == sample[i].Last+1)
}

// maxTitles is how many rows may stand above the header of a single column, where
// titles are as wide as the table.
const maxTitles = 3

// headerOfOneColumn returns the row that names a single column, below any titles or comments.
func headerOfOneColumn(sample []Record) int {
	if i := slices.IndexFunc(sample, func(r Record) bool { return !r.isComment() }); i > 0 && sample[i].filled() == 1 && sample[i].hasUsualName() {
		return i
	}
	for i := 1; i < min(len(sample)-1, maxTitles+1); i++ {
		above, row := sample[i-1], sample[i]
		if above.filled() > 1 || row.filled() > 1 || above.hasUsualName() {
			break
		}
		title := strings.Contains(strings.TrimSpace(strings.Join(sample[0].Cells, "")), " ")
		if followsGap(sample, i) && (row.hasUsualName() || title && isHeader(sample[i:])) || i == 1 && row.hasUsualName() {
			return i
		}
	}
	return 0
}

// isHeader reports whether the first of some rows is plainly their header: no cell
// of it is a value, and some cell is a usual name or is unlike those beneath it.
func isHeader(rows []Record) bool {
	head := rows[0]
	if head.namesByNumber() || head.IsOwnHeader() {
		return true
	}
	evidence := head.hasUsualName()
	for column, name := range head.Cells {
		cells := cellsBelow(rows, column)
		name = strings.TrimSpace(name)
		if numbered.MatchString(name) && share(cells, numbered.MatchString) > 0.5 { // A17 above B4
			return false
		}
		evidence = evidence || isUnlike(name, cells)
	}
	return evidence && !head.holdsData()
}

// isLoneWord reports whether the first row is a single unknown word above other texts. That
// is no evidence of a header: "Salt" above "2 cups flour" looks just like "Masse" above "2 kg".
func isLoneWord(rows []Record) bool {
	head := rows[0]
	if head.filled() != 1 || head.hasUsualName() {
		return false
	}
	column := head.Width() - 1
	name := strings.TrimSpace(head.Cells[column])
	return word.MatchString(name) && !strings.Contains(name, "_") && share(cellsBelow(rows, column), isNumberOrLink) <= mostCells
}

// mostCells is the share of a column's cells that must be unlike its name.
const mostCells = 0.75

// cellsBelow returns the cells of a column under the first row, less the blank ones.
func cellsBelow(rows []Record, column int) (cells []string) {
	for _, row := range rows[1:] {
		if column < len(row.Cells) && !IsBlank(row.Cells[column]) {
			cells = append(cells, strings.TrimSpace(row.Cells[column]))
		}
	}
	return cells
}

// isUnlike reports whether a name cannot be one of the cells beneath it. A phrase
// can be any text, so it must stand above numbers or links. One word may also
// stand above amounts or phrases and, if it is in lower case, above capitals.
func isUnlike(name string, cells []string) bool {
	switch {
	case !hasLetter(name):
		return false
	case share(cells, isNumberOrLink) > mostCells:
		return true
	case !word.MatchString(name):
		return false
	}
	lower := name == strings.ToLower(name) && name != strings.ToUpper(name)
	startsUnlike := func(cell string) bool {
		first, _ := utf8.DecodeRuneInString(cell)
		return !unicode.IsLetter(first) || lower && !unicode.IsLower(first)
	}
	isPhrase := func(cell string) bool { return strings.Contains(cell, " ") }
	return share(cells, startsUnlike) > mostCells || len(cells) > 1 && share(cells, isPhrase) > 0.9
}

func hasLetter(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

func isNumberOrLink(cell string) bool { return !hasLetter(cell) || strings.Contains(cell, "://") }

// share returns the part of the cells that pass a test, or 0 if there are none.
func share(cells []string, test func(string) bool) float64 {
	n := 0
	for _, cell := range cells {
		n += count(test(cell))
	}
	return float64(n) / float64(max(len(cells), 1))
}

var (
	word     = regexp.MustCompile(`^[\pL_]([^\pN\s]\S*)?$`)
	numbered = regexp.MustCompile(`^\s*[\pL_][\pL_.-]*\d+\s*$|^Unnamed: \d+$`) // like a column's name, or a code
	value    = regexp.MustCompile(`\p{Nd}|://|\S@\S|(?i:^(#?n/a|na|nan|null|none|unknown)$)`)
	year     = regexp.MustCompile(`^(19|20)\d\d$`)
)

// namesByNumber reports whether a row is one of the headers that hold numbers: years
// after a usual name, or the count from 0 that pandas writes after its index.
func (r Record) namesByNumber() bool {
	if len(r.Cells) < 2 {
		return false
	}
	counts, years := r.Cells[0] == "", isUsualName(r.Cells[0])
	for i, cell := range r.Cells[1:] {
		counts = counts && cell == strconv.Itoa(i)
		years = years && (year.MatchString(cell) || isUsualName(cell))
	}
	return counts || years
}

// ownName matches the names of the columns in a file that was written from one without a header.
var ownName = regexp.MustCompile(`^(column_\d+|espalier_[a-z]+)$`)

// IsOwnHeader reports whether a row is the header of such a file. It is never data.
func (r Record) IsOwnHeader() bool {
	return len(r.Cells) > 0 && r.Cells[0] == "column_1" && share(r.Cells, ownName.MatchString) == 1
}

// holdsData reports whether some cell has a number, a URL or a mail address, or marks a missing value.
func (r Record) holdsData() bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return value.MatchString(cell) && !numbered.MatchString(cell) })
}

//nolint:misspell // they are of several languages
var usualNames = strings.Fields(`id key code sku name title text string label value description desc summary
	abstract comment note message sentence phrase query content body line input raw data item product
	type category status address city country url email phone date time price amount quantity size weight
	ingredient listing headline caption review tweet snippet utterance example sample entry record expression
	question answer subject details location measurement dimensions duration timestamp
	titel bezeichnung beschreibung artikel produkt gewicht datum nom titre texte produit poids
	nombre título texto descripción producto peso nome titolo testo название текст 名前 商品名 名称 テキスト`)

// twoWordName matches the names in which any word may go before a usual name. Most
// usual names also end texts.
var twoWordName = regexp.MustCompile(`^(\pL+ (name|id|title|description|text|date|code|type)|(net|gross|unit|total) \pL+)$`)

func (r Record) hasUsualName() bool { return slices.ContainsFunc(r.Cells, isUsualName) }

// isUsualName is true of "Net weight (kg)", "Weight, net", "Titles" and "ship_date", but not of "Mexico City".
func isUsualName(cell string) bool {
	if len(cell) > maxNameBytes {
		return false
	}
	name, _, _ := strings.Cut(strings.ToLower(cell), "(")
	name, _, _ = strings.Cut(name, ",")
	words := strings.Fields(name)
	if len(words) == 2 && (slices.Contains(usualNames, words[0]) || twoWordName.MatchString(words[0]+" "+words[1])) {
		words = words[1:]
	}
	if len(words) != 1 {
		return false
	}
	last := words[0][strings.LastIndexByte(words[0], '_')+1:]
	return slices.Contains(usualNames, last) || slices.Contains(usualNames, strings.TrimSuffix(last, "s"))
}

const maxNameBytes = 1024

// has reports whether a cell has the name. A number that could count the cells is no name.
func (r Record) has(name string) bool {
	if n, err := strconv.Atoi(name); err == nil && n <= len(r.Cells)+SampleRows {
		return false
	}
	name = FoldName(name)
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return len(cell) <= maxNameBytes && FoldName(cell) == name })
}

// FoldName makes "Net Weight", "net_weight" and "netWeight" equal.
func FoldName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || c == '_' || c == '-' || c >= utf8.RuneSelf && unicode.Is(unicode.Cf, c) {
			return -1
		}
		return unicode.ToLower(c)
	}, norm.NFKC.String(name))
}

// filled counts the cells that are not blank.
func (r Record) filled() (n int) {
	for _, cell := range r.Cells {
		if !IsBlank(cell) {
			n++
		}
	}
	return n
}

// commonest returns the commonest measure of the rows, the greatest among equals.
func commonest(rows []Record, measure func(Record) int) int {
	counts, best := map[int]int{}, 0
	for _, row := range rows {
		n := measure(row)
		counts[n]++
		if counts[n] > counts[best] || counts[n] == counts[best] && n > best {
			best = n
		}
	}
	return best
}
