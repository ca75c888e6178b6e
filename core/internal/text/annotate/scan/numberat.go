package scan

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// InNumber reports whether a byte may be a part of a number.
func InNumber(c byte) bool {
	return chars.ByByte[c] >= chars.Digit || c == '.' || c == ',' || c == '\''
}

// NumberAt returns the number that AppendNumbers finds at text[start], or one whose End is 0, and about how
// many bytes it read. It does not know a price, so with no locale stated more numbers are Doubtful.
func NumberAt(text string, start int, decimalComma bool) (n Number, read int32) {
	end := start
	for end < len(text) && text[end]-'0' <= 9 {
		end++
	}
	alone := end == len(text) || !InNumber(text[end]) || text[end] < utf8.RuneSelf && (end+1 == len(text) || chars.ByByte[text[end+1]] < chars.Digit)
	if end > start && alone && (start == 0 || !InNumber(text[start-1])) {
		return Number{Start: int32(start), End: int32(end), Point: int32(end)}, int32(end - start)
	}
	digit := start
	if by, width := separatorAt(text, start); by == dot {
		digit += width
	}
	if class, _ := chars.At(text, digit); class != chars.Digit {
		return Number{}, 0
	}
	chain := chainStart(text, digit)
	n, whole := numberAt(text, chain, decimalComma)
	for int(n.End) <= digit {
		n, whole = numberAt(text, NextDigit(text, int(n.End)), decimalComma)
	}
	read = n.End - int32(chain)
	if class, _ := chars.Before(text, start); !whole && digit == start && class != chars.Digit {
		end := int32(chars.Skip(text, start, chars.Digit))
		return Number{Start: int32(start), End: end, Point: end}, read
	} else if !whole || int(n.Start) != start {
		return Number{}, read
	}
	return n, read
}

// chainStart returns where the run of digits and single separators begins that holds the digit text[i].
func chainStart(text string, i int) int {
	for {
		i = chars.SkipBack(text, i, chars.Digit)
		_, size := chars.Before(text, i)
		by, width := separatorAt(text, i-size)
		if class, _ := chars.Before(text, i-size); by == none || width != size || class != chars.Digit {
			return i
		}
		i -= size
	}
}
