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

func TestDiffIgnoresWhatIsNotTheResult(t *testing.T) {
	const divide, long = "[S] = [Integer] => int(1/Integer)\n", "[S] = [S] [S] | [Integer]\n"
	for _, c := range []struct {
		name, a, b, text string
		status           int
	}{
		{"the file's name in an error", divide, divide, "0", exitOK},
		{"the line of an error", divide, "# a comment\n" + divide, "0", exitOK},
		{"the cause of an error", divide, "[S] = [Integer] => int(2/Integer)", "0", exitOK},
		{"the order of keys", "[S] = x => {a: 1, b: 2}", "[S] = x => {b: 2, a: 1}", "x", exitOK},
		{"a limit on both sides", long, long, strings.Repeat("0 ", 200), exitRows},
		{"an error that becomes a limit", "[S] = x [*]* => int(1/0.0)", "[S] = x [T]\n[T] = [T] [T] | [Integer]", "x" + strings.Repeat(" 0", 200), exitRows},
	} {
		t.Run(c.name, func(t *testing.T) {
			inFolder(t, map[string]string{"a.esp": c.a, "b.esp": c.b})
			expect(t, espalier(t, "", "diff", "a.esp", "b.esp", "--text", c.text, "--check", "--max-steps", "200000"), c.status, "1 row: 0 gained, 0 lost, 0 changed")
		})
	}
}

func TestDiffReportsAnErrorOnOneSide(t *testing.T) {
	inFolder(t, map[string]string{"a.esp": "[S] = [Integer]", "b.esp": "[S] = [Integer] => int(1/Integer)"})
	expect(t, espalier(t, "", "diff", "a.esp", "b.esp", "--text", "0", "--check"), exitGrammar, "1 lost", "0 → error: ")
	expect(t, espalier(t, "", "diff", "b.esp", "a.esp", "--text", "0", "--check"), exitRows, "1 gained")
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

func TestDiffGuessesNoEncoding(t *testing.T) {
	inFolder(t, map[string]string{
		"plain.cfg": "S -> 'é'\n", "marked.cfg": "\xFF\xFES\x00 \x00-\x00>\x00 \x00'\x00\xE9\x00'\x00\r\x00\n\x00", "unmarked.cfg": "S -> '\xE9'\n",
		"other.cfg": "S -> 'e'\n", "rows.txt": "\xE9\n",
	})
	expect(t, espalier(t, "", "diff", "marked.cfg", "plain.cfg"), exitOK, "The grammars' texts are the same.")
	expect(t, espalier(t, "", "diff", "unmarked.cfg", "plain.cfg"), exitUsage, "unmarked.cfg: line 1 is not valid UTF-8")
	expect(t, espalier(t, "", "diff", "other.cfg", "plain.cfg", "rows.txt", "--encoding", "latin1"), exitOK, `gained   row 1  "é"`)
	if got := espalier(t, "", "diff", "other.cfg", "plain.cfg", "rows.txt"); got.status == exitOK || !strings.Contains(got.err, "--encoding") {
		t.Errorf("got %+v", got)
	}
}

// awkwardRows each hold "3 g" once, which only the reading flags beside them bring out.
var awkwardRows = []struct{ name, content, flags string }{
	{"log.txt", "#\n1\nkg\n#\n3\ng\n", "--record-start #"},
	{"notes.txt", "1\nkg\n\n3\ng\n", "--records paragraph"},
	{"shop.json", `{"old":[{"p":{"title":"2 g"}},{"p":{"title":"2 g"}}],"items":[{"p":{"title":"1 kg"}},{"p":{"title":"3 g"}}]}`, "--json-path items -c p.title"},
	{"two.csv", "title,size\n1 kg,3 g\n", "-c title -c size"},
	{"pages.csv", "id,body\n1,1 kg\n2,<b>3</b>&nbsp;g<!-- 9 kg -->\n", "-c body --input html"},
	{"page.html", "<p><b>3</b>&nbsp;g</p><!-- 9 kg -->", ""},
}

func TestDiffAndSuggestReadAsRunDoes(t *testing.T) {
	for _, c := range awkwardRows {
		t.Run(c.name, func(t *testing.T) {
			inFolder(t, map[string]string{"a.esp": firstWeights, "b.esp": strings.Replace(firstWeights, "kg", "kg | g", 1), c.name: c.content})
			on := func(command string) outcome {
				return espalier(t, "", strings.Fields(command+" "+c.name+" "+c.flags)...)
			}
			expect(t, on("run b.esp"), exitOK, `"value":3}`)
			expect(t, on("diff a.esp b.esp"), exitOK, "1 gained, 0 lost, 0 changed")
			expect(t, on("suggest a.esp"), exitOK, ", 1 unmatched", "add `g` to [Unit]: matches 1 more ")
		})
	}
}

func TestDiffNamesTheColumn(t *testing.T) {
	inFolder(t, twoGrammars)
	args := strings.Fields("diff a.esp b.esp - -c title -c size")
	expect(t, espalier(t, "title,size\n1 kg,3 g\n", args...), exitOK, "2 cells: 1 gained", `gained   row 1 size  "3 g"`)
	expect(t, espalier(t, "title,size\n1 kg,3 g\n", append(args, "--json")...), exitOK, `{"row":1,"column":"size","text":"3 g","change":"gained"`)
}

func TestDiffOfTrees(t *testing.T) {
	const rest = "\n[PP] = in [NP]\n[N] = dog | park | town\n@capture N\n"
	inFolder(t, map[string]string{"a.esp": "[NP] = [NP] [PP] | [N]" + rest, "b.esp": "[NP] = [N] [PP] | [N]" + rest})
	diff := func(flag string) outcome {
		return espalier(t, "", "diff", "a.esp", "b.esp", "--text", "dog in park in town", flag)
	}
	expect(t, diff("--check"), exitOK, "0 changed, 1 with another tree", "(best of 2 trees) → [NP [N dog] [PP in ")
	expect(t, diff("--check-trees"), exitGrammar)
	expect(t, diff("--json"), exitOK, `"tree":1`, `"change":"tree"`)
}

func TestDiffShowsOnlyTheFieldsThatChanged(t *testing.T) {
	inFolder(t, map[string]string{"a.esp": "[S] = x => {a: 1, b: 2, c: 3}", "b.esp": "[S] = x => {a: 1, b: 5, d: 3}"})
	expect(t, espalier(t, "", "diff", "a.esp", "b.esp", "--text", "x"), exitOK, `"x": b 2 → 5; d none → 3; c 3 → none`)
}

func TestDiffSaysBetterOrWorse(t *testing.T) {
	inFolder(t, map[string]string{
		"a.esp": "[W] = [n:Integer] [Word]? => {grams: n}", "b.esp": "[W] = [n:Integer] [Word]? => {grams: n * 1000}",
		"rows.csv":    "text,g\n1 kg,1000\n2 kg,2000\n3 g,3\n",
		"other.jsonl": `{"text": "1 kg", "spans": [{"label": "n", "start": 0, "end": 9}]}`,
		"spans.jsonl": `{"text": "1 kg", "spans": [{"label": "n", "start": 0, "end": 1}]}`, "c.esp": "[W] = [Integer] [n:Word]",
	})
	diff := func(args string) outcome { return espalier(t, "", strings.Fields("diff "+args)...) }
	expect(t, diff("a.esp b.esp rows.csv -c text --expect grams=g"), exitOK,
		"Better on 3 labelled rows: F1 33.3 → 66.7; 2 better, 1 worse", `"3 g": grams 3 → 3000  (worse)`)
	expect(t, diff("a.esp c.esp spans.jsonl --json"), exitOK, `"scores":{"better":0,"worse":1,`, `"trend":"worse"`)
	expect(t, diff("a.esp b.esp rows.csv -c text --expect gram=g"), exitUsage)
	expect(t, diff("a.esp b.esp other.jsonl"), exitUsage, "line 1: span 1 (n) is 0–9, outside the text")
	expect(t, diff("a.esp b.esp other.jsonl --no-labels"), exitOK, "1 changed")
}
