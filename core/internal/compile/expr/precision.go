package expr

// A float64 holds 16 or 17 digits, and after arithmetic the last are noise:
// 1.1 * 1000 is 1100.0000000000002. So floats are rounded to 15 digits as they
// leave an expression, as a result or as text. A number that was read has no
// noise, however it got there, and is recognised by its digits standing in the row.
// Invariant: whatever writes a result writes all of its digits.

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

const (
	sureDigits = 15 // any decimal of this length survives a float64
	runDigits  = sureDigits + 1
	runModulus = 1e16
)

// Precision rounds the floats of one text's results. The zero value is that of
// an empty text, and a nil *Precision rounds nothing.
type Precision struct {
	text    string
	scanned bool
	runs    []uint64 // each runDigits digits in a row in the text, as a number, sorted
}

// Reset starts on another text.
func (p *Precision) Reset(text string) { p.text, p.scanned, p.runs = text, len(text) < runDigits, nil }

// hasLongNumbers reports whether the text may hold a number that must not be rounded.
func (p *Precision) hasLongNumbers() bool {
	if !p.scanned {
		p.scan()
	}
	return len(p.runs) > 0
}

// scan fills runs. No number holds a gap, which is two ASCII characters that are
// not digits, so it need only look for gaps once in each runDigits bytes.
func (p *Precision) scan() {
	p.scanned = true
	text := p.text
	other := func(c byte) bool { return c < utf8.RuneSelf && c-'0' > 9 }
	gap := func(i int) bool { return other(text[i]) && other(text[i+1]) }
	for i := 0; i+1 < len(text); i += runDigits - 1 {
		if gap(i) {
			continue
		}
		start := i
		for start > 0 && !gap(start-1) {
			start--
		}
		for i+1 < len(text) && !gap(i) {
			i++
		}
		if i+1-start >= runDigits {
			p.addRuns(text[start : i+1])
		}
	}
	slices.Sort(p.runs)
}

// addRuns adds those of a piece of the text. Any one character between two digits may be a separator.
func (p *Precision) addRuns(piece string) {
	run, count, parted := uint64(0), 0, false
	for i, r := range piece {
		if class, _ := chars.At(piece, i); class != chars.Digit {
			if parted {
				count = 0
			}
			parted = true
			continue
		}
		run, count, parted = (run*10+uint64(chars.DigitValue(r)))%runModulus, count+1, false
		if count >= runDigits {
			p.runs = append(p.runs, run)
		}
	}
}

// round returns f as it is reported.
func (p *Precision) round(f float64) float64 {
	size := math.Abs(f)
	whole := f == math.Trunc(f)
	if p == nil || whole && size < 1e15 || size < 1e9 && math.RoundToEven(f*1e6)/1e6 == f {
		return f
	}
	var buffer [32]byte
	if p.hasLongNumbers() && (whole && size <= 1<<53 || p.shows(strconv.AppendFloat(buffer[:0], size, 'e', -1, 64))) {
		return f
	}
	// Up to 1e22 the scale is exact, and the product is off by under 0.07, so n is right unless it is near a tie.
	scale := math.Pow10(sureDigits - 1 - int(math.Floor(math.Log10(size))))
	if n := math.Round(f * scale); scale >= 1 && scale <= 1e22 && math.Abs(n) > 1e14 && math.Abs(n) < 1e15 && math.Abs(f*scale-n) < 0.4 {
		return n / scale
	}
	rounded, err := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], f, 'e', sureDigits-1, 64)), 64)
	if err != nil { // it has been rounded up past the largest float
		return f
	}
	return rounded
}

// shows reports whether the text holds the digits of a number in exponent form, if those are too many to be sure.
func (p *Precision) shows(number []byte) bool {
	run, count := uint64(0), 0
	for _, c := range number[:bytes.IndexByte(number, 'e')] {
		if c == '.' {
			continue
		}
		run, count = (run*10+uint64(c-'0'))%runModulus, count+1
		if _, found := slices.BinarySearch(p.runs, run); count >= runDigits && !found {
			return false
		}
	}
	return true
}
