package cli

import (
	"strings"
	"testing"
)

func TestCheckFindsRulesThatNeverWinOnACorpus(t *testing.T) {
	inFolder(t, map[string]string{
		"g.esp":   "[Entry] = [Level]? [Msg]\n[Level] = error\n[Msg] = [Word]+\n",
		"log.csv": "id,line\n" + strings.Repeat("1,error disk full\n", 6),
	})
	if got := espalier(t, "", "check", "g.esp", "--strict"); got.status != exitOK {
		t.Errorf("without the corpus: %+v", got)
	}
	got := espalier(t, "", "check", "g.esp", "--strict", "--corpus", "log.csv", "--column", "line")
	if got.status != exitGrammar || !strings.HasPrefix(got.out, "g.esp:2:1: warning: this rule of [Level] matched in 6 rows and never won") {
		t.Errorf("with it: %+v", got)
	}
	if got := espalier(t, "", "check", "g.esp", "--corpus", "gone.csv"); got.status == exitOK || !strings.Contains(got.err, "gone.csv") {
		t.Errorf("with a file that is not there: %+v", got)
	}
}
