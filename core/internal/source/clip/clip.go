// Package clip cuts a text to a number of characters. Its time does not grow with what is cut off.
package clip

import "unicode/utf8"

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
