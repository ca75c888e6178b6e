//go:build unix

package main

import (
	"fmt"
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
	return fmt.Sprintf("%.2f", x)
}

func seconds(s float64) string {
	if s >= 1 {
		return round(s) + " s"
	}
	return round(s*1000) + " ms"
}

func times(ratio float64) string { return round(ratio) + "×" }

func (m measurement) String() string { return seconds(m.Parse) + ", " + round(m.megabytes) + " MB" }
