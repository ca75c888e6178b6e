package annotate

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// tryFind returns the values of what each source finds, one source after another.
func tryFind(t testing.TB, c tokenize.Config, text string, sources ...Source) (values []any, err error) {
	var (
		meter work.Meter
		row   tokenize.Row
		f     Finder
	)
	meter.Reset(t.Context(), work.DefaultMaxSteps, work.DefaultMaxMemory)
	row.Split(t.Context(), text, &c, &meter)
	f.Reset(&row)
	for _, s := range sources {
		first := len(f.Found)
		f.Find(t.Context(), s)
		for i, e := range f.Found[first:] {
			if e.From >= e.To || e.To > row.Last() || i > 0 && e.From < f.Found[first+i-1].From {
				t.Fatalf("%q: fragment %d of %v is out of place", text, i, f.Found[first:])
			}
			values = append(values, f.Value(s, e))
		}
	}
	return values, meter.Err()
}

func find(t testing.TB, c tokenize.Config, text string, sources ...Source) []any {
	t.Helper()
	values, err := tryFind(t, c, text, sources...)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func join(values []any) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = fmt.Sprint(v)
	}
	return strings.Join(texts, "|")
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

func TestUnion(t *testing.T) {
	u := Union(Union(list(t, "a.csv", "name,value\nb,1\na,2"), list(t, "b.csv", "name,value\na,3\na,2")), list(t, "c.txt", "a b"))
	expect(t, "values", join(find(t, tokenize.Config{}, "a b", u)), "2|3|a b|1")
	expect(t, "keys", fmt.Sprint(ValueKeys(Union(dateRangeSource{}, numberRangeSource{}))), "[start end] false")
	expect(t, "keys", fmt.Sprint(ValueKeys(Union(dateRangeSource{}, u))), "[start end] true")
}

func TestCustomSource(t *testing.T) {
	broken := errors.New("broken")
	source := Custom(func(_ context.Context, text string, emit func(int, int, any)) error {
		if text == "" {
			return broken
		}
		emit(3, 5, []int{2})
		emit(0, 2, "first")
		emit(0, 1, "inside a token")
		emit(0, 99, "past the end")
		emit(3, 5, []int{2})
		emit(3, 5, []int{1})
		return nil
	})
	expect(t, "values", join(find(t, tokenize.Config{}, "ab cd", source)), "first|[2]|[1]")
	_, err := tryFind(t, tokenize.Config{}, "", source)
	expect(t, "error", err, broken)
}
