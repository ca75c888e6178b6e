package cli

import (
	"strings"
	"testing"
)

func TestGeneratedSentencesMatch(t *testing.T) {
	sentences := espalier(t, "", "generate", "std/weight", "-n", "25", "--seed", "4")
	if got := espalier(t, sentences.out, "run", "std/weight"); strings.Count(got.out, `"status":"match"`) != 25 {
		t.Errorf("got %+v from %+v", got, sentences)
	}
}

func TestGenerateTellsOfTooFew(t *testing.T) {
	inFolder(t, map[string]string{"one.esp": "[S] = a < b", "none.esp": "[S] = [Integer] @if(false)"})
	if got := espalier(t, "", "generate", "one.esp", "--json"); got.status != exitOK || got.out != `{"sentences":["a < b"]}`+"\n" || !strings.Contains(got.err, "only 1 sentence") {
		t.Errorf("got %+v", got)
	}
	if got := espalier(t, "", "generate", "none.esp"); got.status != exitUsage || !strings.Contains(got.err, "@if(false)") {
		t.Errorf("got %+v", got)
	}
}
