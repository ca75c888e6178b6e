package suggest_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/suggest"
)

const grams = "[W] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = kg | kilo => 1000\n | (g | grams) !phone => 1\n"

func TestAWordTakesAValueOnlyOnEvidence(t *testing.T) {
	for known, words := range map[string]struct{ same, other string }{
		"g | grams":       {"gm gms gram grm", "m mg ml gr grain grab"},
		"kilo | kilogram": {"kilos kilogrm kilograms kilogarm", "kilometre kilowatt kil"},
		"kg | lb | mg":    {"kgs lbs", "king keg lamb mug mcg"},
		"mcg | mmol":      {"", "mg ml"},
		"tbsp":            {"tbsps", "tsp"},
		"pint | teaspoon": {"pt pints", "point tea pit"},
		"sep | september": {"sept", "sea"},
		"inch | metre":    {"inches meter", "meteor in"},
		"decimetre":       {"", "decametre"},
	} {
		for _, source := range []string{
			"[W] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = " + known + " => 7",
			"[W] = [Decimal] (" + known + ") => Decimal * 7",
			"[W] = [Decimal] [Unit] => Decimal * 7\n[Unit] = " + known,
		} {
			for _, word := range strings.Fields(words.same + " " + words.other) {
				_, all := suggested(t, "w", source, []string{"2 " + word})
				inherits := slices.ContainsFunc(all, func(s suggest.Suggestion) bool { return s.Question == nil && s.Doubt == "" })
				if len(all) == 0 || inherits != slices.Contains(strings.Fields(words.same), word) {
					t.Errorf("%q in %q: it takes the value: %v, in %+v", word, source, inherits, all)
				}
			}
		}
	}
}

func TestAWordThatAValueWouldMistakeIsNotTaken(t *testing.T) {
	for _, unit := range []string{"k | g", `kilo => "K"` + "\n" + `| gram => "G"`} {
		_, all := suggested(t, "w", `[W] = [Decimal] [Unit] => Decimal * (upper(Unit) == "K" ? 1000 : 1)`+"\n[Unit] = "+unit, []string{"2 ml"})
		if len(all) == 0 || all[0].Doubt == "" && all[0].Question == nil {
			t.Errorf("%s: got %+v", unit, all)
		}
	}
}

func TestAnswersGiveTheWordItsValue(t *testing.T) {
	for _, source := range []string{grams, "[W] = [Decimal] [Kilo] => Decimal * 1000\n[Kilo] = kg | kilo\n"} {
		_, all := suggested(t, "w", source, []string{"2 k"})
		if before, after := all[0].Texts(); all[0].Question == nil || before != after {
			t.Fatalf("got %+v", all[0])
		}
		like, _ := all[0].WithValueOf("kg")
		own, _ := all[0].WithValue("-1")
		for i, s := range []suggest.Suggestion{like, own} {
			_, after := s.Texts()
			g := compiled(t, "w", after)
			got := string(g.AppendValue(nil, g.Parse(t.Context(), "2 k", core.ParseOptions{}).Matches[0].Value))
			if i == 0 && got != "2000" || i == 1 && got[0] != '-' {
				t.Errorf("got %s from\n%s", got, after)
			}
		}
	}
}

func TestOneQuestionOffersEveryMeaning(t *testing.T) {
	_, all := suggested(t, "w", "[W] = [Decimal] [Kilo] => Decimal * 1000\n | [Decimal] g => Decimal\n[Kilo] = kg | kilo", []string{"2 oz"})
	if all[0].Title != "add `oz` to [W]" || len(all[0].Question.Like) != 2 || len(all) > 1 && all[1].Question != nil {
		t.Errorf("got %+v", all)
	}
}

func TestANewUnitOfAStandardGrammarJoinsItsUnits(t *testing.T) {
	_, all := suggested(t, "w", "@import std/weight\n", []string{"5 ctw"})
	s, err := all[0].WithValueOf("kg")
	if _, after := s.Texts(); err != nil || !strings.Contains(after, "@root Weight\n\n[Unit] += ctw => \"kg\"") {
		t.Errorf("%q gives %v\n%s", s.Title, err, after)
	}
}

func TestRecordsAreNotCutShort(t *testing.T) {
	for source, texts := range map[string][]string{
		"[A] = [Digits] [Word] st":                            {"1 Elm St Apt 4", "22 Oak St, Salem", "3 Ash St"},
		"[C] = [T] (or [T])*\n[T] = [Word] < [Digits]":        {"a < 1", "a < 1 or b < 2", "not (size < 3 or price >= 4)"},
		"[T] = [Digits] - [Digits] t [Digits] : [Digits]":     {"2020-01T10:00GMT"},
		"[W] = [Decimal] g":                                   {"1g", "2g", "3g", "4g", "5g", "2x150g", "tins 4 by 80g"},
		"[A] = [n:Digits] [street:Text] st [city:Text] [Url]": {"1 Elm Road Salem", "2 Oak Way Dover", "3 Ash Lane Kent"},
	} {
		_, all := suggested(t, "w", source, texts)
		for _, s := range all {
			if strings.Contains(s.Title, "@mode") || s.Doubt == "" && strings.Contains(s.Title, "optional") {
				t.Errorf("%s: %q is offered, with the doubt %q", source, s.Title, s.Doubt)
			}
		}
	}
}

var marked = regexp.MustCompile(`\{(\w+):([^}]*)\}`)

// labelledRow reads "text => value", in which no value means no match, or a text with {Field:spans}. Any other has no label.
func labelledRow(line string) corpus.Row {
	if text, value, ok := strings.Cut(line, " =>"); ok {
		return corpus.Row{Text: text, Label: &corpus.Label{Partial: true, Values: map[string][]string{corpus.RootField: strings.Fields(value)}}}
	}
	row := corpus.Row{Text: line}
	for at := marked.FindStringSubmatchIndex(row.Text); at != nil; at = marked.FindStringSubmatchIndex(row.Text) {
		if row.Label == nil {
			row.Label = &corpus.Label{}
		}
		row.Label.Spans = append(row.Label.Spans, corpus.Span{Field: row.Text[at[2]:at[3]], Start: at[0], End: at[0] + at[5] - at[4]})
		row.Text = row.Text[:at[0]] + row.Text[at[4]:at[5]] + row.Text[at[1]:]
	}
	return row
}

// Each case has a right edit, which must come first, and often wrong ones that match more rows.
func TestRankingByLabels(t *testing.T) {
	const recipe = "[Line] = [Integer] [Unit]? [Food:Text]\n[Unit] = cup | can\n"
	for _, c := range []struct{ name, source, rows, best, never string }{
		{"a rare unit before a common non-unit", grams, "5 ml =>; 6 ml =>; 7 ml =>; 8 ml; 9 ml; 2 gr => 2", "add `gr` to [Unit], as `g`", "`ml`"},
		{"the larger gain first", grams, "1 k => 1000; 2 gr => 2; 3 gr => 3; 4 k; 5 k; 6 k; 7 k", "add `gr` to [Unit], as `g`", ""},
		{"labels overrule spelling", grams, "1 gm =>; 2 gm =>; 3 gm; 1 k => 1000", "add `k` to [Unit], as `kg`", "`gm`"},
		{"a value from the labels", grams, "500 mg => 0.5; 20 mg => 0.02", "add `mg` to [Unit], with the value `0.001`", "as `"},
		{"a word on the wrong line", "[W] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = kg => 1000\n | g | k => 1", "1 k => 1000; 2 g => 2", "redefine `k` in [Unit], as `kg`", ""},
		{"a word that is no unit", "[W] = [Decimal] [Unit] => Decimal\n[Unit] = g | m", "200 m =>; 5 m =>; 2 g => 2", "remove `m` from [Unit]", ""},
		{"a false match", "@mode search\n[W] = [Decimal] g => Decimal", "a 5G phone =>; my 4G phone =>; salt 5g => 5; 2 g tea => 2", "rule out `phone` after `g` in [W]", ""},
		{"a word that free text took", recipe, "{Integer:2} {Unit:tins} {Food:peas}; {Integer:1} {Unit:tins} {Food:corn}; {Integer:3} {Food:red apples}", "add `tins` to [Unit]", "`red`"},
		{"a word to pass over", recipe, "{Integer:2} {Unit:cup} of {Food:rice}; {Integer:1} {Unit:can} of {Food:corn}", "allow `of` between `[Unit]?` and [Food:Text] in [Line]", ""},
		{
			"the wrong reading wins", "[Place] = [City] | [Name]\n[City] = [Word]\n[Name] = ann | bob", "{Name:Ann}; {Name:Bob}; {City:Oslo}",
			"lower the confidence of [City] on line 2 to 0.5", "",
		},
		{
			"search that gives parts of records", "[A] = [No:Digits] [Street:Word] st", "{No:1} {Street:Elm} St {City:Salem}; {No:2} {Street:Oak} St {City:Kent}; {No:3} {Street:Ash} Rd; {No:4} {Street:Fir} Rd; {No:5} {Street:Yew} Rd",
			"allow `rd` in place of `st` in [A]", "@mode",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var rows []corpus.Row
			for line := range strings.SplitSeq(c.rows, "; ") {
				rows = append(rows, labelledRow(line))
			}
			all := rankedByLabels(t, c.source, rows)
			if len(all) == 0 || all[0].Title != c.best || all[0].Doubt != "" || all[0].Question != nil {
				t.Fatalf("want %q first, got %+v", c.best, all)
			}
			for _, s := range all {
				if c.never != "" && strings.Contains(s.Title, c.never) {
					t.Errorf("%q is offered", s.Title)
				}
			}
		})
	}
}

// Labels of spans, or of a field that does not depend on the word, say nothing of its value.
func TestLabelsThatDoNotCheckAValueDoNotGiveOne(t *testing.T) {
	const source = "[W] = [Decimal] [Unit] => {value: Decimal, unit: Unit}\n[Unit] = g => 1"
	for _, line := range []string{"{Decimal:5} {Unit:ml}", "5 ml => 5"} {
		if all := rankedByLabels(t, source, []corpus.Row{labelledRow(line)}); len(all) == 0 || all[0].Question == nil {
			t.Errorf("%s: got %+v", line, all)
		}
	}
}

// One random grammar labels the rows, and another gets suggestions for them.
func TestGainsAreThoseOfTheScorer(t *testing.T) {
	pieces := strings.Fields("5 2.5 kg g lb oz - x , of red box é")
	lines := []string{
		"[N] [U] => N * U", "[n:N] [u:U]? [rest:Text]", "[w:(red | box)]{1,2} [N]? !x", "[N] (x [N])* [U] => U", "<!- [N] ~ [U] (, [rest:Text])?", "[rest:Text] [N]",
	}
	units := []string{"kg => 1000\n | g | lb => 1", "(kg | oz) !box => 2\n | g => 3", "kg | g | x => 5"}
	gains := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(list ...string) string { return list[r.IntN(len(list))] }
		head := fmt.Sprintf("@mode %s\n[S] = %s\n", pick("full", "search"), pick(lines...))
		random := func() string { return head + "| " + pick(lines...) + "\n[N] = [Decimal]\n[U] = " + pick(units...) }
		truth := compiled(t, "truth", random())
		rows := make([]corpus.Row, 30)
		for i := range rows {
			row := &rows[i]
			row.Text = pick("5", "5", "red", "")
			for range 1 + r.IntN(3) {
				row.Text += pick("", " ", " ") + pick(pieces...)
			}
			row.Label = corpus.NewJudge(truth).Confirm(nil, row.Text, truth.Parse(t.Context(), row.Text, core.ParseOptions{}))
		}
		for _, s := range rankedByLabels(t, random(), rows) {
			if s.Gain != nil {
				gains++
			}
		}
	}
	if gains < 50 {
		t.Errorf("only %d gains were checked", gains)
	}
}

// rankedByLabels returns the suggestions by rank, once it has held their gains and their order to the scorer.
func rankedByLabels(t *testing.T, source string, rows []corpus.Row) (all []suggest.Suggestion) {
	t.Helper()
	var texts []string
	for _, row := range rows {
		texts = append(texts, row.Text)
	}
	groups, err := suggest.Run(t.Context(), core.Text("w", source), texts, suggest.Options{Label: func(i int) *corpus.Label { return rows[i].Label }})
	if err != nil {
		t.Fatal(err)
	}
	f1 := func(source string) float64 {
		score, err := corpus.Scorer{Grammar: compiled(t, "w", source)}.Run(t.Context(), corpus.From(rows))
		if err != nil {
			t.Fatal(err)
		}
		return score.F1()
	}
	all = byRank(groups)
	before, last := f1(source), 100.0
	for _, s := range all {
		if s.Question != nil {
			continue
		}
		_, edited := s.Texts()
		after := f1(edited)
		if after < before || after > last || s.Gain != nil && fmt.Sprint(s.Gain.Before, s.Gain.After) != fmt.Sprint(before, after) {
			t.Errorf("%q has the gain %+v; F1 goes from %v to %v, and under the one before it to %v", s.Title, s.Gain, before, after, last)
		}
		last = after
	}
	return all
}

func TestEditsKeepToTheStableNamesOfStandardGrammars(t *testing.T) {
	groups, all := suggested(t, "w", "@import std/date as D\n@import std/money as M\n[S] = [D.DateTime] | [M.Money]", []string{"4 Septmber 2020", "5 zorkmids", "yesterday"})
	if _, after := all[0].Texts(); !strings.HasSuffix(after, "\n[D.Month] += septmber => 9") {
		t.Errorf("the best edit gives\n%s", after)
	}
	titles := ""
	for _, s := range all {
		titles += s.Title + "\n"
		if strings.Contains(s.Title, "`zorkmids`") && s.Question == nil && s.Doubt == "" {
			t.Errorf("%q makes up a currency", s.Title)
		}
	}
	for _, g := range groups {
		titles += g.Title + "\n"
		if slices.Contains(g.Rows, 2) && (!strings.Contains(g.Title, "reference time") || len(g.Suggestions) > 0) {
			t.Errorf("yesterday is in the group %+v", g)
		}
	}
	stable := strings.Fields("[S] [Integer] [D.Day] [D.Month] [D.Weekday] [M.Name] [M.Code] [M.Sign] [M.Cent] [M.Scale]")
	for _, name := range regexp.MustCompile(`\[[\w.]+\]`).FindAllString(titles, -1) {
		if !slices.Contains(stable, name) {
			t.Errorf("%s is named in\n%s", name, titles)
		}
	}
}

func TestAStandardGrammarGetsNoWordsFromProse(t *testing.T) {
	texts := []string{"it cost 5 euros"}
	for i := range 40 {
		texts = append(texts, "nothing to see"+strings.Repeat(" here", i))
	}
	_, all := suggested(t, "w", "@mode search\n@import std/money\n[S] = [Money]", append(texts, "add 5 g of salt", "and 7 g of yeast"))
	if len(all) > 0 {
		t.Errorf("%q is offered", all[0].Title)
	}
}

func TestWordsRankByTheirRows(t *testing.T) {
	texts := []string{"solid drive 2 qt", "flash drive 4 qt", "flash drive 8 qt"}
	for i := range 30 {
		texts = append(texts, fmt.Sprint("flash drive ", i, " GB"), fmt.Sprint("laser printer ", i, "dn"), fmt.Sprint("camera [model ", i, "]"))
	}
	_, all := suggested(t, "w", "@mode search\n[Size] = [Decimal] [Unit]\n[Unit] = GB", texts)
	if all[0].Title != "add `qt` to [Unit]" || all[0].Doubt != "" {
		t.Errorf("the best is %+v", all[0])
	}
	for _, s := range all[1:] {
		if s.Doubt == "" || strings.Contains(s.Title, "`]`") {
			t.Errorf("%q is offered, with the doubt %q", s.Title, s.Doubt)
		}
	}
}

func TestAWordThatMatchingRowsHaveIsNotBlamed(t *testing.T) {
	var texts []string
	for i, fruit := range slices.Repeat(strings.Fields("apples pears plums figs"), 3) {
		texts = append(texts, fmt.Sprint("box ", i, " of 12 ", fruit))
	}
	_, all := suggested(t, "w", "@mode search\n[Order] = [Integer] [Fruit]\n[Fruit] = apples | pears", texts)
	if len(all) < 2 || all[0].Title != "add `figs` to [Fruit]" || all[1].Title != "add `plums` to [Fruit]" {
		t.Errorf("got %+v", all)
	}
}

func TestEditsForOtherRowsOfAGroupRankByTheirOwnGain(t *testing.T) {
	texts := slices.Concat(slices.Repeat([]string{"1 oak;"}, 9), slices.Repeat([]string{"2 oak-red;"}, 6), []string{"3 fir;", "4 fir;"})
	_, all := suggested(t, "w", "[S] = [Integer] [Tree] ;\n[Tree] = chestnut | willow", texts)
	if len(all) < 3 || all[1].Title != "add `oak-red` to [Tree]" {
		t.Errorf("got %+v", all)
	}
}

func TestEditsAmongRegularExpressions(t *testing.T) {
	const source = "@tokenizer characters\n[S] = c `\\s`* [Year] `\\s`+ `.`+\n[Year] = `\\d`{4}"
	_, all := suggested(t, "w", source, []string{"c 2003+ Ann", "c 2004+ Bob"})
	if len(all) == 0 || all[0].Title != "allow `+` between [Year] and `\\s`+ in [S]" {
		t.Errorf("got %+v", all)
	}
	if slices.ContainsFunc(all, func(s suggest.Suggestion) bool { return strings.Contains(s.Title, "order") }) {
		t.Errorf("white space is moved in %+v", all)
	}
}
