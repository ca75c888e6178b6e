package tokenize

import (
	"bufio"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/words"
	"github.com/espalier-ide/espalier/core/internal/work"
)

func split(t *testing.T, name, text string, literals ...string) *Row {
	t.Helper()
	tokenizer, ok := Builtin(name)
	if !ok {
		t.Fatalf("no tokenizer %s", name)
	}
	var meter work.Meter
	meter.Reset(t.Context(), work.DefaultMaxSteps, work.DefaultMaxMemory)
	r, vocabulary := new(Row), func() *words.Vocabulary { return words.NewVocabulary(literals) }
	r.Split(t.Context(), text, &Config{Tokenizer: tokenizer, Vocabulary: vocabulary}, &meter)
	if err := meter.Err(); err != nil {
		t.Fatal(err)
	}
	return r
}

func tokens(r *Row) string {
	var all []string
	for from, to := range r.EachToken {
		all = append(all, r.Between(from, to))
	}
	return strings.Join(all, "|")
}

func TestTokenizers(t *testing.T) {
	for _, c := range []struct{ tokenizer, text, want string }{
		{"space", "wt:38.8lbs bigbox", "wt:38.8lbs|bigbox"},
		{"space", "\ufeffa\u3000b\u200bc\u200e ", "a|b|c"},
		{"space", " ", ""},
		{"naive", "wt:38.8lbs bigbox", "wt|:|38.8lbs|bigbox"},
		{"naive", "$1,299. a.5 2½", "$|1,299|.|a|.|5|2½"},
		{"aggressive", "wt:38.8lbs bigbox", "wt|:|38|.|8|lbs|bigbox"},
		{"aggressive", "नमस्ते5 cafe\u0301 2¾ --", "नमस्ते|5|cafe\u0301|2|¾|-|-"},
		{"aggressive", "👩\u200d👩\u200d👧🇫🇷🇩🇪👍🏽a\xff\xfeb", "👩\u200d👩\u200d👧|🇫🇷|🇩🇪|👍🏽|a|\xff|\xfe|b"},
		{"nlp", "wt:38.8lbs bigbox", "wt|:|38.8|lbs|big|box"},
		{"nlp", "totalnetweight2.5kgeach", "total|net|weight|2.5|kg|each"},
		{"nlp", "NetQty 04.03.2020 .5 молоко crème", "Net|Qty|04|.|03|.|2020|.5|молоко|crème"},
		{"nlp", "twoqzxvpacks", "two|qzxv|packs"},
		{"combined", "bigbox 1.5 red", "big|bigbox|box|1|1.5|.|5|red"},
		{"japanese", "この箱の重さは１２キロです。", "この|箱|の|重|さ|は|１２|キロ|です|。"},
		{"japanese", "１月にiPhoneを買う\xff猫 ok", "１|月|に|iPhone|を|買う|\xff|猫|ok"},
	} {
		if got := tokens(split(t, c.tokenizer, c.text, "kg", "qzxv unit", "qty")); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.tokenizer, got, c.want)
		}
	}
}

func TestLongRunsAreSplitAllTheWay(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"nlp":      {"thequickbrownfox", "the|quick|brown|fox|"},
		"japanese": {"猫が走る。", "猫|が|走る|。|"},
	} {
		l := split(t, name, strings.Repeat(c.text, 500))
		if tokens(l)+"|" != strings.Repeat(c.want, 500) {
			t.Errorf("%s: got %d tokens, want 2000 that repeat %s", name, l.Last(), c.want)
		}
	}
}

type splitRow struct {
	Text  string
	Words []string
}

func splitRows(t *testing.T, name string) (rows []splitRow) {
	f, err := os.Open("../../../../../shared/data/" + name)
	if err != nil {
		t.Skipf("the public data is not beside the repository: %v", err)
	}
	defer f.Close()
	for lines := bufio.NewScanner(f); lines.Scan(); {
		var row splitRow
		if err := json.Unmarshal(lines.Bytes(), &row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestWordSplitAccuracy(t *testing.T) {
	rows, right := splitRows(t, "word_splits.jsonl"), 0
	for _, row := range rows {
		if tokens(split(t, "nlp", row.Text)) == strings.Join(row.Words, "|") {
			right++
		}
	}
	share := 100 * float64(right) / float64(len(rows))
	t.Logf("%.1f%% of %d names split exactly", share, len(rows))
	if share < 75 {
		t.Error("want at least 75%")
	}
}

func TestJapaneseAccuracy(t *testing.T) {
	var right, found, wanted int
	for _, row := range splitRows(t, "japanese.jsonl") {
		words, at := map[[2]int32]bool{}, 0
		for _, word := range row.Words {
			at += strings.Index(row.Text[at:], word) + len(word)
			words[[2]int32{int32(at - len(word)), int32(at)}] = true
		}
		wanted += len(words)
		for _, s := range split(t, "japanese", row.Text).TokenSpans() {
			found++
			if words[s] {
				right++
			}
		}
	}
	f1 := 200 * float64(right) / float64(found+wanted)
	t.Logf("word F1 %.1f", f1)
	if f1 < 88 {
		t.Error("want at least 88")
	}
}
