package cky_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/cky"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

func TestCellsOfTheSlides(t *testing.T) {
	p := enginetest.Compile(t, enginetest.Otter)
	order := []string{"S", "NP", "N", "VP", "V", "DET"}
	want := map[[2]int32]int{
		{1, 1}: 0b011000, {2, 2}: 0b000010, {3, 3}: 0b000001, {4, 4}: 0b011000,
		{3, 4}: 0b010000, {2, 4}: 0b000100, {1, 4}: 0b100000,
	}
	for _, scalar := range []bool{false, true} {
		got := map[[2]int32]int{}
		e := cky.New(p.Grammar(), cky.Options{Scalar: scalar, Trace: func(from, to, symbol int32) {
			got[[2]int32{from + 1, to}] |= 0b100000 >> slices.Index(order, p.Grammar().Symbols[symbol].Name)
		}})
		if tree := enginetest.Trees(t, p, e, enginetest.OtterText); tree != enginetest.OtterTree || !maps.Equal(got, want) {
			t.Errorf("scalar %v: got %s with cells %06b", scalar, tree, got)
		}
	}
}

func TestChainRulesApplyAboveWordsToo(t *testing.T) {
	// The longer chain is past the limit up to which chain vectors are transitive.
	for _, length := range []int{3, 6000} {
		var source strings.Builder
		for i := range length {
			fmt.Fprintf(&source, "[C%d] = [C%d]\n", i, i+1)
		}
		p := enginetest.Compile(t, fmt.Sprintf("%s[C%d] = a b", &source, length))
		tree := enginetest.Trees(t, p, cky.New(p.Grammar(), cky.Options{}), "a b")
		if !strings.HasPrefix(tree, "1 (C0 (C1 ") || strings.Count(tree, "(") != length+1 {
			t.Errorf("a chain of %d gives %.80s", length, tree)
		}
	}
}

// normalForm returns a seeded grammar of 50 non-terminals, with so many binary rules and 50 for words.
func normalForm(binary, words int) string {
	r := rand.New(rand.NewPCG(4, 4))
	var source strings.Builder
	for i := range binary {
		fmt.Fprintf(&source, "[N%d] = [N%d] [N%d]\n", i%50, r.IntN(50), r.IntN(50))
	}
	for i := range 50 {
		fmt.Fprintf(&source, "[N%d] = %s\n", i, enginetest.Word(i%words))
	}
	return source.String()
}

func randomWords(n, words int) string {
	r, text := rand.New(rand.NewPCG(5, 5)), ""
	for range n {
		text += enginetest.Word(r.IntN(words)) + " "
	}
	return text
}

// recognize returns the non-terminals of all cells, in the order of filling.
func recognize(tb testing.TB, p *session.Parser, text string, scalar bool) (cells [][3]int32, counts cky.Counts) {
	e := cky.New(p.Grammar(), cky.Options{Scalar: scalar, Recognize: true, Trace: func(from, to, symbol int32) {
		cells = append(cells, [3]int32{from, to, symbol})
	}})
	enginetest.Run(tb, p, e, text)
	return cells, e.Counts
}

func TestBitsAndBytesFillEqualCharts(t *testing.T) {
	p := enginetest.Compile(t, normalForm(450, 25))
	for _, n := range []int{63, 64, 65, 130} {
		bits, few := recognize(t, p, randomWords(n, 25), false)
		bytes, many := recognize(t, p, randomWords(n, 25), true)
		if len(bits) < 4*n || !slices.Equal(bits, bytes) || few.Tests >= many.Tests {
			t.Errorf("%d words: %d entries after %d tests, but scalar %d after %d", n, len(bits), few.Tests, len(bytes), many.Tests)
		}
	}
}

// BenchmarkPaperBitVectors times recognition alone, with bit vectors and with a
// loop over split points. Both stop at the first split that fits.
func BenchmarkPaperBitVectors(b *testing.B) {
	for _, c := range []struct {
		name, source string
		text         func(n int) string
	}{
		{"empty", normalForm(450, 50), func(n int) string { return randomWords(n, 50) }},
		{"sparse", normalForm(450, 25), func(n int) string { return randomWords(n, 25) }},
		{"dense", enginetest.Ambiguous, enginetest.As},
	} {
		p := enginetest.Compile(b, c.source)
		for _, n := range []int{64, 128, 256} {
			b.Run(fmt.Sprintf("%s/n=%d", c.name, n), func(b *testing.B) {
				text := c.text(n)
				bits, few := recognize(b, p, text, false)
				bytes, many := recognize(b, p, text, true)
				if !slices.Equal(bits, bytes) {
					b.Fatal("the charts differ")
				}
				run := func(scalar bool) func() {
					e := cky.New(p.Grammar(), cky.Options{Scalar: scalar, Recognize: true})
					return func() { enginetest.Run(b, p, e, text) }
				}
				seconds := enginetest.Race(run(true), run(false))
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(len(bits)), "constituents")
				b.ReportMetric(float64(many.Tests), "tests-scalar")
				b.ReportMetric(float64(few.Tests), "tests-bits")
				b.ReportMetric(float64(many.Tests)/float64(few.Tests), "x-tests")
				b.ReportMetric(1e3*seconds[0], "ms-scalar")
				b.ReportMetric(1e3*seconds[1], "ms-bits")
				b.ReportMetric(seconds[0]/seconds[1], "x-time")
			})
		}
	}
}
