//go:build unix

package main

import "testing"

func TestSpreadIsNotMovedByAnOutlier(t *testing.T) {
	for want, ratios := range map[string][]float64{
		"median 6.6×, range 3.2× to 635×":   {21, 3.2, 3.8, 6.6, 635},
		"median 1.5×, range 0.007× to 900×": {900, 1, 2, 0.007},
	} {
		if got := spread(ratios); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSummaries(t *testing.T) {
	if got := times(geometricMean([]float64{0.25, 2, 0.432})) + " " + percent(9999, 10000) + " " + percent(7, 7); got != "0.6× 99.9% 100%" {
		t.Error(got)
	}
}
