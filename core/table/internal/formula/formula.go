// Package formula keeps text in a CSV file from being computed.
//
// A spreadsheet that opens a CSV file computes the cells that read as formulas.
// The guard is an apostrophe before such text, which makes it plain text there.
// Text that already looks guarded gets one more, so that Unguard undoes the
// guard exactly, whatever the text.
package formula

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// NeedsGuard reports whether text is written to CSV after an apostrophe.
func NeedsGuard[T string | []byte](text T) bool {
	return len(text) > 0 && mayStartFormula[text[0]] && needsGuard(string(text))
}

// MayStart reports whether text that needs a guard can start with a byte.
func MayStart(b byte) bool { return mayStartFormula[b] }

// mayStartFormula rules out most text by its first byte. The full-width signs start with 0xEF.
var mayStartFormula = func() (may [256]bool) {
	for b := range may {
		may[b] = b <= ' ' || strings.IndexByte("=@+-'\xEF", byte(b)) >= 0
	}
	return may
}()

func needsGuard(text string) bool { return isFormula(text) || isGuarded(text) }

// Unguard returns the text that a cell of a CSV file stands for.
func Unguard(cell string) string {
	if isGuarded(cell) {
		return cell[1:]
	}
	return cell
}

// isGuarded also accepts an apostrophe before text such as "-5 °C", where people
// and other programs put one.
func isGuarded(cell string) bool {
	if cell == "" || cell[0] != '\'' {
		return false
	}
	text := strings.TrimLeft(cell, "'")
	return isFormula(text) || signedText.MatchString(text)
}

const (
	operators = `-+*/^&=<>:`
	operand   = `\p{Sc}?\s*(?:\d+(?:[.,]\d+)*|[.,]\d+)(?:[eE][-+]?\d+)?`
)

var (
	signedText = regexp.MustCompile(`^[-+][\d.]+[^\d.]`)

	// arithmetic reads numbers and operators as far as they alternate. Its group is
	// what follows the first number. Numbers after ", " are the items of a list.
	arithmetic = regexp.MustCompile(`^[-+]\s*` + operand + `(?:, [-+]?` + operand + `)*[.,]?[\s%]*` +
		`((?:[` + operators + `][-+\s]*` + operand + `[.,]?[\s%]*)*)`)
)

// isFormula reports whether a spreadsheet could compute text rather than show it.
// LibreOffice does so after "=", and Excel also after "@", "+" and "-", unless
// the rest breaks the syntax of formulas.
func isFormula(text string) bool {
	text = strings.TrimLeftFunc(text, func(c rune) bool { return c <= ' ' })
	if first, _ := utf8.DecodeRuneInString(text); !strings.ContainsRune("=@+-＝＠＋－", first) {
		return false
	}
	text = width.Fold.String(text)
	switch {
	case text[0] == '=':
		return len(text) > 1
	case text[0] == '@':
		return hasOperand(text)
	case strings.Trim(text[1:], "0123456789.") == "":
		return false
	}
	found := arithmetic.FindStringSubmatch(text)
	if found == nil {
		return hasOperand(text)
	}
	rest := text[len(found[0]):]
	if rest == "" {
		return found[1] != ""
	}
	// Anything but an operator after a number is a syntax error, unless the number
	// begins the name of a sheet or a program, as in 1st!A1.
	word, _, _ := strings.Cut(rest, " ")
	return strings.IndexByte(operators, rest[0]) >= 0 || strings.ContainsAny(word, "|!")
}

func hasOperand(text string) bool {
	return strings.ContainsFunc(text, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '"' })
}
