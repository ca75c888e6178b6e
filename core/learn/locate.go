package learn

// A table says what a field holds, and not where. A value's places are where the text spells it,
// or where a standard grammar reads it, as 2020-03-04 from "March 4, 2020". Values that have one
// place are settled first, and the others then go where their neighbours are most like those.

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	textwidth "golang.org/x/text/width"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// wanted is an expected value, with the places that it could have.
type wanted struct {
	row    *row
	places []place
}

// neighbour is something beside a field: the token before it or after it, or how far into the row it begins.
type neighbour struct {
	field, side int
	text        string
}

// placeLabels gives each marked row its places.
func (l *learner) placeLabels() error {
	var open []wanted
	for _, r := range l.marked {
		l.placeSpans(r)
		found, err := l.findValues(r)
		if err != nil {
			return cmp.Or(l.meter.Err(), error(&RowError{*r.source, err}))
		}
		open = append(open, found...)
	}
	// A longer value goes first, since it may hold a shorter one.
	slices.SortStableFunc(open, func(a, b wanted) int { return len(b.places[0].value) - len(a.places[0].value) })
	var usual tally[neighbour]
	for _, sure := range []bool{true, true, false} {
		open = filtered(open, func(w wanted) bool { return l.spend(len(w.places)) && !w.settle(&usual, sure) })
	}
	if err := l.meter.Err(); err != nil {
		return err
	}
	if len(open) > 0 {
		p := open[0].places[0]
		return &RowError{*open[0].row.source, fmt.Errorf("the %s %s is in the text only where another value is", l.fields[p.field].label, quoted(p.value))}
	}
	for _, r := range l.marked {
		slices.SortFunc(r.places, func(a, b place) int { return a.from - b.from })
	}
	return nil
}

// settle gives the value the likeliest place that is free. With sure, it does so only if there is no choice.
func (w wanted) settle(usual *tally[neighbour], sure bool) bool {
	r := w.row
	free := filtered(w.places, func(p place) bool {
		return !slices.ContainsFunc(r.places, func(taken place) bool { return taken.overlaps(p.span) })
	})
	if whole := filtered(free, func(p place) bool {
		_, exact := r.cover(p.span)
		return exact
	}); len(whole) > 0 {
		free = whole
	}
	if len(free) == 0 || sure && len(free) > 1 {
		return false
	}
	likeness := func(p place) (sum float64) {
		for _, n := range r.neighbours(p) {
			sum += usual.count[n]
		}
		return sum
	}
	best := slices.MaxFunc(free, func(a, b place) int { return cmp.Compare(likeness(a), likeness(b)) })
	r.places = append(r.places, best)
	for _, n := range r.neighbours(best) {
		usual.add(n, 1)
	}
	return true
}

func (r *row) neighbours(p place) []neighbour {
	tokens, _ := r.cover(p.span)
	side := func(token, edge int) string {
		if token < 0 || token >= len(r.tokens) {
			return ""
		}
		return strconv.FormatBool(r.touching(edge)) + outline(r.token(token))
	}
	return []neighbour{
		{p.field, 0, side(tokens.from-1, tokens.from)},
		{p.field, 1, side(tokens.to, tokens.to)},
		{p.field, 2, strconv.Itoa(4 * p.from / len(r.text))},
	}
}

// finder looks for the values of one row.
type finder struct {
	*learner
	row  *row
	read map[*class][]known // what each class finds in it, once that is needed
}

var errManyValues = fmt.Errorf("it has more than %d values, which is too many to learn from", maxValues)

func (l *learner) findValues(r *row) (all []wanted, _ error) {
	f := finder{l, r, map[*class][]known{}}
	for _, label := range slices.Sorted(maps.Keys(r.label.Values)) {
		field := l.fieldOf(label)
		for _, value := range r.label.Values[label] {
			found, err := f.find(field, strings.TrimSpace(value))
			if err != nil {
				return nil, err
			}
			if all = append(all, found...); len(all) > maxValues {
				return nil, errManyValues
			}
		}
	}
	return all, nil
}

// find returns the places of a value, or of each of the values that it lists as a table of results does.
func (f finder) find(field int, value string) ([]wanted, error) {
	r := f.row
	if value == "" || !f.spend(len(r.text)) {
		return nil, f.meter.Err()
	}
	if places := f.placesOf(field, value); len(places) > 0 {
		return []wanted{{r, places}}, nil
	}
	if strings.Count(value, ", ") >= maxValues {
		return nil, errManyValues
	}
	items := mapped(strings.Split(value, ", "), func(item string) wanted { return wanted{r, f.placesOf(field, item)} })
	if every(items, func(w wanted) bool { return len(w.places) > 0 }) {
		return items, nil
	}
	hint := ""
	if strings.Contains(strings.ToLower(r.text), strings.ToLower(value)) {
		hint = "; letter case matters"
	}
	return nil, fmt.Errorf("the %s %s is not in the text %s%s", f.fields[field].label, quoted(value), quoted(r.text), hint)
}

// placesOf returns where the text spells a value. Unless that is as whole tokens, it prefers where a class reads the value.
func (f finder) placesOf(field int, value string) []place {
	places, whole := f.row.spelledAt(field, value)
	if first, _ := chars.At(strings.TrimLeft(value, "-+."), 0); whole || first != chars.Digit {
		return places
	}
	for _, c := range classes {
		if c.value != number && c.value != date {
			continue
		}
		if read := f.readAt(c, field, value); len(read) > 0 {
			return read
		}
	}
	return places
}

// spelledAt returns the first places where a row's text has a value, and whether some of them are whole tokens.
func (r *row) spelledAt(field int, value string) (places []place, whole bool) {
	spelled, count := spelling(r.text, value), map[bool]int{} // by whether they are
	for at := 0; spelled != "" && count[true] < maxValues; at++ {
		next := strings.Index(r.text[at:], spelled)
		if next < 0 {
			break
		}
		at += next
		p := place{mark: mark{field, span{at, at + len(spelled)}}, value: value}
		if _, exact := r.cover(p.span); count[exact] < maxValues {
			places = append(places, p)
			count[exact]++
		}
	}
	return places, count[true] > 0
}

// readAt returns the places where a class reads a value. Of those that overlap, it keeps the longest.
func (f finder) readAt(c *class, field int, value string) (places []place) {
	if _, searched := f.read[c]; !searched {
		f.read[c] = f.search(c, f.row)
	}
	for _, k := range f.read[c] {
		longer := func(p place) bool { return p.overlaps(k.bytes) && p.to-p.from >= k.bytes.to-k.bytes.from }
		if len(places) < maxValues && f.spend(1) && sameValue(k.value, value) && !slices.ContainsFunc(places, longer) {
			places = slices.DeleteFunc(places, func(p place) bool { return p.overlaps(k.bytes) })
			places = append(places, place{mark{field, k.bytes}, value, c})
		}
	}
	return places
}

var anySpace = regexp.MustCompile(`\p{Zs}`)

// spelling returns a value as a text spells it, if they differ only in what scoring ignores: the
// kind of space, whether accents are composed, or the width of the value's characters. Otherwise it returns the value.
func spelling(text, value string) string {
	if strings.Contains(text, value) || chars.IsASCII(text+value) {
		return value
	}
	for _, form := range []string{norm.NFC.String(value), norm.NFD.String(value), textwidth.Fold.String(value)} {
		pattern, err := regexp.Compile(anySpace.ReplaceAllLiteralString(regexp.QuoteMeta(form), anySpace.String()))
		if err == nil && pattern.MatchString(text) {
			return pattern.FindString(text)
		}
	}
	return value
}

// sameValue reports whether a standard grammar's value is the one that a table expects, as scoring would.
func sameValue(value any, expected string) bool {
	label := &corpus.Label{Values: map[string][]string{corpus.RootField: {expected}}}
	result := core.Result{Status: core.StatusMatch, Matches: []core.Match{{Value: value}}}
	return new(corpus.Judge).Of(label, "", result).Verdict == corpus.Right
}
