package lattice

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"
)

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
		config := Config{Tokenizer: tokenizer(t, c.tokenizer), Terminals: []Terminal{lit("kg"), lit("qzxv unit"), lit("qty")}}
		expect(t, c.tokenizer, tokens(build(t, config, c.text)), c.want)
	}
}

func TestLongRunsAreSplitAllTheWay(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"nlp":      {"thequickbrownfox", "the|quick|brown|fox|"},
		"japanese": {"猫が走る。", "猫|が|走る|。|"},
	} {
		l := build(t, Config{Tokenizer: tokenizer(t, name)}, strings.Repeat(c.text, 500))
		if tokens(l)+"|" != strings.Repeat(c.want, 500) {
			t.Errorf("%s: got %d tokens, want 2000 that repeat %s", name, l.Last(), c.want)
		}
	}
}

func TestOverlappingTokens(t *testing.T) {
	terminals := []Terminal{{Kind: Any}, lit("box 1"), lit("box"), builtin(t, "Word")}
	l := build(t, Config{Tokenizer: tokenizer(t, "combined"), Terminals: terminals}, "bigbox 1.5")
	expect(t, "edges", values(l), "big|bigbox|big|bigbox|box|box|box 1|box|1|1.5|.|5")
	expect(t, "all tokens", strings.Join(l.Tokens(0, l.Last()), "|"), "bigbox|1.5")
	expect(t, "some tokens", strings.Join(l.Tokens(1, l.Last()-1), "|"), "box|1|.")
}

func TestCustomTokenizer(t *testing.T) {
	emitting := func(spans ...[2]int) Config {
		return Config{Terminals: []Terminal{{Kind: Any}, lit("a,b"), lit(",")}, Tokenizer: CustomTokenizer(func(_ string, emit func(int, int)) error {
			for _, s := range spans {
				emit(s[0], s[1])
			}
			return nil
		})}
	}
	l := build(t, emitting([2]int{2, 4}, [2]int{0, 1}, [2]int{0, 1}, [2]int{3, 4}, [2]int{2, 5}), "a,b c")
	expect(t, "the comma is in no token", values(l), "a|a,b|b|b c")

	for _, bad := range [][2]int{{0, 9}, {-1, 1}, {0, 1}} {
		if err := newLexer(t, emitting(bad)).Build(t.Context(), "é", l, 0); err == nil {
			t.Errorf("bytes %v of é were accepted", bad)
		}
	}
	broken := errors.New("broken")
	x := newLexer(t, Config{Tokenizer: CustomTokenizer(func(string, func(int, int)) error { return broken })})
	expect(t, "error", x.Build(t.Context(), "a", l, 0), broken)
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
		if tokens(build(t, Config{Tokenizer: nlpTokenizer{}}, row.Text)) == strings.Join(row.Words, "|") {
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
		for _, s := range build(t, Config{Tokenizer: japaneseTokenizer{}}, row.Text).TokenSpans() {
			if found++; words[s] {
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
