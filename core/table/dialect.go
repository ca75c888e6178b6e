package table

import (
	"regexp"
	"slices"
	"strings"
)

// openDelimited finds a file's delimiter and header from its first rows.
func (r *Reader) openDelimited(w *window) error {
	delimiters, err := r.delimiters(w)
	if err != nil {
		return err
	}
	var best dialect
	for complete := false; !complete; {
		complete = len(w.text) >= chunkBytes || !w.more()
		if complete || r.live {
			best = r.bestDialect(w, delimiters)
			complete = complete || best.header.named
		}
	}
	d := newDelimited(r, w, best.delimiter)
	if row := best.header.row; row >= 0 {
		names := best.sample[row].cells
		d.spaced = len(names) > 1 && !slices.ContainsFunc(names[1:], func(c Cell) bool { return !strings.HasPrefix(c.Text, " ") })
		d.fenced = row > 0 && strings.HasPrefix((&Row{Cells: best.sample[row-1].cells}).cell(0).Text, codeFence)
	}
	return r.openGrid(best.sample, best.header.row, d.read)
}

var sepLine = regexp.MustCompile(`(?i)^"?sep=([\x09\x20-\x7e])"?[,;\t]*$`)

// delimiters returns the delimiters to try, the likeliest first. It passes
// the line by which Excel is told the delimiter.
func (r *Reader) delimiters(w *window) (string, error) {
	candidates := ",;\t|"
	if r.format == "tsv" {
		candidates = "\t,;|"
	}
	if end := w.find(0, lineEnds); end < 256 {
		if sep := sepLine.FindStringSubmatch(w.text[:end]); sep != nil {
			candidates = sep[1]
			if err := w.endRow(end); err != nil {
				return "", err
			}
		}
	}
	switch given := r.opts.Delimiter; {
	case given == "":
		return candidates, nil
	case given == `\t` || strings.EqualFold(given, "tab"):
		return "\t", nil
	case len(given) == 1 && given[0] < 0x80 && !quotesOrNewline[given[0]]:
		return given, nil
	}
	return "", optionErrorf("delimiter", `the delimiter must be one ASCII character or "tab", not %q`, r.opts.Delimiter)
}

// dialect is one way to read the start of a file.
type dialect struct {
	delimiter byte
	sample    []record
	header    header
	cells     int // in the header
	regular   int // rows with as many cells
}

func (r *Reader) bestDialect(w *window, delimiters string) dialect {
	best := r.tryDialect(w, delimiters[0])
	if len(delimiters) == 1 {
		return best
	}
	for _, delimiter := range []byte(delimiters[1:]) {
		if d := r.tryDialect(w, delimiter); d.betterThan(best) {
			best = d
		}
	}
	if best.cells <= 1 || !best.header.named && best.headerIsData() {
		return r.tryDialect(w, '\n') // one column, whose commas are text
	}
	return best
}

func (r *Reader) tryDialect(w *window, delimiter byte) dialect {
	text := w.text
	if end := strings.LastIndexAny(text, "\r\n"); w.err == nil && (end >= 0 || r.live) {
		text = text[:end+1] // the last line is still arriving
	}
	quiet := &Reader{opts: r.opts}
	quiet.opts.Warn = nil
	trial := &window{text: text, limit: w.limit, lines: w.lines, afterCR: w.afterCR}
	d := dialect{delimiter: delimiter}
	d.sample, _ = readSample(newDelimited(quiet, trial, delimiter).read) // the real reading reports errors
	if d.header = r.findHeader(d.sample); len(d.sample) > 0 {
		d.cells = len(d.sample[max(d.header.row, 0)].cells)
	}
	for _, rec := range d.sample {
		if len(rec.cells) == d.cells {
			d.regular++
		}
	}
	return d
}

func (d dialect) betterThan(other dialect) bool {
	switch {
	case d.header.named != other.header.named:
		return d.header.named
	case d.header.named || d.cells <= 1 || other.cells <= 1 || d.regular == other.regular:
		return d.cells > other.cells
	}
	return d.regular > other.regular
}

// headerIsData tells one column whose rows hold commas from a table below a title.
func (d dialect) headerIsData() bool {
	if d.header.row <= 0 || len(d.sample[0].cells) > 1 {
		return false
	}
	for _, cell := range d.sample[d.header.row].cells {
		if text := cell.Text; text != "" && (text[0] >= '0' && text[0] <= '9') {
			return true
		}
	}
	return 5*d.regular < 4*(len(d.sample)-d.header.row)
}
