package cli

import (
	"strings"
	"testing"
)

var twoGrammars = map[string]string{
	"a.esp":    "[W] = [Decimal] (kg | lb) => Decimal\n@example \"1 lb\"\n",
	"b.esp":    "[W] = [Decimal] (kg | g) => round(Decimal)\n@example \"1 lb\"\n",
	"rows.txt": "1 kg\n2 lb\n3 g\n4.2 kg\nnone\n",
}

func TestDiff(t *testing.T) {
	inFolder(t, twoGrammars)
	const want = `--- a.esp
+++ b.esp
@@ -1,2 +1,2 @@
-[W] = [Decimal] (kg | lb) => Decimal
+[W] = [Decimal] (kg | g) => round(Decimal)
 @example "1 lb"

b.esp:2: @example "1 lb" now fails: does not match

1 example text: 0 gained, 1 lost, 0 changed
  lost     b.esp:2  "1 lb": 1 → no match

5 rows: 1 gained, 1 lost, 1 changed
  lost     row 2  "2 lb": 2 → no match
  changed  row 4  "4.2 kg": 4.2 → 4
  gained   row 3  "3 g": no match → 3
`
	if got := espalier(t, "", "diff", "a.esp", "b.esp", "rows.txt"); got.status != exitOK || got.out != want {
		t.Errorf("got %+v", got)
	}
	if got := espalier(t, "3 g", "diff", "a.esp", "b.esp", "-", "--json"); !strings.Contains(got.out, `{"row":1,"text":"3 g","change":"gained","before":"","after":"3"}`) {
		t.Errorf("got %+v", got)
	}
}

func TestDiffCheck(t *testing.T) {
	inFolder(t, twoGrammars)
	if got := espalier(t, "", "diff", "--check", "a.esp", "b.esp"); got.status != exitGrammar {
		t.Errorf("got %+v", got)
	}
	if got := espalier(t, "", "diff", "--check", "a.esp", "a.esp", "rows.txt"); got.status != exitOK || !strings.Contains(got.out, "texts are the same") {
		t.Errorf("got %+v", got)
	}
}

func TestDiffListsTheFirstRows(t *testing.T) {
	inFolder(t, twoGrammars)
	rows := strings.Repeat("3 g\n", 5000)
	if got := espalier(t, rows, "diff", "a.esp", "b.esp", "-"); !strings.Contains(got.out, "5,000 gained") || !strings.Contains(got.out, "and 4,990 more gained") {
		t.Errorf("got %+v", got)
	}
	if got := espalier(t, rows, "diff", "a.esp", "b.esp", "-", "--all"); !strings.Contains(got.out, "row 5000 ") {
		t.Error("--all leaves out the last row")
	}
}

func TestDiffSeesThroughEncodings(t *testing.T) {
	inFolder(t, map[string]string{"a.cfg": "S -> 'caf\xe9' | 'cr\xe8me'\r\n", "b.cfg": "S -> 'café' | 'crème'\n"})
	if got := espalier(t, "", "diff", "a.cfg", "b.cfg"); got.out != "The grammars' texts are the same.\n" {
		t.Errorf("got %+v", got)
	}
}
