package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// textColumn names the one column of a file that has none, and is the column
// that is parsed when none is chosen.
const textColumn = "text"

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

// findName returns the index of a column or a sheet: by its exact name, else by
// a name that differs in case and spacing, else by its number.
func findName(option, noun string, names []string, wanted string) (int, error) {
	if i := slices.Index(names, wanted); i >= 0 {
		return i, nil
	}
	var alike []string
	for _, name := range names {
		if records.FoldName(name) == records.FoldName(wanted) {
			alike = append(alike, name)
		}
	}
	if len(alike) == 1 {
		return slices.Index(names, alike[0]), nil
	}
	if len(alike) > 1 {
		return -1, optionErrorf(option, "%s %q could be any of %s", noun, wanted, quoteAll(alike))
	}
	if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(names) {
		return n - 1, nil
	}
	return -1, optionErrorf(option, "there is no %s %q; there are %s", noun, wanted, quoteAll(names))
}

// distinctNames names a blank column by its number, and adds _2, _3 and so on
// to a name that an earlier column has.
func distinctNames(names []string) []string {
	out := make([]string, len(names))
	uses := make(map[string]int, len(names))
	for i, name := range names {
		if name == "" {
			name = "column_" + strconv.Itoa(i+1)
		}
		out[i] = name
		for uses[out[i]] > 0 {
			uses[name]++
			out[i] = name + "_" + strconv.Itoa(uses[name])
		}
		uses[out[i]] = 1
	}
	return out
}

// quoteAll lists names for a message.
func quoteAll(names []string) string {
	const most = 50
	if len(names) == 0 {
		return "none"
	}
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.60q", names[i])
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
