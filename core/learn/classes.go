package learn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
)

// class is a standard rule or an annotator that a grammar may use.
type class struct {
	name           string
	source, prefix string // of its import; "" for an annotator
	value          valueKind
}

type valueKind uint8

const (
	itsText valueKind = iota
	vague             // it matches too few of the texts of its kind to be a field
	private           // a value that is no use to a field, such as the number of a month
	number
	date
	whole // any other value that a field may take as its own
)

// classes are in the order of preference.
var classes = []*class{
	{"DateTime", "std/date", "Dates", date},
	{"Timestamp", "std/log", "Logs", date},
	{"Time", "std/date", "Dates", date},
	{"Integer", "", "", number},
	{"Decimal", "", "", number},
	{"Amount", "std/number", "Numbers", number},
	{"IP", "std/net", "Net", whole},
	{"MAC", "std/net", "Net", whole},
	{"UUID", "std/net", "Net", whole},
	{"Email", "", "", itsText},
	{"Url", "", "", itsText},
	{"Money", "std/money", "Prices", whole},
	{"Measure", "std/measure", "Measures", whole},
	{"Duration", "std/duration", "Durations", whole},
	{"Month", "std/date", "Dates", private},
	{"Weekday", "std/date", "Dates", private},
	{"Ordinal", "std/number", "Numbers", private},
	{"DurationUnit", "std/duration", "Durations", private},
	{"Unit", "std/weight", "Weights", private},
	{"VolumeUnit", "std/measure", "Measures", private},
	{"Given", "std/person", "People", vague},
	{"Title", "std/person", "People", vague},
}

// known is a piece of a row that a class matches.
type known struct {
	class *class
	span  // tokens
	bytes span
	value any // nil if it depends on a locale that is not stated
}

// searchers keeps the grammars that search for classes, by their source.
var searchers, _ = lru.New[string, *core.Grammar](2 * len(classes)) // fails only for a size below 1

func (l *learner) searcher(c *class, locale string) *core.Grammar {
	source := fmt.Sprintf("@mode search\n@capture Found\n[Found] = [%s.%s]\n", cmp.Or(c.prefix, "Annotators"), c.name)
	if c.source != "" {
		source += fmt.Sprintf("@import %s as %s\n", c.source, c.prefix)
	}
	if locale != "" {
		source += "@locale " + locale + "\n"
	}
	g, found := searchers.Get(source)
	if !found {
		if g = l.compile(source); g != nil {
			searchers.Add(source, g)
		}
	}
	return g
}

// search returns all that a class matches in a row.
func (l *learner) search(c *class, r *row) (found []known) {
	result := l.parse(l.searcher(c, l.locale), r.text, true)
	doubtful := result.Status == core.StatusError && l.locale == ""
	if doubtful {
		result = l.parse(l.searcher(c, "en"), r.text, true)
	}
	if len(result.Matches) == 0 {
		return nil
	}
	offsets := byteOffsets(r.text)
	for _, m := range result.Matches {
		k := known{class: c, bytes: span{offsets[m.Start], offsets[m.End]}, value: m.Value}
		if doubtful && l.parse(l.searcher(c, ""), m.Text, true).Status == core.StatusError {
			k.value = nil
		}
		k.span, _ = r.cover(k.bytes)
		found = append(found, k)
	}
	return found
}

// findClasses fills each row's known, for the classes that match a part of some mark.
func (l *learner) findClasses() {
	if l.characters {
		return // the standard grammars need words
	}
	for _, c := range classes {
		found := mapped(l.marked, func(r *row) []known { return l.search(c, r) })
		useful := false
		for i, r := range l.marked {
			useful = useful || slices.ContainsFunc(found[i], func(k known) bool {
				return slices.ContainsFunc(r.marks, func(m mark) bool { return m.span == k.span || m.holds(k.span) && c.value != whole })
			})
		}
		if !useful {
			continue
		}
		for i, r := range l.rows() {
			if i >= len(found) {
				found = append(found, l.search(c, r))
			}
			r.known = append(r.known, found[i]...)
		}
	}
}

func (r *row) knownAs(c *class, tokens span) (known, bool) {
	if i := slices.IndexFunc(r.known, func(k known) bool { return k.class == c && k.span == tokens }); i >= 0 {
		return r.known[i], true
	}
	return known{}, false
}

// use is a piece of a row, in tokens.
type use struct {
	row *row
	span
}

func (u use) text() string { return u.row.textOf(u.span) }

func (u use) is(c *class) bool {
	_, ok := u.row.knownAs(c, u.span)
	return ok
}

// usesOf returns where some rows have a field.
func usesOf(f int, rows []*row) (uses []use) {
	for _, r := range rows {
		for _, m := range r.marks {
			if m.field == f {
				uses = append(uses, use{r, m.span})
			}
		}
	}
	return uses
}

// classOf returns the class that should give a field its value: one that matches at least a share of its uses,
// and gives the values that a table expects. doubtful reports that it would be that one if a locale were stated.
func (l *learner) classOf(f int, uses []use, share float64) (best *class, doubtful bool) {
	most, needed := share*float64(len(uses))-1e-9, false
	for _, r := range l.marked {
		needed = needed || slices.ContainsFunc(r.places, func(p place) bool { return p.field == f && p.class != nil })
	}
	if needed {
		most = 0
	}
	for _, c := range classes {
		if c.value == private || c.value == vague || !l.givesExpected(f, c) || !needed && c.value == number && areCodes(uses) {
			continue
		}
		matched, doubts := 0.0, false
		for _, u := range uses {
			if k, ok := u.row.knownAs(c, u.span); ok {
				matched, doubts = matched+1, doubts || k.value == nil
			}
		}
		if matched > most {
			best, most, doubtful = c, matched*1.02, doubts && !needed // a later class must be clearly better
		}
	}
	return best, doubtful
}

func (l *learner) givesExpected(f int, c *class) bool {
	return every(l.marked, func(r *row) bool {
		return every(r.places, func(p place) bool {
			tokens, _ := r.cover(p.span)
			k, ok := r.knownAs(c, tokens)
			return p.field != f || p.value == "" || !ok && p.class == nil || ok && sameValue(k.value, p.value)
		})
	})
}

// areCodes reports whether numbers name things and do not count them: one has a leading zero, or they are long and of one length.
func areCodes(uses []use) bool {
	var lengths tally[int]
	for _, u := range uses {
		text := u.text()
		if len(text) > 1 && text[0] == '0' && firstKind(text[1:]) == digit {
			return true
		}
		if len(text) >= 4 && strings.Trim(text, "0123456789") == "" {
			lengths.add(len(text), 1)
		}
	}
	return len(lengths.top(1, 0.8*float64(len(uses)))) > 0
}

// restrictFields keeps a field to one class, such as email addresses, if that matches each of its marks and they are not too few.
// Numbers do not count, since a field of them often has ranges, fractions or letters too.
func (l *learner) restrictFields() {
	const fewest = 3
	for f := range l.fields {
		uses := usesOf(f, l.marked)
		c, _ := l.classOf(f, uses, 1)
		if c != nil && c.value != number && len(uses) >= fewest && every(uses, func(u use) bool { return u.is(c) }) {
			l.fields[f].only = c
		}
	}
}

// allows reports whether a mark's field may have its text.
func (l *learner) allows(r *row, m mark) bool {
	c := l.fields[m.field].only
	return c == nil || use{r, m.span}.is(c)
}

// setClass chooses the standard rule that gives a field its value, if there is one.
func (l *learner) setClass(f int, uses []use, share float64) {
	c, doubtful := l.classOf(f, uses, share)
	if label := l.fields[f].label; doubtful {
		l.note(Skipped, label, nil, "The values of %s are left as text, since some depend on the locale. State one, and learn again.", label)
		c = nil
	}
	l.fields[f].class = c
}
