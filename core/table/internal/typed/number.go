package typed

// The numbers here are texts in JSON's notation. They are changed only by moving
// the point, so no digit is ever rounded.

import (
	"fmt"
	"strconv"
	"strings"
)

// MaxExponent is past the exponent of any float64.
const MaxExponent = 400

// SpellNumber writes a number times 10 to the power of shift so that it has one
// reading under every locale: with no exponent, and never with three decimals
// that could be taken for a group of thousands.
func SpellNumber(number string, shift int) (string, error) {
	plain, err := PlainNumber(number, shift)
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(plain, "-"), ".")
	if err == nil && len(fraction) == 3 && len(whole) <= 3 && whole != "0" {
		plain += "0"
	}
	return plain, err
}

// PlainNumber writes a number times 10 to the power of shift with no exponent.
func PlainNumber(number string, shift int) (string, error) {
	mantissa := number
	if at := strings.IndexAny(number, "eE"); at >= 0 {
		exponent, err := strconv.Atoi(number[at+1:])
		if err != nil || exponent > MaxExponent || exponent < -MaxExponent {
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
	whole, fraction = strings.TrimLeft(digits[:point], "0"), digits[point:]
	if whole == "" {
		whole = "0"
	}
	if fraction != "" {
		whole += "." + fraction
	}
	return mantissa[:len(mantissa)-len(unsigned)] + whole, nil
}

// DoubleDigits is how many decimal digits a float64 keeps, whichever they are.
const DoubleDigits = 15

// FitsDouble reports whether a number reads back the same from a float64.
func FitsDouble(number string) bool {
	return len(number) <= DoubleDigits && !strings.ContainsFunc(number, isExponent) || readsBack(strings.Clone(number)) // so that number can stay on the stack
}

func isExponent(c rune) bool { return c == 'e' || c == 'E' }

func readsBack(number string) bool {
	f, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return false
	}
	plain, err := PlainNumber(number, 0)
	if strings.Contains(plain, ".") {
		plain = strings.TrimSuffix(strings.TrimRight(plain, "0"), ".")
	}
	return err == nil && plain == strconv.FormatFloat(f, 'f', -1, 64)
}
