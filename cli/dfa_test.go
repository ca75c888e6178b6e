package cli

import (
	"strings"
	"testing"
)

func TestDFA(t *testing.T) {
	inFolder(t, map[string]string{"g.esp": "[S] = a [B]\n[B] = b\n[B] = \"\\\"\\\\N&lt;\""})
	const want = `digraph automaton {
  rankdir=LR;
  node [shape=box, fontname=monospace, fontsize=10];
  edge [fontname=monospace, fontsize=10];
  0 [style="rounded,dashed", label="0: non-kernel\l[S] = • a [B]\l"];
  1 [style="rounded,filled", fillcolor="#eef3fb", label="1: kernel\l[S] = a • [B]\l"];
  2 [style="rounded,dashed", label="2: non-kernel\l[B] = • b\l[B] = • \"\\\"\\\\N&amp;lt;\"\l"];
  3 [style="rounded,filled", fillcolor="#eef3fb", peripheries=2, label="3: kernel\l[S] = a [B] •\l"];
  4 [style="rounded,filled", fillcolor="#eef3fb", label="4: kernel\l[B] = b •\l"];
  5 [style="rounded,filled", fillcolor="#eef3fb", label="5: kernel\l[B] = \"\\\"\\\\N&amp;lt;\" •\l"];
  0 -> 1 [label="a"];
  1 -> 2 [label="ε", style=dashed];
  1 -> 3 [label="[B]"];
  2 -> 4 [label="b"];
  2 -> 5 [label="\"\\\"\\\\N&amp;lt;\""];
}
`
	if got := espalier(t, "", "dfa", "g.esp", "--max-states", "6"); got.out != want || got.err != "" || got.status != exitOK {
		t.Errorf("got %+v", got)
	}
	for _, c := range []struct {
		args      []string
		states    int
		out, note string
	}{
		{[]string{"--max-states", "5"}, 5, "moves not shown: 1", "more than 5 states"},
		{[]string{"--max-states", "5"}, 5, `label="5 of 6 states"`, "only a part"},
		{[]string{"--max-rules", "1"}, 6, "rules not shown: 1", ""},
		{[]string{"--text", "a b"}, 5, "[B] = b •", ""},
		{[]string{"--text", ""}, 1, "0: non-kernel", ""},
		{[]string{"--max-states", "0"}, 0, "", "at least 1"},
	} {
		got := espalier(t, "", append([]string{"dfa", "g.esp"}, c.args...)...)
		if strings.Count(got.out, "kernel") != c.states || !strings.Contains(got.out, c.out) || !strings.Contains(got.err, c.note) || (got.err == "") != (c.note == "") {
			t.Errorf("%q: got %+v", c.args, got)
		}
	}
}
