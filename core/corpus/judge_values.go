package corpus

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
)

// datum is one value of a field, expected or found, in the form in which it is compared.
type datum struct {
	text    string // "" for a found number that has not been written out
	number  float64
	numeric bool       // it is a number, or a text that reads as one
	value   core.Value // a found number, or else nil
}

// isText reports whether the value was expected or found as a text, even one that reads as a number.
func (d *datum) isText() bool { return d.text != "" }

// tolerance is the share by which two numbers may differ, unless both are whole.
// Results have 15 digits, and other programs write 17.
const tolerance = 1e-13

// Values returns what a result has in a field, as texts. Each item of a list is a
// value, and nil and the empty text are none.
func (j *Judge) Values(field string, result core.Result) []string {
	return j.textsOf(j.appendFound(nil, field, new(found).read(&result)))
}

func (j *Judge) textsOf(values []datum) []string {
	texts := make([]string, len(values))
	for i, d := range values {
		texts[i] = j.textOf(d)
	}
	return texts
}

func (j *Judge) textOf(d datum) string {
	if d.isText() {
		return d.text
	}
	var buffer [32]byte
	return string(j.keys.AppendValue(buffer[:0], d.value))
}

func (j *Judge) appendFound(dst []datum, field string, result *found) []datum {
	at, known := j.places[field]
	if !known && field != RootField {
		return dst
	}
	for i := range result.matches {
		switch m := &result.matches[i]; {
		case at.capture != "":
			for k := range m.Captures {
				if result.names[m.Captures[k].Index] == at.capture {
					dst = j.appendItems(dst, m.Captures[k].Value)
				}
			}
		case at.key != "":
			dst = j.appendItems(dst, m.Value.Get(at.key))
		default:
			dst = j.appendItems(dst, m.Value)
		}
	}
	return dst
}

// appendItems appends each item of a list, or else the value itself.
func (j *Judge) appendItems(dst []datum, value core.Value) []datum {
	if value.Kind() != core.KindList {
		return j.appendItem(dst, value)
	}
	for i := range value.Len() {
		dst = j.appendItem(dst, value.Index(i))
	}
	return dst
}

func (j *Judge) appendItem(dst []datum, item core.Value) []datum {
	switch item.Kind() {
	case core.KindNil:
		return dst
	case core.KindText:
		return j.appendText(dst, item.Text())
	case core.KindInt, core.KindFloat:
		return append(dst, datum{number: item.Float(), numeric: true, value: item})
	}
	return j.appendText(dst, string(j.keys.AppendValue(nil, item)))
}

// usualForm writes a text without the differences that a reader does not see, or that come from the keyboard.
func usualForm(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Zs, r) {
			return ' '
		}
		return r
	}, norm.NFC.String(width.Fold.String(text)))
}

func (j *Judge) appendText(dst []datum, text string) []datum {
	d := datum{text: usualForm(strings.TrimSpace(text))}
	switch {
	case d.text == "":
		return dst
	case len(d.text) == 4 && strings.EqualFold(d.text, "true"), len(d.text) == 5 && strings.EqualFold(d.text, "false"):
		d.text = strings.ToLower(d.text) // as spreadsheets and Python write them
	case d.text[0] == '{':
		var nested any
		if json.Unmarshal([]byte(d.text), &nested) == nil {
			d.text = string(j.keys.AppendJSON(nil, nested))
		}
	default:
		d.number, d.numeric = j.numberIn(d.text)
	}
	return append(dst, d)
}

// numberIn reads a number as programs write it, or else as the grammar would: 2,5 or 1,299.50.
func (j *Judge) numberIn(text string) (float64, bool) {
	digits := text
	if text[0] == '+' || text[0] == '-' {
		digits = text[1:]
	}
	if digits == "" || digits[0] != '.' && digits[0]-'0' > 9 || digits[len(digits)-1]-'0' > 9 {
		return 0, false
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number, len(digits) < 2 || digits[1]|0x20 != 'x' // but not 0x1p4
	}
	var buffer [2]scan.Number
	found := scan.AppendNumbers(buffer[:0], digits, &j.locale)
	if len(found) != 1 || found[0].Start != 0 || int(found[0].End) != len(digits) || found[0].Doubtful && !j.locale.Stated() {
		return 0, false
	}
	if text[0] == '-' {
		return -found[0].Float(digits), true
	}
	return found[0].Float(digits), true
}

// compareData orders numbers before texts. It is 0 for two values that count as the same.
func (j *Judge) compareData(a, b datum) int {
	switch {
	case a.numeric && !b.numeric:
		return -1
	case b.numeric && !a.numeric:
		return 1
	case !a.numeric:
		return cmp.Compare(a.text, b.text)
	case a.number != b.number:
		whole := a.number == math.Trunc(a.number) && b.number == math.Trunc(b.number)
		if whole || math.Abs(a.number-b.number) > tolerance*math.Abs(a.number) {
			return cmp.Compare(a.number, b.number)
		}
	case a.isText() && b.isText() && (isCode(a.text) || isCode(b.text)):
		return cmp.Compare(a.text, b.text)
	case math.Abs(a.number) >= 1<<53: // where a float64 no longer tells whole numbers apart
		if x, y := j.textOf(a), j.textOf(b); strings.Trim(x+y, "-0123456789") == "" {
			return cmp.Compare(x, y)
		}
	}
	return 0
}

// isCode reports whether digits have a leading zero that matters, as in the postcode 02134.
func isCode(text string) bool { return len(text) > 1 && text[0] == '0' && text[1]-'0' <= 9 }

func (j *Judge) judgeValues(into *Judgement, values map[string][]string, result *found) {
	for _, field := range into.sortedValues(values) {
		into.want, into.got = into.want[:0], j.appendFound(into.got[:0], field.name, result)
		for _, text := range field.values {
			into.want = j.appendText(into.want, text)
		}
		if len(into.want)+len(into.got) > 0 {
			j.judgeField(into, field.name, into.want, into.got)
		}
	}
}

type fieldValues struct {
	name   string
	values []string
}

// sortedValues returns a label's values in the order of their fields. Most rows have the fields of the one before.
func (s *scratch) sortedValues(values map[string][]string) []fieldValues {
	same := len(s.values) == len(values)
	for i := 0; same && i < len(s.values); i++ {
		s.values[i].values, same = values[s.values[i].name]
	}
	if !same {
		s.values = s.values[:0]
		for _, name := range slices.Sorted(maps.Keys(values)) {
			s.values = append(s.values, fieldValues{name, values[name]})
		}
	}
	return s.values
}

func (j *Judge) judgeField(into *Judgement, field string, want, got []datum) {
	tally := into.tallyOf(field)
	if len(want) == 1 && (want[0].text[0] == '[' || len(got) > 1 && strings.Contains(want[0].text, ", ")) && j.joins(want[0].text, got) {
		*tally = Tally{Expected: 1, Found: 1, Right: 1}
		return
	}
	*tally = Tally{Expected: int64(len(want)), Found: int64(len(got))}
	slices.SortFunc(want, j.compareData)
	slices.SortFunc(got, j.compareData)
	want, got = leftOver(want, got, j.compareData, func(_, _ datum) { tally.Right++ })
	for i := range max(len(want), len(got)) {
		m := Mistake{Field: field}
		switch {
		case i >= len(got):
			m.Kind, m.Expected = Missing, want[i].text
		case i >= len(want):
			m.Kind, m.Got = Extra, j.textOf(got[i])
		default:
			m.Kind, m.Expected, m.Got = kindOfValues(want[i], got[i]), want[i].text, j.textOf(got[i])
		}
		into.Mistakes = append(into.Mistakes, m)
	}
}

// joins reports whether a text lists the values as a table of results does: as JSON, or with ", " between them.
func (j *Judge) joins(text string, values []datum) bool {
	var items []datum
	var list []any
	if text[0] == '[' && json.Unmarshal([]byte(text), &list) == nil {
		items = j.appendItems(items, core.ValueOf(list))
	} else {
		for item := range strings.SplitSeq(text, ", ") {
			items = j.appendText(items, item)
		}
	}
	if len(items) == len(values) && len(items) > 0 {
		return slices.CompareFunc(items, values, j.compareData) == 0
	}
	return strings.Join(j.textsOf(values), ", ") == text // some of them may hold ", " themselves
}

func kindOfValues(want, got datum) Kind {
	switch {
	case !got.isText() || want.numeric && got.numeric:
	case strings.Contains(got.text, want.text):
		return TooLong
	case strings.Contains(want.text, got.text):
		return TooShort
	}
	return WrongValue
}
