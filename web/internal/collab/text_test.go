package collab

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// Edits at random units, also inside surrogate pairs, agree with the same edits on UTF-16.
func TestChangesCountUTF16(t *testing.T) {
	pieces := []string{"a", "é", "東", "🛒", "\n"}
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		some := func() (text string) {
			for range random.IntN(6) {
				text += pieces[random.IntN(len(pieces))]
			}
			return text
		}
		text := some() + some()
		changes := []any{}
		var want string
		for units := utf16.Encode([]rune(text)); len(units) > 0; {
			n := 1 + random.IntN(len(units))
			if random.IntN(2) == 0 {
				changes, want = append(changes, n), want+string(utf16.Decode(units[:n]))
			} else {
				inserted, change := some(), []any{n}
				for line := range strings.SplitSeq(inserted, "\n") {
					change = append(change, line)
				}
				changes, want = append(changes, change), want+inserted
			}
			units = units[n:]
		}
		encoded, _ := json.Marshal(changes)
		if got, err := ApplyChanges(text, encoded); got != want || err != nil {
			t.Fatalf("seed %d: %s on %q gives %q, %v; want %q", seed, encoded, text, got, err, want)
		}
	}
}

func TestChangesThatDoNotFit(t *testing.T) {
	for _, changes := range []string{
		``, `{}`, `[]`, `[2]`, `[4]`, `[3,1]`, `[-1,4]`, `[1.5,1.5]`, `[1e300]`, `[[],3]`, `[["a"]]`, `[[3,7]]`, `[[3,"a\nb"]]`, `[[3,"\r"]]`, `["3"]`,
		`[3`, `[[3`, `[[3,"a"`, `[[3,[]]]`, `[[[3]]]`,
	} {
		if got, err := ApplyChanges("a🛒", json.RawMessage(changes)); err == nil {
			t.Errorf("%s gave %q", changes, got)
		}
	}
	if _, err := ApplyChanges("", json.RawMessage("null")); err == nil {
		t.Error("null was taken for a change set, which the other pages could not read")
	}
}

func TestHalfAPairIsOneUnit(t *testing.T) {
	if got, err := ApplyChanges("", json.RawMessage(`[[0,"a\ud83db"]]`)); got != "a\uFFFDb" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSamplesSurviveTheirDocument(t *testing.T) {
	for _, samples := range [][]string{{}, {""}, {"", ""}, {"a\r\nb", `\n`, `\`, "\\\n", "\u2028"}} {
		if got := splitSamples(JoinSamples(samples)); !slices.Equal(got, samples) {
			t.Errorf("%q came back as %q", samples, got)
		}
	}
}
