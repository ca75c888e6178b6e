// Package textdiff compares and merges grammars' texts, line by line. How a line ends, and
// whether the last one does, makes no difference.
package textdiff

import (
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"
)

// Hunk says that the lines from Start to End give way to the other text's from ReplStart to ReplEnd.
type Hunk = lcs.Diff

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Lines splits a text, and drops the line ends.
func Lines(text string) []string {
	if text == "" {
		return nil
	}
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

// Count returns how many lines a text has, or one more.
func Count(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n") + 1
}

// Memory returns about how many bytes it takes to compare or merge some texts.
func Memory(texts ...string) (bytes int64) {
	const perByte, perLine = 3, 120
	for _, text := range texts {
		bytes += perByte*int64(len(text)) + perLine*int64(Count(text))
	}
	return bytes
}

// Hunks returns where two lists of lines differ, in order. No two hunks touch.
func Hunks(a, b []string) []Hunk {
	return appendHunks(nil, a, b, Hunk{End: len(a), ReplEnd: len(b)}, maxRounds)
}

// Package lcs gives up after some hundred edits, and leaves what remains as one hunk. So it gets only
// the lines that both sides have, and then its own large hunks again, at most maxRounds deep.
const (
	largeHunk = 50
	maxRounds = 32
)

func appendHunks(hunks []Hunk, a, b []string, within Hunk, rounds int) []Hunk {
	old, oldAt := common(a, within.Start, within.End, b[within.ReplStart:within.ReplEnd])
	next, nextAt := common(b, within.ReplStart, within.ReplEnd, a[within.Start:within.End])
	gap := Hunk{Start: within.Start, ReplStart: within.ReplStart}
	closeGap := func(end, replEnd int) {
		gap.End, gap.ReplEnd = end, replEnd
		removed, added := end-gap.Start, replEnd-gap.ReplStart
		if rounds > 0 && gap != within && removed > 0 && added > 0 && removed+added > largeHunk {
			hunks = appendHunks(hunks, a, b, gap, rounds-1)
		} else if removed+added > 0 {
			hunks = append(hunks, gap)
		}
		gap = Hunk{Start: end + 1, ReplStart: replEnd + 1}
	}
	i, k := 0, 0
	for _, d := range append(lcs.DiffLines(old, next), Hunk{Start: len(old)}) {
		for ; i < d.Start; i, k = i+1, k+1 {
			closeGap(oldAt[i], nextAt[k])
		}
		i, k = d.End, d.ReplEnd
	}
	closeGap(within.End, within.ReplEnd)
	return hunks
}

// common returns those of lines[from:to] that others has too, and their places.
func common(lines []string, from, to int, others []string) (kept []string, places []int) {
	has := make(map[string]bool, len(others))
	for _, line := range others {
		has[line] = true
	}
	for i := from; i < to; i++ {
		if has[lines[i]] {
			kept, places = append(kept, lines[i]), append(places, i)
		}
	}
	return kept, places
}

// Trim returns two texts without the whole lines that both begin and end with.
// After a keystroke that leaves one line of each, for the cost of reading them.
func Trim(a, b string) (string, string) {
	const block = 256
	start, most := 0, min(len(a), len(b))
	for start+block <= most && a[start:start+block] == b[start:start+block] {
		start += block
	}
	for start < most && a[start] == b[start] {
		start++
	}
	start = strings.LastIndexByte(a[:start], '\n') + 1
	a, b, most = a[start:], b[start:], most-start
	tail := 0
	for tail+block <= most && a[len(a)-tail-block:len(a)-tail] == b[len(b)-tail-block:len(b)-tail] {
		tail += block
	}
	for tail < most && a[len(a)-tail-1] == b[len(b)-tail-1] {
		tail++
	}
	_, whole, _ := strings.Cut(a[len(a)-tail:], "\n")
	return a[:len(a)-len(whole)], b[:len(b)-len(whole)]
}
