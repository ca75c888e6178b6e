package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// chooseText picks the text's column. written holds the names as the file has
// them, before they were made distinct.
func (r *Reader) chooseText(written []string) (err error) {
	wanted := cmp.Or(r.opts.Column, textColumn)
	if first := slices.Index(written, wanted); first >= 0 && slices.Contains(written[first+1:], wanted) {
		err = optionErrorf("column", "several columns are named %q; choose one by its number among %s", wanted, quoteAll(written))
	} else if r.text, err = findName("column", "column", r.columns, wanted); err != nil && r.opts.Column == "" {
		if len(r.columns) <= 1 {
			r.text = 0
			return nil
		}
		err = optionErrorf("column", "which column holds the text? There are %s", quoteAll(r.columns))
	}
	if err != nil && r.opts.AnyColumn && r.opts.Column == "" {
		r.text = -1
		return nil
	}
	return err
}

// findName returns the index of a column or a sheet: by its exact name, else by
// a name that differs in case and spacing, else by its number.
func findName(option, noun string, names []string, wanted string) (int, error) {
	if i := slices.Index(names, wanted); i >= 0 {
		return i, nil
	}
	var alike []string
	for _, name := range names {
		if foldName(name) == foldName(wanted) {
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

// foldName makes "Net Weight", "net_weight" and "netWeight" equal.
func foldName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) || c == '_' || c == '-' {
			return -1
		}
		return unicode.ToLower(c)
	}, norm.NFKC.String(name))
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
