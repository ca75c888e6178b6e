package expr

import (
	"strconv"
	"testing"
)

func TestShortDecimalsPrintAsStrconvDoes(t *testing.T) {
	for n := 1.0; n < 30_000; n++ {
		for _, f := range []float64{n / 1000, -n / 1000, n / 7000, (1e14 - n) / 1000, (1e14 + n) / 1000} {
			if got, want := string(appendFloat(nil, f)), strconv.FormatFloat(f, 'f', -1, 64); got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	}
}
