package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// nameIndex finds columns or sheets by the names that a user gives.
type nameIndex struct {
	names  []string
	folded map[string][]int
}

func indexNames(names []string) nameIndex {
	x := nameIndex{names, make(map[string][]int, len(names))}
	for i, name := range names {
		name = records.FoldName(name)
		x.folded[name] = append(x.folded[name], i)
	}
	return x
}

// alike returns the places of the names that differ from wanted at most in case and spacing.
func (x nameIndex) alike(wanted string) []int { return x.folded[records.FoldName(wanted)] }

// find goes by the exact name, else by the only one that is alike, else by number.
func (x nameIndex) find(option, noun, wanted string) (int, error) {
	alike := x.alike(wanted)
	var names []string
	for _, at := range alike {
		if x.names[at] == wanted || len(alike) == 1 {
			return at, nil
		}
		names = append(names, x.names[at])
	}
	if len(names) > 0 {
		return -1, optionErrorf(option, "%s %.60q could be any of %s", noun, wanted, quoteAll(names))
	}
	if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(x.names) {
		return n - 1, nil
	}
	return -1, optionErrorf(option, "there is no %s %.60q; there are %s", noun, wanted, quoteAll(x.names))
}

// findName is [nameIndex.find] for one name.
func findName(option, noun string, names []string, wanted string) (int, error) {
	if at := slices.Index(names, wanted); at >= 0 {
		return at, nil
	}
	return indexNames(names).find(option, noun, wanted)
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
