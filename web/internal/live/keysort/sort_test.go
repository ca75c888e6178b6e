package keysort

import (
	"bytes"
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestKeysSortAsPeopleWould(t *testing.T) {
	for _, c := range []struct {
		key       func(dst, value []byte) []byte
		ascending []string
	}{
		{func(dst, text []byte) []byte { return AppendText(dst, string(text)) }, []string{"", "\x00", " a", "2", "10", "10 kg", "apple", "Éclair", "egg", "row 9", "Row 10", "row 10a", "zz", "日本"}},
		{AppendJSON, []string{"-1e300", "-9007199254740993", "-9007199254740992", "-2.5", "0", "0.125", "2", "10", "9007199254740992", "9007199254740993", "1e300"}},
		{AppendJSON, []string{"[]", "[2]", "[2,1]", "[10]"}},
		{AppendJSON, []string{`{"n":-3,"unit":"lb"}`, `{"n":9.5,"unit":"g \"1\""}`, `{"n":9.5,"unit":"kg"}`, `{"n":10,"unit":"g"}`}},
	} {
		for i := 1; i < len(c.ascending); i++ {
			if a, b := c.ascending[i-1], c.ascending[i]; bytes.Compare(c.key(nil, []byte(a)), c.key(nil, []byte(b))) >= 0 {
				t.Errorf("%q does not come before %q", a, b)
			}
		}
	}
}

// The keys share starts that are longer than a piece, and many are equal or empty.
func TestSortingInRoundsIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	keys, all := make([][]byte, 3000), make([]int32, 3000)
	for row := range keys {
		all[row] = int32(row)
		if random.IntN(10) > 0 {
			text := strings.Repeat("x", random.IntN(4)*(longestPiece-2)) + "abc"[random.IntN(3):] + "yz"[random.IntN(2):]
			keys[row] = AppendText(nil, text)
		}
	}
	for sign, descending := range map[int]bool{1: false, -1: true} {
		want, got, rounds := slices.Clone(all), slices.Clone(all), 0
		slices.SortStableFunc(want, func(a, b int32) int {
			return cmp.Or(min(len(keys[b]), 1)-min(len(keys[a]), 1), sign*bytes.Compare(keys[a], keys[b]))
		})
		job := Sorter{
			Descending: descending,
			Admit:      func(ctx context.Context, work func(context.Context)) error { work(ctx); return nil },
			Keys: func(_ context.Context, rows []int32, put func(int, []byte)) error {
				rounds++
				for _, row := range rows {
					put(int(row), keys[row])
				}
				return nil
			},
		}
		if err := job.Sort(t.Context(), got); err != nil || !slices.Equal(got, want) || rounds < 3 {
			t.Errorf("descending %v: after %d rounds (%v) the order begins %v, want %v", descending, rounds, err, got[:10], want[:10])
		}
	}
}
