package learn

// A table says what a field holds, and not where. A value's places are where the text spells it,
// or where a standard grammar reads it, as 2020-03-04 from "March 4, 2020". Values that have one
// place are settled first, and the others then go where their neighbours are most like those.

import (
	"cmp"
	"errors"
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
		values, first := r.label.Values, len(open)
		for _, label := range slices.Sorted(maps.Keys(values)) {
			f := l.fieldOf(label)
			for _, value := range values[label] {
				found, err := l.find(r, f, strings.TrimSpace(value))
				if err != nil {
					return cmp.Or(l.meter.Err(), error(&RowError{*r.source, err}))
				}
				if open = append(open, found...); len(open)-first > len(r.text) {
					return &RowError{*r.source, errors.New("it has more values than its text has room for")}
				}
			}
		}
	}
	// A longer value goes first, since it may hold a shorter one.
	slices.SortStableFunc(open, func(a, b wanted) int { return len(b.places[0].value) - len(a.places[0].value) })
	var usual tally[neighbour]
	for _, sure := range []bool{true, true, false} {
		open = filtered(open, func(w wanted) bool { return l.spend(len(w.places)*len(w.row.places)) && !w.settle(&usual, sure) })
	}
	if l.meter.Err() != nil {
		return l.meter.Err()
	} else if len(open) > 0 {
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

// find returns the places of a value, or of each of the values that it lists as a table of results does.
func (l *learner) find(r *row, f int, value string) ([]wanted, error) {
	if value == "" || !l.spend(len(r.text)) {
		return nil, l.meter.Err()
	}
	if places := l.placesOf(r, f, value); len(places) > 0 {
		return []wanted{{r, places}}, nil
	}
	items := mapped(strings.SplitN(value, ", ", len(r.text)+1), func(item string) wanted { return wanted{r, l.placesOf(r, f, item)} })
	if every(items, func(w wanted) bool { return len(w.places) > 0 }) {
		return items, nil
	}
	hint := ""
	if strings.Contains(strings.ToLower(r.text), strings.ToLower(value)) {
		hint = "; letter case matters"
	}
	return nil, fmt.Errorf("the %s %s is not in the text %s%s", l.fields[f].label, quoted(value), quoted(r.text), hint)
}

func (l *learner) placesOf(r *row, f int, value string) (places []place) {
	const most = 100
	whole, spelled := false, spelling(r.text, value)
	for at := 0; value != "" && len(places) < most; at++ {
		next := strings.Index(r.text[at:], spelled)
		if next < 0 {
			break
		}
		at += next
		p := place{mark: mark{f, span{at, at + len(spelled)}}, value: value}
		_, exact := r.cover(p.span)
		places, whole = append(places, p), whole || exact
	}
	if first, _ := chars.At(strings.TrimLeft(value, "-+."), 0); whole || first != chars.Digit {
		return places
	}
	for _, c := range classes {
		if c.value != number && c.value != date {
			continue
		}
		var read []place
		for _, k := range l.search(c, r) {
			longer := func(p place) bool { return p.overlaps(k.bytes) && p.to-p.from >= k.bytes.to-k.bytes.from }
			if sameValue(k.value, value) && !slices.ContainsFunc(read, longer) {
				read = slices.DeleteFunc(read, func(p place) bool { return p.overlaps(k.bytes) })
				read = append(read, place{mark{f, k.bytes}, value, c})
			}
		}
		if len(read) > 0 {
			return read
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
