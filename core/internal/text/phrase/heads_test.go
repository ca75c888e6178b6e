package phrase

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

func TestMayBeginPassesEveryPhraseAndFewOthers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"a", "B", "e", "E", "k", "1", "-", "@", "\t", "\u0301", "é", "\x01"}
	random := func(most int) (text string) {
		for range 1 + r.IntN(most) {
			text += pieces[r.IntN(len(pieces))]
		}
		return text
	}
	var folder chars.Folder
	table, refused := New(0), 0
	var texts []string
	for range 300 {
		text := strings.TrimSpace("a" + random(9))
		table.Add(table.Fold(&folder, text))
		texts = append(texts, text)
	}
	table.Seal()
	for _, text := range texts {
		for end := range text + "." {
			if end > 0 && !table.MayBegin(text+" and more", 0, end) {
				t.Errorf("%q is refused, but begins %q", text[:end], text)
			}
		}
		if !table.MayBegin("z"+text+" and more", 0, 2) {
			refused++
		}
	}
	if refused < len(texts)/2 {
		t.Errorf("only %d of %d other tokens are refused", refused, len(texts))
	}
}
