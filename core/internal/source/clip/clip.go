// Package clip fits texts, lists and counts into messages.
// Head, Tail and Shorten take no time for what they cut off.
package clip

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Head returns the first n characters.
func Head(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return text[:i]
		}
	}
	return text
}

// Tail returns the last n characters.
func Tail(text string, n int) string {
	i := len(text)
	for ; i > 0 && n > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(text[:i])
		i -= size
	}
	return text[i:]
}

// Shorten is Head, with an ellipsis if anything was cut.
func Shorten(text string, n int) string {
	if head := Head(text, n); len(head) < len(text) {
		return head + "…"
	}
	return text
}

// Brief returns a piece of a grammar as a message quotes it: short, and on one line.
func Brief(text string) string { return Shorten(strings.Join(strings.Fields(text), " "), 40) }

// Listed returns "a, b and c", or "a, b and 5 more" if there are over most items.
func Listed(items []string, conjunction string, most int) string {
	n := len(items)
	switch {
	case n < 2:
		return strings.Join(items, "")
	case n > most:
		return strings.Join(items[:most], ", ") + " " + conjunction + " " + grouped(int64(n-most)) + " more"
	}
	return strings.Join(items[:n-1], ", ") + " " + conjunction + " " + items[n-1]
}

// Counted returns "1 row" or "12,345 rows".
func Counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped(n int64) string { return message.NewPrinter(language.English).Sprint(n) }
