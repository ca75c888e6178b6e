package table

// clients/python/tests holds frames to Parquet, with Arrow's own readers.

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

func TestFrameLayout(t *testing.T) {
	g, err := core.Compile(t.Context(), core.Text("g", "[S] = [N]+ => 0.5\n[N] = [Integer]"), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := NewReader("rows.txt", strings.NewReader("no\n7\nno\n8 9\n"), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got, _, err := Frame(t.Context(), g, rows, 0, Options{})
	if err != nil {
		t.Fatal(err)
	}
	longs := func(numbers ...uint64) (data []byte) {
		for _, n := range numbers {
			data = native.AppendUint64(data, n)
		}
		return data
	}
	const half = 0x3FE0 << 48
	want := []Array{
		{"status", "string", false, 4, 4, [][]byte{nil, nil, {0b1111}, longs(0, 8, 13, 21, 26), []byte("no_matchmatchno_matchmatch")}},
		{"value", "float64", false, 4, 4, [][]byte{nil, nil, {0b1010}, nil, longs(0, half, 0, half)}},
		{"N", "int64", true, 4, 3, [][]byte{{0b1010}, longs(0, 0, 1, 1, 3), {0b111}, nil, longs(7, 8, 9)}},
		{"matches", "int64", false, 4, 4, [][]byte{nil, nil, {0b1111}, nil, longs(0, 1, 0, 1)}},
		{"message", "null", false, 4, 4, make([][]byte, 5)},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheGrammarDecidesWhichCapturesAreLists(t *testing.T) {
	for source, want := range map[string]string{
		"[S] = [A] [A]\n[A] = [Word]\n@capture Word":                            "Word",
		"[S] = [Word] [Integer]+":                                               "Integer",
		"[S] = [Word] [Integer] | [Integer] [Word] | [Word] ![Word]":            "",
		"[S] = [Word] [Integer] [n:Integer]? [Text]? (, [Text])?":               "Text",
		"[S] = [w:Word] [n:Integer]{1,2} [g:(x [Word]+)]?":                      "n",
		"[S] = [w:(a | b)]+ `(?P<n>\\d)` `(?P<x>x)`*":                           "w x",
		"[S] = [Word] [L]\n[L] = [Integer] [L]?":                                "",
		"[S] = [Word] [L]\n[L] = [Integer] [L]?\n@capture Integer":              "Integer",
		"[S] = [Word] [Integer]\n[Unused] = [Word]+\n@capture Word":             "",
		"[S] = [Word] [Integer]\n@capture Word as X\n@capture Integer as X":     "X",
		"[S] = a [Integer] | [Word]\n@capture Word as X\n@capture Integer as X": "",
	} {
		g, err := core.Compile(t.Context(), core.Text("g", source), core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		frame, _, err := Frame(t.Context(), g, reader(t, "rows.txt", strings.NewReader("?\na 1\n")), 0, Options{})
		var lists []string
		for _, a := range frame {
			if a.List {
				lists = append(lists, a.Name)
			}
		}
		if got := strings.Join(lists, " "); err != nil || got != want {
			t.Errorf("%s: the lists are %q, want %q; %v", source, got, want, err)
		}
	}
}
