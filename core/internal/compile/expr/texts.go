package expr

// The functions that rewrite or format a text.

import (
	"fmt"
	"math"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// takes reports whether a function has n arguments of which the first few are texts, and fails the run if not.
func (m *Machine) takes(usage string, args []Value, n, texts int) bool {
	fits := len(args) == n
	for i := 0; fits && i < texts; i++ {
		args[i] = args[i].direct()
		fits = args[i].isText()
	}
	if !fits {
		m.fail("%v; write %s", cannotTake(usage[:strings.IndexByte(usage, '(')], args), usage)
	}
	return fits
}

func title(text string) Value { return String(cases.Title(language.Und).String(text)) }

var replacers, _ = lru.New[string, *rex.Preferred](256)

func replacer(pattern string) (*rex.Preferred, error) {
	if re, ok := replacers.Get(pattern); ok {
		return re, nil
	}
	if patternSize(pattern) > maxPattern {
		return nil, errPatternSize
	}
	pattern = strings.Clone(pattern)
	re, err := rex.Prefer(pattern, false)
	if err == nil {
		replacers.Add(pattern, re)
	}
	return re, err
}

var groupReference = regexp.MustCompile(`\$(?:\$|\{(\w+)\}|(\w+))`)

// checkGroups refuses a replacement that names a group which the pattern lacks, and that package regexp would leave empty.
func checkGroups(re *rex.Preferred, replacement string) error {
	if !strings.Contains(replacement, "$") {
		return nil
	}
	for _, reference := range groupReference.FindAllStringSubmatch(replacement, -1) {
		name := reference[1] + reference[2]
		if n, err := strconv.Atoi(name); name != "" && re.SubexpIndex(name) < 0 && (err != nil || n > re.NumSubexp()) {
			return fmt.Errorf("the pattern has no group %.40s; write ${1}x for a group before a letter, and $$ for $", reference[0])
		}
	}
	return nil
}

func regexreplace(m *Machine, args []Value) Value {
	if !m.takes("regexreplace(text, pattern, replacement)", args, 3, 3) || !m.spend(stepsPerPatternByte*args[1].len()) {
		return Value{}
	}
	text, replacement := args[0].text(), args[2].text()
	re, err := replacer(args[1].text())
	if err == nil {
		err = checkGroups(re, replacement)
	}
	if err != nil {
		return m.stop(err)
	}
	const costPerStep = 4
	pay := func(cost int) bool { return m.spend(cost / costPerStep) }
	references := strings.Count(replacement, "$")
	var out []byte
	copied, matchedTo := 0, -1
	for at := 0; at <= len(text); {
		found := re.From(text, at, pay)
		if found == nil {
			break
		}
		start, end := found[0], found[1]
		if end > start || start != matchedTo { // as in package regexp, an empty match right after another is none
			if !m.spend(len(replacement)) || !m.meter.Hold(int64(m.held+len(out)+references*(end-start))) {
				return m.stop(m.meter.Err())
			}
			before := len(out) + end - copied
			out = re.ExpandString(append(out, text[copied:start]...), replacement, text, found)
			if copied = end; !m.build(max(0, len(out)-before)) {
				return Value{}
			}
		}
		_, size := utf8.DecodeRuneInString(text[at:])
		at, matchedTo = max(end, at+max(size, 1)), end
	}
	return m.made(String(string(append(out, text[copied:]...))))
}

// verb is a % and what follows it in a format.
var verb = regexp.MustCompile(`(?s)%([-+ 0]*\d{0,4}(?:\.\d{1,3})?)(.?)`)

func format(m *Machine, args []Value) Value {
	if len(args) == 0 || !args[0].isText() {
		return m.fail(`format takes a text and values, as in format("%%.2f kg", Decimal)`)
	}
	const stepsPerValue = 40
	m.spend(4*args[0].len() + stepsPerValue*len(args))
	values := args[1:]
	text := verb.ReplaceAllStringFunc(args[0].text(), func(written string) string {
		switch {
		case written == "%%":
			return "%"
		case len(values) == 0:
			m.fail("format has no value for %s", written)
		case m.err == nil:
			text := m.formatOne(written, values[0].direct())
			values = values[1:]
			m.build(len(text))
			return text
		}
		return ""
	})
	if len(values) > 0 {
		return m.fail("format has more values than its text has places")
	}
	return m.made(String(text))
}

// formatOne refuses a value that the verb would change or garble.
func (m *Machine) formatOne(verb string, v Value) string {
	switch letter := verb[len(verb)-1]; {
	case !strings.ContainsRune("sdxXobfe", rune(letter)):
		m.fail("format does not know %s; it has %%s, %%d, %%f, %%e, %%x, %%X, %%o, %%b and %%%%", verb)
	case letter == 's' && !v.isNil():
		if text := toString(m, v); m.err == nil {
			return fmt.Sprintf(verb, text.text())
		}
	case !v.isNumber() || !v.isFinite():
		m.fail("format cannot write %s as %s", v.Type(), verb)
	case letter == 'f' || letter == 'e':
		if isLong(v) {
			m.fail("%s would lose digits of %d; write it with %%d", verb, v.int())
		}
		return fmt.Sprintf(verb, m.Precision.round(v.float()))
	case v.isInt():
		return fmt.Sprintf(verb, v.int())
	default:
		f := m.Precision.round(v.float())
		if f == math.Trunc(f) && math.Abs(f) < 1<<53 {
			return fmt.Sprintf(verb, int64(f))
		}
		m.fail("%s takes a whole number, not %v; round it, or use %%f", verb, f)
	}
	return ""
}

var basePrefixes = map[int]string{2: "0b", 8: "0o", 16: "0x"}

func parseint(m *Machine, args []Value) Value {
	if !m.takes("parseint(text, base)", args, 2, 1) {
		return Value{}
	}
	base, ok := whole(args[1])
	if !ok || base < 2 || base > 36 {
		return m.fail("parseint takes a base from 2 to 36")
	}
	text := strings.ToLower(args[0].text())
	unsigned := strings.TrimLeft(text, "+-")
	sign := text[:len(text)-len(unsigned)]
	n, err := strconv.ParseUint(strings.TrimPrefix(unsigned, basePrefixes[base]), base, 63)
	switch {
	case err != nil || len(sign) > 1:
		return Value{}
	case sign == "-":
		return Int(-int(n))
	}
	return Int(int(n))
}

func canonicalip(text string) Value {
	address, err := netip.ParseAddr(text)
	if err != nil {
		return Value{}
	}
	return String(address.String())
}

// unescape reads the backslash escapes of Go and JSON. One that it does not know
// suggests that the backslashes mean something else, as in C:\Users\new, so it reads none.
func unescape(text string) Value {
	if !strings.Contains(text, `\`) {
		return String(text)
	}
	var out []byte
	for {
		plain, _, escaped := strings.Cut(text, `\`)
		out, text = append(out, plain...), text[len(plain):]
		if !escaped {
			break
		}
		r, isRune, rest, ok := cutEscape(text)
		if !ok {
			return Value{}
		}
		if text = rest; isRune {
			out = utf8.AppendRune(out, r)
		} else {
			out = append(out, byte(r))
		}
	}
	if !utf8.Valid(out) {
		return Value{}
	}
	return String(string(out))
}

// cutEscape reads the escape that text starts with, which stands for a character or else for a byte.
func cutEscape(text string) (r rune, isRune bool, rest string, ok bool) {
	const unit = len(`\uD83D`)
	if len(text) > 1 && strings.Contains(`"'/`, text[1:2]) {
		return rune(text[1]), true, text[2:], true
	}
	r, isRune, rest, err := strconv.UnquoteChar(text, 0)
	if err == nil || len(text) < 2*unit || text[1] != 'u' || text[unit:unit+2] != `\u` {
		return r, isRune, rest, err == nil
	}
	high, _ := strconv.ParseUint(text[2:unit], 16, 16) // 0 is no surrogate
	low, _ := strconv.ParseUint(text[unit+2:2*unit], 16, 16)
	r = utf16.DecodeRune(rune(high), rune(low))
	return r, true, text[2*unit:], r != utf8.RuneError
}
