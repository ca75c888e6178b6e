package scan

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// InNumber reports whether a byte may be a part of a number.
func InNumber(c byte) bool {
	return chars.ByByte[c] >= chars.Digit || c == '.' || c == ',' || c == '\''
}

// PlainAt returns the value and end of a short number at text[start] that is nothing but ASCII digits, with
// only ASCII around it that cannot belong to it. For any other text, end is 0.
func PlainAt(text string, start int) (value int64, end int) {
	for end = start; end < len(text) && text[end]-'0' <= 9; end++ {
		value = 10*value + int64(text[end]-'0')
	}
	goesOn := end < len(text) && InNumber(text[end]) && (text[end] >= utf8.RuneSelf || end+1 < len(text) && chars.ByByte[text[end+1]] >= chars.Digit)
	if end == start || end-start > sureDigits || goesOn || start > 0 && InNumber(text[start-1]) {
		return 0, 0
	}
	return value, end
}

// NumberAt returns the number that AppendNumbers finds at text[start], or one whose End is 0, and about how
// many bytes it read. It does not know a price, so with no locale stated more numbers are Doubtful.
func NumberAt(text string, start int, decimalComma bool) (n Number, read int) {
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
	read = int(n.End) - chain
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
