//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func header(cells ...string) {
	row(cells...)
	fmt.Println("|---" + strings.Repeat("|--:", len(cells)-1) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// round keeps two or three significant digits.
func round(x float64) string {
	switch {
	case x >= 10:
		return fmt.Sprintf("%.0f", x)
	case x >= 1:
		return fmt.Sprintf("%.1f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

func seconds(s float64) string {
	if s >= 1 {
		return round(s) + " s"
	}
	return round(s*1000) + " ms"
}

func times(ratio float64) string { return round(ratio) + "×" }

// percent rounds down, so that 100% means all.
func percent(part, whole int) string { return fmt.Sprint(float64(1000*part/max(whole, 1))/10, "%") }

func geometricMean(ratios []float64) float64 {
	logs := 0.0
	for _, ratio := range ratios {
		logs += math.Log(ratio)
	}
	return math.Exp(logs / float64(len(ratios)))
}

// spread gives the median and the range of some ratios. A mean would be dominated by one extreme workload.
func spread(ratios []float64) string {
	sorted, n := slices.Sorted(slices.Values(ratios)), len(ratios)
	median := (sorted[(n-1)/2] + sorted[n/2]) / 2
	return fmt.Sprintf("median %s, range %s to %s", times(median), times(sorted[0]), times(sorted[n-1]))
}

func (m measurement) String() string { return seconds(m.Parse) + ", " + round(m.megabytes) + " MB" }

// beside is a peer's cell: how many times faster Espalier was, and then the peer's own figures.
func (m measurement) beside(ours measurement) string {
	return "**" + times(m.Parse/ours.Parse) + "** (" + m.String() + ")"
}
