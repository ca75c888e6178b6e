package load_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func numbered(format string, n int, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}

func TestAlternativesThatAllMatchTakeLinearTime(t *testing.T) {
	steps := func(n int) int64 {
		source := "[S] = " + numbered("[x:A%d]", n, " | ") + " => x\n" + numbered("[A%d] = a => %[1]d", n, "\n")
		g, err := core.Compile(t.Context(), core.Text("wide.esp", source), core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result := g.Parse(t.Context(), "a", core.ParseOptions{Engine: "dfa"})
		if len(result.Matches) != 1 || fmt.Sprint(result.Matches[0].Value) != "0" {
			t.Fatalf("got %+v, want the first alternative", result)
		}
		return result.Stats.Steps
	}
	if few, many := steps(400), steps(4000); many > 15*few {
		t.Errorf("400 alternatives take %d steps, and 4000 take %d", few, many)
	}
}

func TestSkipLimit(t *testing.T) {
	for n, refused := range map[int]bool{100: false, 101: true} {
		_, err := core.Compile(t.Context(), core.Text("skip.esp", numbered("@skip `x%d`\n", n, "")+"[S] = a"), core.Options{})
		if refused != (err != nil) || refused && !strings.Contains(err.Error(), "at most 100 @skip lines") {
			t.Errorf("%d lines: got the error %v", n, err)
		}
	}
}
