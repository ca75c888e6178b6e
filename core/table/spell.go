package table

// A file that holds a number or a date as such leaves no doubt about it. So it is
// given to a grammar in a spelling that has one reading under every locale: no
// grouping, no exponent, ISO 8601 dates, and never three decimals that could be
// taken for a group of thousands.

import (
	"fmt"
	"strconv"
	"strings"
)

// maxExponent is past the exponent of any float64.
const maxExponent = 400

// Spelled returns the text that a grammar is given for the cell. The error is for
// a cell that has no value, such as a workbook's #DIV/0!.
func (c Cell) Spelled() (string, error) {
	if c.isNumber() {
		return spellNumber(c.Text, 0)
	}
	return c.Text, nil
}

func (c Cell) isNumber() bool {
	return c.JSON && c.Text != "" && (c.Text[0] == '-' || isDigit(c.Text[0]))
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// spellNumber spells a JSON number times 10 to the power of shift.
func spellNumber(number string, shift int) (string, error) {
	plain, err := plainNumber(number, shift)
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(plain, "-"), ".")
	if len(fraction) == 3 && len(whole) <= 3 && whole != "0" {
		plain += "0"
	}
	return plain, err
}

// plainNumber writes a JSON number times 10 to the power of shift without an
// exponent. It only moves the point, so no digit changes.
func plainNumber(number string, shift int) (string, error) {
	mantissa := number
	if at := strings.IndexAny(number, "eE"); at >= 0 {
		exponent, err := strconv.Atoi(number[at+1:])
		if err != nil || exponent > maxExponent || exponent < -maxExponent {
			return number, fmt.Errorf("the number %.40s has too large an exponent to be written out", number)
		}
		mantissa, shift = number[:at], shift+exponent
	}
	if shift == 0 {
		return mantissa, nil
	}
	unsigned := strings.TrimPrefix(mantissa, "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	digits, point := whole+fraction, len(whole)+shift
	digits = strings.Repeat("0", max(-point, 0)) + digits + strings.Repeat("0", max(point-len(digits), 0))
	point = max(point, 0)
	if whole, fraction = strings.TrimLeft(digits[:point], "0"), digits[point:]; whole == "" {
		whole = "0"
	}
	if fraction != "" {
		whole += "." + fraction
	}
	return mantissa[:len(mantissa)-len(unsigned)] + whole, nil
}
