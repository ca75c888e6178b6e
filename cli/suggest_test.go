package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/espalier-ide/espalier/core/suggest"
)

const firstWeights = "@mode search\n[Weight] = [Decimal] [Unit]\n[Unit] = kg\n"

func TestSuggestListsAndApplies(t *testing.T) {
	inFolder(t, map[string]string{"w.esp": firstWeights, "rows.txt": "1 kg\n2g\n3 g\n"})
	got := espalier(t, "", "suggest", "w.esp", "rows.txt")
	for _, want := range []string{"3 rows, 2 unmatched", "2  `g` after [Decimal], expected [Unit]", "1. add `g` to [Unit]: matches 2 more rows, changes 0\n       [Unit] = kg | g\n", `"2g" → {"Decimal":2,"Unit":"g"}`} {
		if got.status != exitOK || !strings.Contains(got.out, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
	if got := espalier(t, "", "suggest", "w.esp", "rows.txt", "--apply", "9"); got.status != exitUsage || !strings.Contains(got.err, "no suggestion 9") {
		t.Errorf("got %+v", got)
	}
	espalier(t, "", "suggest", "w.esp", "rows.txt", "--apply", "1")
	if data, _ := os.ReadFile("w.esp"); string(data) != strings.Replace(firstWeights, "kg", "kg | g", 1) {
		t.Errorf("the grammar is now %q", data)
	}
	if got := espalier(t, "", "suggest", "w.esp", "rows.txt", "--json"); got.out != `{"groups":[],"rows":3,"unmatched":0}`+"\n" {
		t.Errorf("got %+v", got)
	}
}

func TestSuggestAsksForAValue(t *testing.T) {
	const source = "[W] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = kg => 1000\n | g => 1\n@example \"1 kg\"\n"
	inFolder(t, map[string]string{"w.esp": source, "rows.csv": "text,grams\n2 oz,56.7\n1 kg,1000\n"})
	apply := func(text string, flags ...string) outcome {
		return espalier(t, text, append([]string{"suggest", "w.esp", "--apply", "1"}, flags...)...)
	}
	expect(t, espalier(t, "2 kilo", "suggest", "w.esp"), exitOK, "add `kilo` to [Unit]: matches 1 more row, changes 0; needs a value")
	expect(t, apply("2 kilo"), exitUsage, "--like WORD", "--value")
	expect(t, apply("2 kilo", "--like", "lb"), exitUsage, "such as kg, g")
	expect(t, apply("2 kilo", "--value", "1 +"), exitGrammar, "w.esp:4")
	expectFile(t, "w.esp", source)

	expect(t, apply("2 kilo", "--like", "KG"), exitOK, "kg | kilo => 1000")
	expect(t, apply("2 mg", "--value", "0.001"), exitOK, "| mg => 0.001")
	expect(t, apply("", "rows.csv", "-c", "text", "--expect", "value=grams"), exitOK, "F1 66.7 → 100.0, 1 better, 0 worse", "| oz => 28.35")
}

// Taking the first suggestion for as long as it needs no answer must add no wrong value.
func TestSuggestionsForTheBundledWeightsAreWeights(t *testing.T) {
	rows, _ := filepath.Abs("../../shared/data/products_eg_item.csv")
	if _, err := os.Stat(rows); err != nil {
		t.Skip("the shop listings are not in ../shared")
	}
	source, err := os.ReadFile("../web/internal/gallery/examples/product-weights.esp")
	if err != nil {
		t.Fatal(err)
	}
	inFolder(t, map[string]string{"w.esp": string(source)})
	for _, want := range []string{"add `gm` to", "add `gms` to"} {
		expect(t, espalier(t, "", "suggest", "w.esp", rows, "-c", "weight", "--apply", "1"), exitOK, want)
	}
	expect(t, espalier(t, "", "suggest", "w.esp", rows, "-c", "weight", "--apply", "1"), exitUsage, "nothing shows what")
}

func TestSuggestLeavesAFileOfUnknownEncoding(t *testing.T) {
	files := map[string]string{"w.esp": "# caf\xe9\n" + firstWeights, "w.cfg": "# caf\xe9\nS -> '2' U\nU -> 'kg'\n"}
	inFolder(t, files)
	for name, content := range files {
		expect(t, espalier(t, "2 g", "suggest", name, "--apply", "1"), exitUsage, name, "as UTF-8")
		expectFile(t, name, content)
	}
}

func TestSuggestAppliesToAMarkedFile(t *testing.T) {
	marked, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("# café\n" + firstWeights)
	inFolder(t, map[string]string{"w.esp": marked})
	expect(t, espalier(t, "2g", "suggest", "w.esp", "--apply", "1"), exitOK, "w.esp is now in UTF-8")
	expectFile(t, "w.esp", "# café\n"+strings.Replace(firstWeights, "kg", "kg | g", 1))
}

// From one unit, the suggestions that name a weight or allow a sign reach nearly all that std/weight matches.
func TestSuggestionsGrowAWeightGrammar(t *testing.T) {
	data, _ := filepath.Abs("../../shared/data")
	if _, err := os.Stat(data); err != nil {
		t.Skip("the shop listings are not in ../shared")
	}
	wanted := regexp.MustCompile("^(add `(g|gm|gms|mg|oz|lb|lbs)` to|allow `\\+` between)")
	for _, corpus := range [][2]string{
		{"products_eg_item.csv", "weight"}, {"products_eg_item.csv", "item"},
		{"products_oc_product_general.csv", "weight"}, {"products_oc_product_general.csv", "title"},
	} {
		inFolder(t, map[string]string{"w.esp": firstWeights})
		on := func(args ...string) string {
			return espalier(t, "", append(args, filepath.Join(data, corpus[0]), "--column", corpus[1])...).out
		}
		for range 10 {
			var found struct{ Groups []suggest.Group }
			if err := json.Unmarshal([]byte(on("suggest", "--json", "w.esp")), &found); err != nil {
				t.Fatal(err)
			}
			all := suggestReport{groups: found.Groups}.suggestions()
			i := slices.IndexFunc(all, func(s suggest.Suggestion) bool { return s.Doubt == "" && wanted.MatchString(s.Title) })
			if i < 0 {
				break
			}
			t.Log(corpus, all[i].Rank, on("suggest", "--apply", strconv.Itoa(all[i].Rank), "w.esp"))
		}
		var diff diffReport
		if err := json.Unmarshal([]byte(on("diff", "--json", "std/weight", "w.esp")), &diff); err != nil {
			t.Fatal(err)
		}
		standard := int64(strings.Count(on("run", "std/weight"), `"status":"match"`))
		t.Log(corpus, standard-diff.Rows.Lost, "of", standard, "and", diff.Rows.Gained, "more")
		if standard == 0 || 20*diff.Rows.Lost > standard {
			t.Errorf("%v: %d of the %d rows that std/weight matches are missed", corpus, diff.Rows.Lost, standard)
		}
	}
}
