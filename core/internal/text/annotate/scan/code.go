package scan

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// AppendCodeNumbers is AppendNumbers for a formal language. In any locale a point is the
// decimal mark, nothing groups digits, and the digits of a name are no number.
func AppendCodeNumbers(dst []Number, text string) []Number {
	for i := NextDigit(text, 0); i < len(text); i = NextDigit(text, i) {
		start, first := i, len(dst)
		if class, _ := chars.Before(text, i); class == chars.Letter || class == chars.Mark || strings.HasSuffix(text[:i], "_") {
			i = chars.Skip(text, i, chars.Digit)
			continue
		}
		for {
			end := chars.Skip(text, i, chars.Digit)
			dst, i = append(dst, Number{Start: int32(i), End: int32(end), Point: int32(end)}), end
			if class, _ := chars.At(text, end+1); class != chars.Digit || text[end] != '.' {
				break
			}
			i++
		}
		switch n := &dst[first]; len(dst) - first { // three groups or more, as in 1.2.3, stay apart
		case 1:
			if at := barePoint(text, start); at >= 0 {
				n.Start, n.Point = int32(at), int32(at)
			}
		case 2:
			n.End, dst = int32(i), dst[:first+1]
		}
	}
	return dst
}
