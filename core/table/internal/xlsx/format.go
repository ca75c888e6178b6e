package xlsx

// A number format is read for what it says about the value: whether the number is
// a date, a duration, a percentage or a code, and which words stand beside it.
// How it rounds, groups, scales and colours the number is left out.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// Format is a cell's number format.
type Format struct {
	formatName
	sections []section
}

// formatName is how a workbook states a format.
type formatName struct {
	id   int    // of a built-in format, whose code may depend on the computer's language
	code string // of any other
}

// section is a part of a format between semicolons.
type section struct {
	condition      func(float64) bool // nil if there is none
	prefix, suffix string
	template       []token // from the first placeholder to the last
	percent        bool
	text           bool // it holds @, and is for text
	date           bool // it shows some part of a time
	day, clock     bool // it shows days or years; it shows hours or seconds
	elapsed        bool // it counts hours past 24
	isCode         bool
}

// token is a character that has a meaning in formats, or else literal text.
type token struct {
	symbol  byte // 0 for a literal
	literal string
}

func (t token) isDigit() bool { return t.symbol == '0' || t.symbol == '#' || t.symbol == '?' }

// builtInCode returns a code of the same meaning as a built-in format.
func builtInCode(id int) string {
	in := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case in(5, 8), id == 42, id == 44:
		return "$0"
	case in(9, 10), in(67, 68):
		return "0%"
	case id == 46, id == 79:
		return "[h]"
	case id == 22, id == 77:
		return "d h"
	case in(18, 21), in(32, 33), in(45, 47), in(75, 80):
		return "h"
	case in(14, 17), in(27, 36), in(50, 58), in(71, 81):
		return "d"
	}
	return "General"
}

func builtInFormat(id int) *Format {
	return &Format{formatName{id: id}, parseSections(builtInCode(id))}
}

// newFormat returns the format of a code, such as `0.00" kg"`.
func newFormat(code string) *Format {
	return &Format{formatName{code: code}, parseSections(code)}
}

var (
	formatPiece = regexp.MustCompile(`(?is)"[^"]*"|\[[^]]*]|[\\_*].|general|g/標準|am/pm|a/p|e[-+]|/[1-9]\d*|.`)
	condition   = regexp.MustCompile(`^\[(<=|>=|<>|[<>=]) *([-+.\deE]+)]$`)
	elapsed     = regexp.MustCompile(`(?i)^\[(h+|m+|s+)]$`)
)

func parseSections(code string) []section {
	var sections []section
	var s section
	var tokens []token
	for _, piece := range append(formatPiece.FindAllString(code, -1), ";") {
		if piece == ";" {
			s.arrange(tokens)
			sections, s, tokens = append(sections, s), section{}, nil
		} else if t := s.read(piece); t != (token{}) {
			tokens = append(tokens, t)
		}
	}
	return sections
}

// read notes what a piece of a code says, and returns its token if it has one.
func (s *section) read(piece string) token {
	switch lower := strings.ToLower(piece); {
	case len(piece) == 1 && strings.Contains("0#?.,/%@", piece):
		return token{piece[0], piece}
	case len(piece) == 1 && strings.Contains("ymdhsegba", lower):
		return token{lower[0], piece}
	case len(piece) == 1:
	case piece[0] == '"':
		return token{literal: piece[1 : len(piece)-1]}
	case piece[0] == '\\':
		return token{literal: piece[1:]}
	case piece[0] == '_' || piece[0] == '*': // padding
		return token{}
	case strings.HasPrefix(piece, "[$"):
		currency, _, _ := strings.Cut(piece[2:len(piece)-1], "-")
		return token{literal: currency}
	case piece[0] == '[':
		s.elapsed = s.elapsed || elapsed.MatchString(piece)
		if parts := condition.FindStringSubmatch(piece); parts != nil {
			s.condition = comparison(parts[1], parts[2])
		}
		return token{}
	case lower == "general" || lower == "g/標準" || lower == "e+" || lower == "e-" || piece[0] == '/':
		return token{symbol: 'N'} // some other part of a number
	}
	return token{literal: piece}
}

func comparison(operator, operand string) func(float64) bool {
	limit, _ := strconv.ParseFloat(operand, 64) // Excel accepts no format in which this fails
	return func(x float64) bool {
		return x < limit && strings.Contains(operator, "<") ||
			x > limit && strings.Contains(operator, ">") ||
			x == limit && strings.Contains(operator, "=")
	}
}

// arrange divides the tokens into the number and the words on either side.
func (s *section) arrange(tokens []token) {
	has := func(tokens []token, symbols string) bool {
		return slices.ContainsFunc(tokens, func(t token) bool { return strings.IndexByte(symbols, t.symbol) >= 0 })
	}
	first := slices.IndexFunc(tokens, func(t token) bool { return t.isDigit() || t.symbol == 'N' || t.symbol == '@' })
	s.text, s.percent = has(tokens, "@"), has(tokens, "%")
	// Letters after a placeholder are a unit that lacks its quotes, as in 0.0 kg.
	if first < 0 {
		s.date = has(tokens, "ymdhsegba")
	} else {
		s.date = has(tokens[:first], "sy")
	}
	s.day, s.clock = has(tokens, "yd"), has(tokens, "hs")
	if s.date || s.elapsed || first < 0 {
		return
	}
	if first > 0 && tokens[first-1].symbol == '.' {
		first--
	}
	end := first
	for i := first; i < len(tokens); i++ {
		if has(tokens[i:i+1], "0#?N@") || i == end && has(tokens[i:i+1], ".,") {
			end = i + 1
		}
	}
	s.prefix, s.template, s.suffix = literals(tokens[:first]), tokens[first:end], literals(tokens[end:])
	s.prefix = strings.TrimLeft(s.prefix, "-−") // the number has its own sign
	if tokens[end-1].symbol == ',' {            // in thousands: the k of 0,"k" is untrue of the whole number
		s.prefix, s.suffix = currencyIn(s.prefix), currencyIn(s.suffix)
	}
	if !s.percent && !has(s.template, ".,/N@") {
		punctuated := slices.ContainsFunc(s.template, func(t token) bool { return !t.isDigit() && !groups(t.literal) })
		if !punctuated {
			s.template = slices.DeleteFunc(s.template, func(t token) bool { return !t.isDigit() })
		}
		s.isCode = punctuated || s.leastDigits() > 1
	}
}

func literals(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		text.WriteString(t.literal)
	}
	return text.String()
}

// groups reports whether a literal among digits may stand for a separator of thousands.
func groups(literal string) bool { return strings.Trim(literal, " \u00A0\u202F.,'’") == "" }

var currency = regexp.MustCompile(`\p{Sc}`)

func currencyIn(words string) string { return currency.FindString(words) }

// leastDigits is the length to which the section pads a whole number with zeros.
func (s *section) leastDigits() (n int) {
	for _, t := range s.template {
		if t.symbol == '0' || n > 0 && t.isDigit() {
			n++
		}
	}
	return n
}

// sectionFor picks by conditions alone. The sections for zero and for negative
// numbers show the sign in ways of their own, such as brackets or a colour, so
// the first stands in for them.
func (f *Format) sectionFor(x float64) *section {
	for i := range f.sections {
		if s := &f.sections[i]; s.condition == nil || s.condition(x) && (x >= 0 || s.condition(0)) {
			return s
		}
	}
	return &f.sections[0]
}

// textSection returns nil unless the format sets words beside a text.
func (f *Format) textSection() *section {
	if s := &f.sections[len(f.sections)-1]; s.text && strings.TrimSpace(s.prefix+s.suffix) != "" {
		return s
	}
	return nil
}

// Spell returns the text of a cell for a grammar: its exact value, in a spelling
// that has one reading, between the format's words.
func (f *Format) Spell(class typed.Class, text string) (string, error) {
	if s := f.textSection(); s != nil && class == typed.Text {
		return s.prefix + text + s.suffix, nil
	}
	if class != typed.Number && class != typed.Code {
		return text, nil
	}
	x, _ := strconv.ParseFloat(text, 64) // its class vouches for it
	s := f.sectionFor(x)
	if class == typed.Code {
		return strings.TrimSpace(s.prefix + s.fill(text) + s.suffix), nil
	}
	if s.isCode && s.prefix == "(" { // the start of a phone number, which this is not
		return typed.SpellNumber(text, 0)
	}
	shift := 0
	if s.percent {
		shift = 2
	}
	number, err := typed.SpellNumber(text, shift)
	return strings.TrimSpace(s.prefixFor(x) + number + s.suffix), err
}

// prefixFor keeps a minus sign from being taken for a hyphen or a second sign.
func (s *section) prefixFor(x float64) string {
	if x >= 0 {
		return s.prefix
	}
	prefix := strings.TrimRight(strings.ReplaceAll(s.prefix, "+", ""), " \u00A0")
	if strings.TrimRightFunc(prefix, func(c rune) bool { return unicode.Is(unicode.Sc, c) }) == prefix {
		prefix += " "
	}
	return prefix
}

// fill sets digits into a code's template from the right. The first placeholder
// takes all that are left.
func (s *section) fill(digits string) string {
	pieces := make([]string, len(s.template))
	for i, t := range slices.Backward(s.template) {
		if pieces[i] = t.literal; t.isDigit() {
			rest := max(len(digits)-1, 0)
			digits, pieces[i] = digits[:rest], digits[rest:]
		}
	}
	return digits + strings.Join(pieces, "")
}
