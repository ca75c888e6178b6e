package draw

// Each limit from both sides. What is cut comes with its true size.

import (
	"fmt"
	"strings"
	"testing"
)

// atAndPast calls check with a limit, and with one more.
func atAndPast(limit int, check func(n int)) {
	check(limit)
	check(limit + 1)
}

func repeated(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func TestLimitsOfATree(t *testing.T) {
	const list = "[L] = [Integer]+"
	words := func(n int) string { return strings.Repeat("1 ", n) }
	equal(t, len(draw[treeView](t, "[L] = a+", "tree", strings.Repeat("a ", maxNodes-1), "").Tree.Parent), maxNodes)
	if _, err := Draw(t.Context(), compile(t, "[L] = a+"), "tree", strings.Repeat("a ", maxNodes), nil); err == nil || !strings.Contains(err.Error(), "500001 nodes") {
		t.Errorf("past the limit: %v", err)
	}
	atAndPast(maxValued, func(n int) {
		v := draw[treeView](t, list, "tree", strings.ReplaceAll(words(n-1), "1", "12"), "").Tree
		equal(t, fmt.Sprint(v.Bare, len(v.Values) == 0), fmt.Sprint(n > maxValued, n > maxValued))
	})
	v := draw[treeView](t, "@mode search\n[S] = a", "tree", strings.Repeat("a ", 5000), `{"match":4999}`)
	equal(t, fmt.Sprint(v.Match, v.Matches, v.Tree.Start), "4999 5000 [9998 9998]")
	v = draw[treeView](t, "[S] = [S] [S] | a", "tree", strings.Repeat("a ", 9), `{"rank":5000}`)
	equal(t, fmt.Sprint(v.Rank, v.More, " ", v.Count), fmt.Sprint(maxRank-1, false, " 1430"))
}

func TestLimitsOfFragments(t *testing.T) {
	atAndPast(maxPieces, func(n int) {
		v := draw[*fragmentsView](t, weights, "fragments", strings.Repeat("a ", n), "")
		equal(t, fmt.Sprint(len(v.Pieces), v.Positions, v.Tokens), fmt.Sprint(maxPieces, n, n))
	})
	ten := "[S] = x\n" + repeated("[S] = `a|%d`\n", 10)
	atAndPast(maxFragments/10, func(n int) {
		v := draw[*fragmentsView](t, ten, "fragments", strings.Repeat("a ", n), "")
		equal(t, fmt.Sprint(len(v.Fragments)-len(v.Pieces), v.Others), fmt.Sprint(maxFragments, 10*n))
	})
}

func TestLimitsOfWhyNot(t *testing.T) {
	const listed = 16
	atAndPast(listed, func(n int) {
		v := draw[whyNotView](t, "@mode search\n[S] = [Integer] @if(Integer > 1)", "why-not", strings.Repeat("1 x ", n), "")
		equal(t, fmt.Sprint(len(v.Stops), v.Attempts, len(v.Refusals), v.Refused), fmt.Sprint(listed, n, listed, n))
	})
	atAndPast(maxExpected, func(n int) {
		v := draw[whyNotView](t, repeated("[S] = a w%d\n", n), "why-not", "a", "")
		equal(t, fmt.Sprint(len(v.Stops[0].Expected), v.Stops[0].Total, len(v.Items), v.Waiting), fmt.Sprint(maxExpected, n, maxItems, n))
	})
	for n, narrow := range map[int]bool{20: false, 2000: true} {
		v := draw[whyNotView](t, "[S] = [L] end\n[L] = [L] a | a", "why-not", strings.Repeat("a ", n), "")
		equal(t, fmt.Sprint(v.Narrow, v.Last, v.Positions), fmt.Sprint(narrow, n, n))
	}
}

// The steps of validators count towards the partial parse's own limit, and do not take the rest of the answer with them.
func TestAPartialParseThatIsCostlyToJudge(t *testing.T) {
	v := draw[whyNotView](t, "[S] = [a:Text] [b:Text] @if(a == b)", "why-not", repeated("%d ", 160), "")
	equal(t, fmt.Sprint(v.Narrow, len(v.Refusals) > 0), "true true")
}

func TestLimitsOfWhyThis(t *testing.T) {
	atAndPast(maxForks, func(n int) {
		v := draw[whyThisView](t, "[S] = [X]+\n[X] = a\n[X] = [A]\n[A] = a", "why-this", strings.Repeat("a ", n), "")
		equal(t, fmt.Sprint(len(v.Forks), v.Total), fmt.Sprint(maxForks, n))
	})
}

func TestLimitsOfTheAutomatonAndRailroad(t *testing.T) {
	atAndPast(usedPositions, func(n int) {
		equal(t, draw[automatonView](t, "[S] = a+", "automaton", strings.Repeat("a ", n), "").window, window{0, usedPositions, int32(n)})
	})
	atAndPast(maxDotted, func(n int) {
		start := draw[automatonView](t, numbered(n), "automaton", "", "").States[0]
		equal(t, fmt.Sprint(len(start.Rules), start.Total), fmt.Sprint(maxDotted, n))
	})
	atAndPast(maxRailRules, func(n int) {
		d := draw[railroadView](t, numbered(n), "railroad", "", "").Definitions["S"]
		equal(t, fmt.Sprint(len(d.Rules), d.Total), fmt.Sprint(maxRailRules, n))
	})
}

func TestNamesAreWhole(t *testing.T) {
	name := "[" + strings.Repeat("Long_", 40) + "]"
	source := fmt.Sprintf("[S] = %s %[1]s\n%[1]s = a", name)
	v := draw[automatonView](t, source, "automaton", "a a", "")
	equal(t, v.Moves[0].Symbol+rulesOf(v.States[1])[0], fmt.Sprintf("%s[S] = %[1]s • %[1]s", name))
	huge := draw[*chartView](t, "[S] = "+repeated("word%d ", 500), "earley", "word0", "").Labels[0].Text
	if !strings.HasSuffix(huge, " …") || len(huge) > 1000 {
		t.Errorf("a huge rule is not cut between words: %s", huge)
	}
}

func TestLimitOnWork(t *testing.T) {
	usual := viewLimits
	t.Cleanup(func() { viewLimits = usual })
	viewLimits.MaxSteps = 1e6
	const cubic = "[S] = [S] [S] | a"
	equal(t, draw[treeView](t, cubic, "tree", "a a a", "").Count, "2")
	if _, err := Draw(t.Context(), compile(t, cubic), "tree", strings.Repeat("a ", 300), nil); err == nil || !strings.Contains(err.Error(), "1 million steps") {
		t.Errorf("past the limit: %v", err)
	}
	// What can be counted in part says so.
	matches := draw[treeView](t, "@mode search\n[S] = a", "tree", strings.Repeat("a ", 200_000), "")
	equal(t, fmt.Sprint(matches.Uncounted, matches.Matches > 0, matches.Tree), "true true (S a)")
	viewLimits.MaxSteps = 2000
	equal(t, draw[sizeView](t, numbered(400), "size", "", "").Cut, true)
	equal(t, draw[*chartView](t, cubic, "earley", strings.Repeat("a ", 100), "").Cut, true)
}
