package table

import "github.com/espalier-ide/espalier/core"

// maxRepeatedBytes is the longest cell that Options.PerMatch repeats on each of
// a row's lines. Without a bound, the output would grow with the square of the row.
const maxRepeatedBytes = 4096

const allMatches = -1

// line is one line of a table: a row, or one of its matches.
type line struct {
	job   *job
	row   *Row
	found []outcome
	match int  // the one that the line is for, or allMatches
	text  int  // that the match is in
	again bool // the row has an earlier line

	// One pass over the matches sorts their values into lists, so that no column has to
	// search for its own. From 1 on, each text has a list for each key, then for each capture.
	lists  [][]core.Value
	filled bool // some list may have items

	items []core.Value // of any other column
}

func (j *job) newLine() *line {
	return &line{job: j, lists: make([][]core.Value, j.firstList(len(j.texts)))}
}

// firstList returns the place of a text's first list.
func (j *job) firstList(text int) int { return 1 + text*(len(j.keys)+len(j.captures)) }

// byLine makes an encoder from a function that appends a line.
func (l *layout) byLine(appendLine func(dst []byte, ln *line) ([]byte, error)) encoder {
	ln := l.newLine()
	return func(out *output, row *Row, found []outcome) (err error) {
		ln.row, ln.found, ln.again = row, found, false
		for text := 0; (l.perMatch || l.firstMatch) && text < len(found); text++ {
			for match := range found[text].Matches {
				ln.choose(text, match)
				if out.buf, err = appendLine(out.buf, ln); err != nil || !l.perMatch {
					return err
				}
				if err := out.spill(); err != nil {
					return err
				}
				ln.again = true
			}
		}
		if !ln.again {
			ln.choose(0, allMatches)
			out.buf, err = appendLine(out.buf, ln)
		}
		return err
	}
}

// choose makes the line that of one match of a text, or that of all the row's matches.
func (ln *line) choose(text, match int) {
	ln.text, ln.match = text, match
	if ln.filled {
		for i := range ln.lists {
			ln.lists[i] = ln.lists[i][:0]
		}
		ln.filled = false
	}
	if match != allMatches {
		ln.sort(text, ln.found[text].Matches[match:match+1])
		return
	}
	for text := range ln.found {
		if matches := ln.found[text].Matches; len(matches) > 0 {
			ln.sort(text, matches)
		}
	}
}

// sort fills a text's lists.
func (ln *line) sort(text int, matches []core.ScannedMatch) {
	ln.filled = true
	keys, lists := ln.job.keys, ln.lists[ln.job.firstList(text):ln.job.firstList(text+1)]
	ofKeys, ofCaptures, hasNil := lists[:len(keys)], lists[len(keys):], false
	for m := range matches {
		for i, key := range keys {
			value := matches[m].Value.Get(key)
			ofKeys[i] = append(ofKeys[i], value)
			hasNil = hasNil || value == none
		}
		for i := range matches[m].Captures {
			c := &matches[m].Captures[i]
			ofCaptures[c.Index] = append(ofCaptures[c.Index], c.Value)
			hasNil = hasNil || c.Value == none
		}
	}
	for i := 0; hasNil && i < len(lists); i++ {
		lists[i] = unlessAllNil(lists[i])
	}
}

func unlessAllNil(items []core.Value) []core.Value {
	for _, item := range items {
		if item != none {
			return items
		}
	}
	return items[:0]
}

// cell returns the line's cell in a column that carries input.
func (ln *line) cell(c *column) Cell {
	cell := ln.row.cell(c.input)
	if ln.again && len(cell.Text) > maxRepeatedBytes {
		return null
	}
	return cell
}

// values returns the items of the line's cell in a column of results, or none if
// they would all be null. They are valid until the next call.
func (ln *line) values(c *column) []core.Value {
	if c.list > 0 {
		return ln.lists[c.list]
	}
	return ln.compute(c)
}

func (ln *line) compute(c *column) []core.Value {
	found, items := &ln.found[c.text], ln.items[:0]
	switch {
	case c.ofRow != nil:
		if value := c.ofRow(ln.row, found); !ln.again || len(value.Text()) <= maxRepeatedBytes {
			items = append(items, value)
		}
	case ln.match == allMatches:
		for match := range found.Matches {
			items = c.ofMatch(items, found, match)
		}
	case ln.text == c.text:
		items = c.ofMatch(items, found, ln.match)
	}
	ln.items = items
	return unlessAllNil(items)
}
