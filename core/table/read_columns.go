package table

import (
	"cmp"
	"slices"
)

// textColumn names the one column of a file that has none, and is the column
// that is parsed when none is chosen.
const textColumn = "text"

// maxTexts bounds the columns that are parsed in one run.
const maxTexts = 256

// wantedNames returns the columns to parse, as the options name them.
func (r *Reader) wantedNames() []string {
	return append([]string{cmp.Or(r.opts.Column, textColumn)}, r.opts.MoreColumns...)
}

// chooseText picks the columns to parse, and that of their reference times. written holds the
// names as the file has them, before they were made distinct.
func (r *Reader) chooseText(written []string) error {
	for i, wanted := range r.wantedNames() {
		column, err := r.findColumn(written, wanted)
		switch byDefault := i == 0 && r.opts.Column == ""; {
		case err == nil:
		case !byDefault:
			column, err = r.seekKey(wanted, err)
		case isOneColumn(r.columns):
			column, err = 0, nil
		case r.opts.AnyColumn:
			return nil
		default:
			err = optionErrorf("column", "which column holds the text? There are %s", quoteAll(r.columns))
		}
		if err != nil {
			return err
		}
		if slices.Contains(r.texts, column) {
			return optionErrorf("column", "the column %q is chosen twice", r.columns[column])
		}
		r.texts = append(r.texts, column)
	}
	return r.chooseNow()
}

// isOneColumn does not count the marks of unmatched rows.
func isOneColumn(columns []string) bool {
	return len(columns) > 0 && !slices.ContainsFunc(columns[1:], func(name string) bool { return !isMark(name) })
}

func (r *Reader) findColumn(written []string, wanted string) (int, error) {
	if first := slices.Index(written, wanted); first >= 0 && slices.Contains(written[first+1:], wanted) {
		return -1, optionErrorf("column", "several columns are named %q; choose one by its number among %s", wanted, quoteAll(written))
	}
	return findName("column", "column", r.columns, wanted)
}

// chooseNow finds the column of ReadOptions.NowColumn.
func (r *Reader) chooseNow() (err error) {
	if r.opts.NowColumn == "" {
		return nil
	}
	if r.now, err = findName("now-column", "column", r.columns, r.opts.NowColumn); err != nil {
		r.now, err = r.seekKey(r.opts.NowColumn, err)
	}
	return err
}

// HasColumn reports whether a name, written as for ReadOptions.Column, is one of the columns so far or a key inside one.
func (r *Reader) HasColumn(name string) bool {
	_, err := findName("column", "column", r.columns, name)
	return err == nil || reaches(r.columns, name)
}
