package textdiff

import (
	"slices"
	"strings"
)

// Listing is the difference between two texts, as a page shows it.
type Listing struct {
	Added   int      `json:"added"`
	Removed int      `json:"removed"`
	Authors []string `json:"authors"` // of all changed lines, by name
	Lines   []Line   `json:"lines"`   // the changed ones, and a few round each
	Omitted int      `json:"omitted"` // changed lines past the limits
}

// Line is a line of one of the texts, or of both. Numbers count from 1, and are 0 in a text that lacks it.
type Line struct {
	Before  int      `json:"before"`
	After   int      `json:"after"`
	Text    string   `json:"text"`
	Authors []string `json:"authors,omitempty"`
}

// The size of a Listing.
const (
	contextLines = 2
	maxLines     = 2000
	maxBytes     = 1 << 20
)

// List compares two texts. blame, unless nil, tells who added or removed a line that is not blank.
func List(before, after string, blame func(line string, added bool) []string) Listing {
	a, b := Lines(before), Lines(after)
	l := lister{Listing: Listing{Authors: []string{}, Lines: []Line{}}, blame: blame}
	hunks := Hunks(a, b)
	shown := 0 // the lines of a before this one are listed or skipped
	for n, h := range hunks {
		for i := max(shown, h.Start-contextLines); i < h.Start; i++ {
			l.add(i+1, i+1+h.ReplStart-h.Start, a[i])
		}
		for i := h.Start; i < h.End; i++ {
			l.add(i+1, 0, a[i])
		}
		for i := h.ReplStart; i < h.ReplEnd; i++ {
			l.add(0, i+1, b[i])
		}
		l.Removed, l.Added = l.Removed+h.End-h.Start, l.Added+h.ReplEnd-h.ReplStart
		shown = min(h.End+contextLines, len(a))
		if n+1 < len(hunks) {
			shown = min(shown, hunks[n+1].Start)
		}
		for i := h.End; i < shown; i++ {
			l.add(i+1, i+1+h.ReplEnd-h.End, a[i])
		}
	}
	slices.Sort(l.Authors)
	return l.Listing
}

type lister struct {
	Listing
	blame func(string, bool) []string
	bytes int
}

func (l *lister) add(before, after int, text string) {
	line, changed := Line{Before: before, After: after, Text: text}, before == 0 || after == 0
	if changed && l.blame != nil && strings.TrimSpace(text) != "" {
		line.Authors = l.blame(text, before == 0)
	}
	for _, name := range line.Authors {
		if !slices.Contains(l.Authors, name) {
			l.Authors = append(l.Authors, name)
		}
	}
	l.bytes += len(text)
	if len(l.Lines) < maxLines && l.bytes <= maxBytes {
		l.Lines = append(l.Lines, line)
	} else if changed {
		l.Omitted++
	}
}
