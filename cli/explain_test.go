package cli

import (
	"strings"
	"testing"
)

func TestExplainInWords(t *testing.T) {
	inFolder(t, map[string]string{
		"sums.esp": "[E] = [E] - [e:E] => E - e\n[E] = [Integer] @if(Integer > 0 // positive\n  && Integer < 9)\n",
		"not.esp":  "[Not] = not [Not] | true\n",
	})
	got := espalier(t, "", "run", "sums.esp", "--explain", "--format=table", "--text=7 - 2 - 1", "--text=1 - 0", "--text=1 \x1b[2J")
	expect(t, got, exitOK,
		"  └ [E] “7 - 2 - 1” → 4   by sums.esp:1: [E] = [E] - [e:E]\n      [E] “7 - 2” → 5",
		"This is the best of 2 trees.", "first child is longer: “7 - 2” against “7”.",
		"sums.esp:2: @if(Integer > 0 && Integer < 9) refuses “0” as [E], with Integer = 0.",
		`Stuck at character 3, “\x1b[2J”. Expected “-”.`)
	if strings.ContainsAny(got.out, "{\x1b") {
		t.Errorf("the table holds JSON or a control character:\n%s", got.out)
	}
	expect(t, espalier(t, "", "run", "sums.esp", "--explain", "--text=7"), exitOK, `"why":[{"count":"1","steps":[{"name":"E","start":0,"end":1,"depth":0,"text":"7","file":"sums.esp","line":2`)
	expect(t, espalier(t, "", "run", "sums.esp", "--explain", "--format=csv", "--text=x"), exitOK, ",explain,why", `""at"":0`)
	expect(t, espalier(t, "", "check", "--strict", "not.esp"), exitOK, "not.esp:1:1: hint: [Not] can end in itself, which is fine")
}
