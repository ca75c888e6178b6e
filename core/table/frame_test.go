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
