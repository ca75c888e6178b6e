package scan

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// sureDigits is the length of decimal that always survives a float64.
const sureDigits = 15

// Number is an unsigned number in a text.
type Number struct {
	Start, End int32
	Point      int32 // where its decimal separator is; End if it has none
	Doubtful   bool  // its one separator may be a decimal mark or part thousands, as in 1,500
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
func AppendNumbers(dst []Number, text string, l *locale.Locale) []Number {
	for i := NextDigit(text, 0); i < len(text); {
		n, ok := numberAt(text, i, l.DecimalComma)
		if n.Doubtful && !l.Stated() && strings.ContainsAny(text[i:n.End], ",，") && isPrice(text, dst, i, l) {
			n.Point, n.Doubtful = n.End, false
		}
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

// isPrice reports whether the number at text[i] has a leading $ or £, or closes a range that has one, as in $900-1,200.
func isPrice(text string, before []Number, i int, l *locale.Locale) bool {
	if followsSign(text[:i]) {
		return true
	}
	if len(before) == 0 {
		return false
	}
	last := before[len(before)-1]
	c := cursor{text, int(last.End), l}
	spacedDash := strings.Contains(text[last.End:i], " ") && !strings.ContainsFunc(text[last.End:i], unicode.IsLetter) // as in "$5 - 1,250 kg"
	return !spacedDash && c.joiner() && c.at == i && followsSign(text[:last.Start])
}

// followsSign reports whether a text ends in a $ or £ that leads what comes next.
// That of "20 $ " belongs to the 20, and prices in R$ have a decimal comma.
func followsSign(text string) bool {
	text = strings.TrimSuffix(text, "-")
	end := chars.SkipBack(text, len(text), chars.Space)
	sign, size := utf8.DecodeLastRuneInString(text[:end])
	if !strings.ContainsRune("$£＄￡", sign) {
		return false
	}
	start := end - size
	if strings.EqualFold(text[chars.SkipBack(text, start, chars.Letter):start], "R") {
		return false
	}
	if end < len(text) {
		start = chars.SkipBack(text, start, chars.Space)
	}
	class, _ := chars.Before(text, start)
	return class != chars.Digit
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
func numberAt(text string, start int, decimalComma bool) (Number, bool) {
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
		n.Doubtful = all.valid() && (all.by == dot || all.by == comma)
		if !all.valid() || n.Doubtful && decimalComma == (all.by == comma) {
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
	if v, _, ok := n.shortDigits(text); ok {
		return v, true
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

// IsShort reports whether the number has so few digits that its Value is its Float.
func (n Number) IsShort() bool { return n.End-n.Start <= sureDigits }

// shortDigits returns the digits of a short number in ASCII, and how many of them follow its point.
func (n Number) shortDigits(text string) (v int64, decimals int, ok bool) {
	if !n.IsShort() {
		return 0, 0, false
	}
	for _, c := range []byte(text[n.Start:n.End]) {
		if c-'0' <= 9 {
			v = v*10 + int64(c-'0')
		} else if c >= utf8.RuneSelf {
			return 0, 0, false
		}
	}
	return v, max(0, int(n.End-n.Point)-1), true
}

// IsInt reports whether Int gives a value.
func (n Number) IsInt(text string) bool {
	if n.End-n.Start <= 18 {
		return n.Point == n.End
	}
	_, ok := n.Int(text)
	return ok
}

// Float returns the float64 nearest to the number.
func (n Number) Float(text string) float64 {
	if v, decimals, ok := n.shortDigits(text); ok {
		return float64(v) / math.Pow10(decimals) // Both are exact, so the quotient is the nearest.
	}
	v, _ := strconv.ParseFloat(string(n.appendPlain(make([]byte, 0, 32), text)), 64) // the only error is the range's, with +Inf
	return v
}

// appendPlain appends the number as a program would write it.
func (n Number) appendPlain(dst []byte, text string) []byte {
	for i, r := range text[n.Start:n.End] {
		if at := int(n.Start) + i; at == int(n.Point) {
			dst = append(dst, '.')
		} else if class, _ := chars.At(text, at); class == chars.Digit {
			dst = append(dst, '0'+byte(chars.DigitValue(r)))
		}
	}
	return dst
}

// Value returns the number as Exact does, or nil.
func (n Number) Value(text string) any {
	if n.IsShort() {
		return n.Float(text)
	}
	return Exact(string(n.appendPlain(nil, text)))
}

// IsHeld reports whether the number has a Value.
func (n Number) IsHeld(text string) bool { return n.IsShort() || n.Value(text) != nil }

// Exact returns a decimal such as -12.5 or 1.25e3 in a type that keeps all its digits: a float64,
// or an int64 if it is whole and past the last that floats count to. It returns nil if neither does.
func Exact(decimal string) any {
	f, err := strconv.ParseFloat(decimal, 64)
	if err != nil {
		return nil
	}
	if whole, fraction, _ := strings.Cut(decimal, "."); strings.Trim(fraction, "0") == "" {
		if v, err := strconv.ParseInt(whole, 10, 64); err == nil && (v > 1<<53 || v < -1<<53) {
			return v
		}
	}
	if significant(decimal) != significant(strconv.FormatFloat(f, 'e', -1, 64)) {
		return nil
	}
	return f
}

// significant returns a decimal's digits, from the first to the last that is not 0.
func significant(decimal string) string {
	if exponent := strings.IndexAny(decimal, "eE"); exponent >= 0 {
		decimal = decimal[:exponent]
	}
	return strings.Trim(strings.Replace(decimal, ".", "", 1), "+-0")
}
