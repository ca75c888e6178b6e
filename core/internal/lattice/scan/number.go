package scan

import (
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/lattice/chars"
)

// Number is an unsigned number in a text.
type Number struct {
	Start, End int32
	Point      int32 // where its decimal separator is; End if it has none
}

// separator is a character that may stand between the digits of one number.
type separator uint8

const (
	none separator = iota
	dot
	comma
	onlyDecimal // the Arabic decimal separator
	apostrophe  // this and the following only ever part thousands
	narrowSpace
	arabicThousands
)

func separatorAt(text string, i int) (separator, int) {
	if i >= len(text) {
		return none, 0
	}
	r, size := utf8.DecodeRuneInString(text[i:])
	switch r {
	case '.', '．':
		return dot, size
	case ',', '，':
		return comma, size
	case '٫':
		return onlyDecimal, size
	case '\'', '’':
		return apostrophe, size
	case '\u00a0', '\u202f', '\u2009', '\u2007':
		return narrowSpace, size
	case '٬':
		return arabicThousands, size
	}
	return none, 0
}

// NextDigit returns the offset of the first digit at or after text[i], or len(text).
func NextDigit(text string, i int) int {
	for i < len(text) {
		c, size := chars.ByByte[text[i]], 1
		if c >= chars.Digit {
			if c == chars.Wide {
				c, size = chars.At(text, i)
			}
			if c == chars.Digit {
				break
			}
		}
		i += size
	}
	return i
}

// digitsAt returns the end of the digits at text[i], and how many they are.
func digitsAt(text string, i int) (end, count int) {
	end = chars.Skip(text, i, chars.Digit)
	return end, utf8.RuneCountInString(text[i:end])
}

// AppendNumbers appends the numbers of a text, each taken whole, in order.
func AppendNumbers(dst []Number, text string, locale Locale) []Number {
	for i := NextDigit(text, 0); i < len(text); {
		n, ok := numberAt(text, i, locale)
		if ok {
			dst = append(dst, n)
		} else {
			for i < int(n.End) {
				end := chars.Skip(text, i, chars.Digit)
				dst = append(dst, Number{Start: int32(i), End: int32(end), Point: int32(end)})
				i = NextDigit(text[:n.End], end)
			}
		}
		i = NextDigit(text, int(n.End))
	}
	return dst
}

// grouping follows the sizes of the digit groups before a decimal separator.
type grouping struct {
	by              separator
	western, indian bool // the groups so far can begin 1,234,567 or 12,34,567
	last            int  // the size of the last group; 0 while there is only the first
}

func (g *grouping) add(by separator, size int) {
	same := by != onlyDecimal && (g.last == 0 || by == g.by)
	g.western = g.western && same && size == 3
	g.indian = g.indian && same && by == comma && g.last != 3 && (size == 2 || size == 3)
	g.by, g.last = by, size
}

func (g *grouping) valid() bool { return g.western || g.indian && g.last == 3 }

// numberAt reads the run of digits and separators at text[start], and reports whether it is one number.
func numberAt(text string, start int, locale Locale) (Number, bool) {
	end, size := digitsAt(text, start)
	first, _ := utf8.DecodeRuneInString(text[start:])
	leads := chars.DigitValue(first) != 0
	all := grouping{western: leads && size <= 3, indian: leads && size <= 2}
	var head grouping // all, without the last group
	point, groups := end, 1
	for {
		by, width := separatorAt(text, end)
		if by == none {
			break
		}
		next, size := digitsAt(text, end+width)
		longer := all
		longer.add(by, size)
		if size == 0 || by >= apostrophe && !longer.western {
			break
		}
		head, all, point, end = all, longer, end, next
		groups++
	}
	n := Number{Start: int32(start), End: int32(end), Point: int32(end)}
	switch {
	case groups == 1:
		if at := barePoint(text, start); at >= 0 {
			n.Start, n.Point = int32(at), int32(at)
		}
	case groups == 2:
		if !all.valid() || all.by == dot && !locale.DecimalComma || all.by == comma && locale.DecimalComma {
			n.Point = int32(point)
		}
	case all.valid():
	case head.valid() && all.by != head.by:
		n.Point = int32(point)
	default:
		return n, false
	}
	return n, true
}

// barePoint returns the offset of the point of a number such as .5 whose digits start at text[i], or -1.
func barePoint(text string, i int) int {
	r, size := utf8.DecodeLastRuneInString(text[:i])
	if r != '.' && r != '．' {
		return -1
	}
	i -= size
	class, _ := chars.Before(text, i)
	if before, _ := utf8.DecodeLastRuneInString(text[:i]); before == r || class != chars.Space && class != chars.Punct {
		return -1 // an ellipsis, or an abbreviation such as No.5
	}
	return i
}

// Int returns the number's value, if it has no decimal separator and fits.
func (n Number) Int(text string) (v int64, ok bool) {
	if n.Point != n.End {
		return 0, false
	}
	for i, r := range text[n.Start:n.End] {
		if class, _ := chars.At(text, int(n.Start)+i); class == chars.Digit {
			d := int64(chars.DigitValue(r))
			if v > (math.MaxInt64-d)/10 {
				return 0, false
			}
			v = v*10 + d
		}
	}
	return v, true
}

// IsInt reports whether Int gives a value.
func (n Number) IsInt(text string) bool {
	if n.End-n.Start <= 18 {
		return n.Point == n.End
	}
	_, ok := n.Int(text)
	return ok
}

// Float returns the float64 nearest to the number, which is infinite if it is too large.
func (n Number) Float(text string) float64 {
	if n.Point == n.End && n.End-n.Start <= 15 { // exact as a float
		v, _ := n.Int(text)
		return float64(v)
	}
	digits := make([]byte, 0, 32)
	for i, r := range text[n.Start:n.End] {
		if at := int(n.Start) + i; at == int(n.Point) {
			digits = append(digits, '.')
		} else if class, _ := chars.At(text, at); class == chars.Digit {
			digits = append(digits, '0'+byte(chars.DigitValue(r)))
		}
	}
	v, _ := strconv.ParseFloat(string(digits), 64) // the only error is the range's, with +Inf
	return v
}

// IsFinite reports whether Float is.
func (n Number) IsFinite(text string) bool {
	return n.Point-n.Start <= 308 || !math.IsInf(n.Float(text), 0)
}
