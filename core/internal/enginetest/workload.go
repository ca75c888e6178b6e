package enginetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Grammars that several papers use.
const (
	// Ambiguous has a tree for each way to bracket its input.
	Ambiguous = "[S] = [S] [S]\n[S] = a\n"

	// Otter is the grammar of the slides on chart parsing, for OtterText.
	Otter = `[S] = [NP] [VP]
[NP] = [N]
[NP] = [DET] [N]
[VP] = [V] [NP]
[N] = mary
[N] = otter
[V] = feeds
[DET] = the
`
	OtterText = "Mary feeds the otter"
	OtterTree = "1 (S (NP (N Mary)) (VP (V feeds) (NP (DET the) (N otter))))"
)

// As returns a text of n tokens "a".
func As(n int) string { return strings.TrimSpace(strings.Repeat("a ", n)) }

// Word returns a different word of letters for each number.
func Word(n int) string {
	word := "w"
	for ; n > 0; n /= 26 {
		word += string(rune('a' + n%26))
	}
	return word
}

// zipf draws a number below n, and k with a weight of 1/(k+1).
func zipf(r *rand.Rand, n int) int {
	for {
		if k := r.IntN(n); r.IntN(k+1) == 0 {
			return k
		}
	}
}

// Treebank returns a synthetic grammar like one read off a treebank: distinct
// rules of 2 to 5 symbols, each by the toss of a coin one of 20 non-terminals or
// one of 40 tags, in Zipf's distribution.
func Treebank(rules int) string {
	r := rand.New(rand.NewPCG(1, 1))
	var source strings.Builder
	source.WriteString("@root [N0]\n")
	for seen := map[string]bool{}; len(seen) < rules; {
		rule := fmt.Sprintf("[N%d] =", zipf(r, 20))
		for range 2 + r.IntN(4) {
			if r.IntN(2) == 0 {
				rule += fmt.Sprintf(" [N%d]", zipf(r, 20))
			} else {
				rule += " " + Word(zipf(r, 40))
			}
		}
		if !seen[rule] {
			seen[rule] = true
			fmt.Fprintf(&source, "%s @confidence(0.%d)\n", rule, 10+r.IntN(90))
		}
	}
	return source.String()
}

// Tags returns texts for Treebank, each of shortest to longest tags.
func Tags(texts, shortest, longest int) []string {
	r := rand.New(rand.NewPCG(2, 2))
	all := make([]string, texts)
	for i := range all {
		for range shortest + r.IntN(longest-shortest+1) {
			all[i] += Word(zipf(r, 40)) + " "
		}
	}
	return all
}

// Powerset calls rule with each non-empty subset of t terminals in ascending
// order and, if it has several members, in descending order.
func Powerset(t int, rule func(terminals []int32)) {
	var members []int32
	for set := 1; set < 1<<t; set++ {
		members = members[:0]
		for i := range int32(t) {
			if set>>i&1 != 0 {
				members = append(members, i)
			}
		}
		rule(members)
		if len(members) > 1 {
			slices.Reverse(members)
			rule(members)
		}
	}
}
