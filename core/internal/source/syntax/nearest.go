package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxSpelled is the length in bytes past which a name gets no spelling hint.
const maxSpelled = 256

// Nearest returns the candidate that name is most likely a misspelling of, or ""
// if none is close. Letter case costs nothing, and the earlier candidate wins a tie.
func Nearest(name string, candidates []string) string {
	if name == "" || len(name) > maxSpelled {
		return ""
	}
	want := []rune(strings.ToLower(name))
	best, allowed := "", min((len(want)+1)/3, 3)
	var have []rune
	var rows []int
	for _, candidate := range candidates {
		if gap := utf8.RuneCountInString(candidate) - len(want); candidate == name || max(gap, -gap) > allowed {
			continue
		}
		have = have[:0]
		for _, r := range candidate {
			have = append(have, unicode.ToLower(r))
		}
		if need := 3 * (len(have) + 1); len(rows) < need {
			rows = make([]int, need)
		}
		if d := distance(want, have, allowed, rows); d <= allowed {
			best, allowed = candidate, d-1
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps of neighbours that
// turn a into b. It gives up with limit+1. It needs three rows of len(b)+1 numbers.
func distance(a, b []rune, limit int, rows []int) int {
	n := len(b) + 1
	older, above, row := rows[:n], rows[n:2*n], rows[2*n:3*n]
	for j := range above {
		above[j] = j
	}
	for i := range a {
		row[0] = i + 1
		least := row[0]
		for j := range b {
			d := above[j]
			if a[i] != b[j] {
				d = min(d, above[j+1], row[j]) + 1
				if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
					d = min(d, older[j-1]+1)
				}
			}
			row[j+1], least = d, min(least, d)
		}
		if least > limit {
			return limit + 1
		}
		older, above, row = above, row, older
	}
	return above[len(b)]
}
