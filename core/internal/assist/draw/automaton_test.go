package draw

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func rulesOf(s automatonState) []string { return each(s.Rules, func(p place) string { return p.Text }) }

func TestAutomaton(t *testing.T) {
	const source = "[S] = a [B]\n[B] = b\n[B] = c"
	v := draw[automatonView](t, source, "automaton", "a c", "")
	equal(t, each(v.States, func(s automatonState) string { return fmt.Sprint(s.Kernel, s.Accepts, s.Sets, s.Span, rulesOf(s)) }), []string{
		"false false [0] &{0 1} [[S] = • a [B]]", "true false [1] &{0 1} [[S] = a • [B]]", "false false [1] &{2 3} [[B] = • b [B] = • c]",
		"true true [2] &{2 3} [[S] = a [B] •]", "true false [2] &{2 3} [[B] = c •]", "true false [] <nil> [[B] = b •]",
	})
	equal(t, v.Moves, []automatonMove{{0, 1, "a", &span{0, 1}}, {1, 2, "", &span{1, 1}}, {1, 3, "[B]", &span{2, 3}}, {2, 4, "c", &span{2, 3}}, {2, 5, "b", nil}})
	equal(t, fmt.Sprint(v.Whole, v.Used, v.Sizes), "true 5 [1 2 2]")
	equal(t, draw[sizeView](t, source, "size", "", ""), sizeView{States: 6})

	last := draw[automatonView](t, source, "automaton", "a c", `{"set":2}`)
	equal(t, each(last.Moves, func(m automatonMove) string { return last.States[m.From].ID + m.Symbol + last.States[m.To].ID }),
		[]string{v.States[1].ID + "[B]" + v.States[3].ID, v.States[2].ID + "c" + v.States[4].ID})
}

// numbered has three states for each of its rules, and the start.
func numbered(rules int) string {
	var source strings.Builder
	for i := range rules {
		fmt.Fprintf(&source, "[S] = \"%d\" x y\n", i)
	}
	return source.String()
}

func TestExploringALargeAutomaton(t *testing.T) {
	source := numbered(400)
	explore := func(params string) automatonView { return draw[automatonView](t, source, "automaton", "399 x", params) }
	first, opened := explore(""), explore(`{"open":[0]}`)
	equal(t, fmt.Sprint(len(first.States), first.Whole, first.Used, first.Moves[0].Symbol), fmt.Sprint(firstStates, false, 3, "399"))
	equal(t, opened.States[0].More, first.States[0].More-fanOut)
	equal(t, opened.States[1:len(first.States)], first.States[1:])
	equal(t, len(explore(`{"used":true}`).States), 3)
	equal(t, draw[sizeView](t, source, "size", "", "").States, 1201)
	for asked, want := range map[int]string{maxStates - 1: "499 false", maxStates + 1: "500 true"} {
		v := explore(fmt.Sprintf(`{"states":%d}`, asked))
		equal(t, fmt.Sprint(len(v.States), v.Full), want)
	}
}

// Each rule that a search finds is in the state that its way leads to, however the grammar reaches it.
func TestFindingStates(t *testing.T) {
	const nested = "[S] = [A] ([B] | z)* [E] [C]?\n[A] = [D] az\n[B] = b !z [A] bz\n[C] = [E] ~ cz [S]\n[D] = dz | [D] z\n[E] = () | ez\n[Dead] = z"
	for source, want := range map[string]int{nested: 6, numbered(400) + "[S] = [A] z\n[A] = a az": 2} {
		v := draw[findsView](t, source, "finds", "dz az", `{"name":"Z"}`)
		equal(t, v.Total, want)
		for _, f := range v.Finds {
			way, _ := json.Marshal(f.Way)
			state := draw[automatonView](t, source, "automaton", "dz az", `{"from":`+string(way)+`}`).States[0]
			if !slices.Contains(rulesOf(state), f.Text) || f.Used && len(state.Sets) == 0 {
				t.Errorf("%s leads to %q, at %v", f.Text, rulesOf(state), state.Sets)
			}
		}
	}
	v := draw[findsView](t, numbered(400), "finds", "399 x", `{"name":"x"}`)
	equal(t, fmt.Sprint(len(v.Finds), v.Total, v.Finds[0].Text, v.Finds[0].Used), fmt.Sprint(maxFinds, 400, `[S] = 399 x • y`, true))
}
