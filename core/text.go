package core

import (
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/textfile"
)

// DecodeText returns the bytes of a grammar or list as UTF-8, which is what
// [Compile] reads. A byte order mark decides the encoding, else the named one,
// such as "windows-1250", else it is UTF-8. An error names the first line that does not fit.
func DecodeText(data []byte, encoding string) (string, error) {
	return textfile.Decode(data, encoding)
}

// Head returns the first n characters of a text. Offsets in results count the same characters.
func Head(text string, n int) string { return clip.Head(text, n) }

// Shorten is Head, with an ellipsis if anything was cut.
func Shorten(text string, n int) string { return clip.Shorten(text, n) }

// Listed returns "a, b and c", or "a, b and 5 more" if there are over most items.
func Listed(items []string, conjunction string, most int) string {
	return clip.Listed(items, conjunction, most)
}

// Counted returns "1 row" or "12,345 rows".
func Counted[N int | int64](n N, noun string) string { return clip.Counted(int64(n), noun) }
