package cli

import (
	"os"
	"strings"
	"testing"
)

func TestLearn(t *testing.T) {
	inFolder(t, map[string]string{
		"marked.csv": "line,code\nid AB-12 ok,AB-12\nid XY-345 ok,XY-345\n",
		"wrong.csv":  "line,code\nid AB-12 ok,AB-12\nid XY-345 ok,XY-346\n",
		"more.txt":   "id CD-7 ok\nid EF-88 ok\n",
		"some.jsonl": `{"text": "to Rome", "spans": [{"label": "City", "start": 3, "end": 7}]}` + "\n" + `{"text": "to Oslo"}` + "\n" + `{"text": "stay", "spans": []}`,
		"code.esp":   "[Mine] = x\n",
	})
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"learn marked.csv -c line -e Code=code --corpus more.txt", exitOK, "Of 2 unlabelled rows tried, 2 matched a rule"},
		{"learn marked.csv -c line -e Code=code --json", exitOK, `"marked":2,"right":2,"estimate":null`},
		{"learn marked.csv -c line -e Code=code -o code.esp", exitOK, "kept as code.esp.bak"},
		{"run code.esp more.txt -f csv", exitOK, ",CD-7\n"},
		{"learn some.jsonl", exitOK, "2 marked rows, 2 right\nOf 1 unlabelled row"},
		{"learn wrong.csv -c line -e Code=code -o code.esp", exitUsage, `row 2: the Code "XY-346" is not in the text`},
		{"learn marked.csv -c line", exitUsage, "--expect"},
		{"learn marked.csv -c line -e Code=code --corpus more.txt -o more.txt", exitUsage, "is an input"},
	} {
		if got := espalier(t, "", strings.Fields(c.line)...); got.status != c.status || !strings.Contains(got.out+got.err, c.want) {
			t.Errorf("%s: got %+v, want %q", c.line, got, c.want)
		}
	}
	if kept, _ := os.ReadFile("code.esp.bak"); string(kept) != "[Mine] = x\n" {
		t.Errorf("the earlier grammar is now %q", kept)
	}
}

func TestLearningAgainKeepsOwnLines(t *testing.T) {
	inFolder(t, map[string]string{"marked.csv": "text,code,state\nid AB-12 ok,AB-12,ok\nid XY-345 bad,XY-345,bad\n"})
	const own = "[Code] = none  # by hand\n"
	first := espalier(t, "", "learn", "marked.csv", "-e", "Code=code").out
	if err := os.WriteFile("code.esp", []byte(first+own), 0o600); err != nil {
		t.Fatal(err)
	}
	got := espalier(t, "", "learn", "marked.csv", "-e", "Code=code", "-e", "State=state", "-o", "code.esp")
	next, _ := os.ReadFile("code.esp")
	if !strings.Contains(got.err, "keeps 1 line written by hand") || !strings.Contains(string(next), own) || !strings.Contains(string(next), "[Record] = id [Code] [State]\n\n") {
		t.Errorf("got %+v, and the grammar\n%s", got, next)
	}
}

func TestRunCountsGuessesApart(t *testing.T) {
	inFolder(t, map[string]string{"g.esp": "[Record] = a\n | [*]+ @confidence(0.1) => {guess: true}\n"})
	got := espalier(t, "a\nb\nc d\n", "run", "g.esp", "--stats")
	if !strings.Contains(got.err, "3 matched (100.0%), 2 of them guessed") || !strings.Contains(got.err, `"matched":3,"guesses":2`) {
		t.Errorf("got %+v", got)
	}
}
