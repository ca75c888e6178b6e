package learn_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/core/relearn"
)

// marked reads rows in which «Label:text» is a span.
func marked(texts ...string) (rows []corpus.Row) {
	for id, rest := range texts {
		row := corpus.Row{ID: id, Label: &corpus.Label{}}
		for {
			before, span, found := strings.Cut(rest, "«")
			if row.Text += before; !found {
				break
			}
			span, rest, _ = strings.Cut(span, "»")
			label, text, _ := strings.Cut(span, ":")
			start := utf8.RuneCountInString(row.Text)
			row.Text += text
			row.Label.Spans = append(row.Label.Spans, corpus.Span{Field: label, Start: start, End: start + utf8.RuneCountInString(text)})
		}
		rows = append(rows, row)
	}
	return rows
}

func texts(rows []corpus.Row) (all []string) {
	for _, row := range rows {
		all = append(all, row.Text)
	}
	return all
}

func valued(text string, fieldsAndValues ...string) corpus.Row {
	label := &corpus.Label{Values: map[string][]string{}, Partial: true}
	for pair := range slices.Chunk(fieldsAndValues, 2) {
		label.Values[pair[0]] = []string{pair[1]}
	}
	return corpus.Row{Text: text, Label: label}
}

// learned checks what must hold of every grammar: it has no warning, is formatted, has a fingerprint of each line, and passes its examples.
func learned(t *testing.T, rows []corpus.Row, unmarked []string) (*learn.Result, *core.Grammar) {
	t.Helper()
	result, err := learn.Learn(t.Context(), rows, unmarked, learn.Options{})
	if err != nil {
		t.Fatalf("%v\nfrom %q", err, texts(rows))
	}
	source := core.Text("learned.esp", result.Source)
	g, err := core.Compile(t.Context(), source, core.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, result.Source)
	}
	if formatted, _ := convert.Format(source, core.Options{}); string(formatted) != result.Source || len(g.Warnings()) > 0 {
		t.Errorf("it is not formatted, or has the warnings %v:\n%s", g.Warnings(), result.Source)
	}
	if again, err := relearn.Merge(result.Source, result.Source); err != nil || again != (relearn.Merged{Source: result.Source}) {
		t.Errorf("learning again gives %+v, %v from\n%s", again, err, result.Source)
	}
	for _, example := range g.Test(t.Context(), core.ParseOptions{}) {
		if example.Failure != "" {
			t.Errorf("line %d: %s\n%s", example.Line, example.Failure, result.Source)
		}
	}
	return result, g
}

func score(t *testing.T, g *core.Grammar, rows []corpus.Row) corpus.Score {
	t.Helper()
	s, err := corpus.Scorer{Grammar: g, Workers: 1}.Run(t.Context(), corpus.From(rows))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantRight(t *testing.T, result *learn.Result, g *core.Grammar, rows []corpus.Row) {
	t.Helper()
	for _, row := range rows {
		if score(t, g, []corpus.Row{row}).RowsRight != 1 {
			t.Errorf("%q, with %v, is wrong under\n%s", row.Text, *row.Label, result.Source)
		}
	}
}

func TestRegularRowsGetAnExactGrammar(t *testing.T) {
	for name, c := range map[string]struct {
		marked, unseen []string
		other          string // must not match
	}{
		"log": {
			[]string{`«IP:10.0.0.1» [«Level:INFO»] "«Message:disk full»" «Bytes:120»`, `«IP:10.2.0.77» [«Level:WARN»] "«Message:retry, later»" «Bytes:7»`},
			[]string{`«IP:192.0.2.9» [«Level:ERROR»] "«Message:no [such] file»" «Bytes:40960»`}, `10.0.0.1 [INFO] disk full`,
		},
		"glued digits": {
			[]string{"«Year:2026»«Month:03»«Day:04»", "«Year:1999»«Month:12»«Day:31»"}, []string{"«Year:2001»«Month:01»«Day:09»"}, "2026034",
		},
		"optional field": {
			[]string{"«Name:Ada Byron» <«Mail:ada@example.org»>", "«Name:Li Wei» <«Mail:li@example.com»> («Room:12»)", "«Name:Jo van Dam» <«Mail:jo@example.org»>", "«Name:O. Diaz» <«Mail:od@example.org»> («Room:7»)"},
			[]string{"«Name:Sam Roe» <«Mail:s.r@example.net»> («Room:301»)", "«Name:Al B» <«Mail:al@example.net»>"}, "Sam Roe",
		},
	} {
		t.Run(name, func(t *testing.T) {
			result, g := learned(t, marked(c.marked...), nil)
			wantRight(t, result, g, marked(slices.Concat(c.marked, c.unseen)...))
			if strings.Contains(result.Source, "@confidence") || g.Parse(t.Context(), c.other, core.ParseOptions{}).Status != core.StatusNoMatch {
				t.Errorf("it is not exact:\n%s", result.Source)
			}
		})
	}
}

func TestTheCorpusShowsWhatVaries(t *testing.T) {
	var lines []string
	for i := range 60 {
		size := []string{fmt.Sprintf("«Size:%d»", i*37), "-"}[i%7/6]
		lines = append(lines, fmt.Sprintf("%s sent «File:f%d.txt» (%s)", []string{"north", "south"}[i/30], i, size))
	}
	rows := marked(lines...)
	result, g := learned(t, rows[:2], texts(rows[2:]))
	wantRight(t, result, g, rows)
	if result.Tried != 58 || result.Guesses+result.Unmatched != 0 || strings.Contains(result.Source, "@confidence") {
		t.Errorf("got %+v", result)
	}
}

// titles makes untidy rows.
func titles(n int) []corpus.Row {
	random := rand.New(rand.NewPCG(7, 7))
	pick := func(choices string) string {
		all := strings.Split(choices, "|")
		return all[random.IntN(len(all))]
	}
	var lines []string
	for range n {
		brand := "«Brand:" + pick("Bo|Ka|Lu|Mer|Tan|Vi") + pick("rex|na|lio|dor|sk") + pick("| Farms") + "»"
		item := "«Item:" + pick("||green |instant |baby ") + pick("tea|rice|soap|coffee|beans|jam") + "»"
		size := fmt.Sprintf("«Amount:%d»%s«Unit:%s»", 1+random.IntN(900), pick("| "), pick("g|ml|kg|oz"))
		lines = append(lines, fmt.Sprintf(pick("%s %s %s|%s %s, %s|%[3]s %[1]s %[2]s|%[2]s by %[1]s (%[3]s)|NEW! %s %s %s"), brand, item, size)+pick("||| - on offer"))
	}
	return marked(lines...)
}

func TestUntidyRows(t *testing.T) {
	rows := titles(500)
	result, g := learned(t, rows[:15], texts(rows[100:]))
	wantRight(t, result, g, rows[:15])
	unseen := score(t, g, rows[15:100])
	if result.Right != 15 || unseen.F1() < 93 || math.Abs(*result.Estimate-unseen.F1()) > 10 || strings.Count(result.Source, "\n") > 60 {
		t.Errorf("F1 is %.1f, and the estimate %v, with %d rows right:\n%s", unseen.F1(), *result.Estimate, result.Right, result.Source)
	}
	if odd := g.Parse(t.Context(), "?? 5 kg ?? 6 kg tea ?? Borex ??", core.ParseOptions{}); !corpus.IsGuess(odd) || result.Guesses > result.Tried/2 {
		t.Errorf("an odd row gives %+v, and %d of %d are guesses", odd, result.Guesses, result.Tried)
	}
	if again, _ := learned(t, rows[:15], texts(rows[100:])); again.Source != result.Source {
		t.Errorf("the same input gave\n%s\nand\n%s", result.Source, again.Source)
	}
}

func TestTablesOfValues(t *testing.T) {
	rows := []corpus.Row{
		valued("Ada paid 2,5 on March 4, 2020", "Who", "Ada", "Sum", "2.5", "Day", "2020-03-04"),
		valued("Li paid 4 on 4 May 2021", "Who", "Li", "Sum", "4", "Day", "2021-05-04"),
		valued("Omar paid 17.25 on 2019-12-31", "Who", "Omar", "Sum", "17,25", "Day", "2019-12-31"),
	}
	result, g := learned(t, rows, nil)
	wantRight(t, result, g, append(rows, valued("Jo paid 9 on June 9, 2022", "Who", "Jo", "Sum", "9", "Day", "2022-06-09")))

	// A value may have other spaces and other forms of accents than its text.
	rows = []corpus.Row{valued("from: Jose\u0301 Diaz; ok", "Who", "José Diaz"), valued("from: Li\u00a0Wei; ok", "Who", "Li Wei"), valued("from: Zoë Roe; ok", "Who", "Zoe\u0308\u00a0Roe")}
	result, g = learned(t, rows, nil)
	wantRight(t, result, g, rows)

	// A table that has the date as it is written gets no other value.
	rows = []corpus.Row{valued("due March 4, 2020; zip 02134", "Day", "March 4, 2020", "Zip", "02134"), valued("due May 1, 2021; zip 10001", "Day", "May 1, 2021", "Zip", "10001")}
	result, g = learned(t, rows, nil)
	wantRight(t, result, g, rows)
}

func TestRowsBelowTheMarkedOnesAreNotEmpty(t *testing.T) {
	rows := marked("id «Code:A-1» ok", "id «Code:B-22» ok", "id «Code:C-3» ok")
	for i := range 30 {
		rows = append(rows, marked(fmt.Sprintf("id D-%d ok", i))...)
	}
	if result, _ := learned(t, rows, nil); result.Marked != 3 || result.Tried != 30 || result.Unmatched != 0 {
		t.Errorf("got %+v", result)
	}
}

// In the editor, rows with one text share a label. In files they need not, and the corpus often holds the marked rows too.
func TestRepeatsOfMarkedRowsChangeNothing(t *testing.T) {
	rows := titles(60)
	want, _ := learned(t, rows[:6], texts(rows[6:]))
	got, _ := learned(t, slices.Concat(rows[:6], rows[2:4]), texts(rows))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestALargeCorpusIsSampledToItsEnd(t *testing.T) {
	unmarked := make([]string, 300_000)
	for i := range unmarked {
		unmarked[i] = fmt.Sprintf("north sent F-%d", i)
		if i > 250_000 && i%2 == 1 {
			unmarked[i] = fmt.Sprintf("south sent F-%d", i)
		}
	}
	result, g := learned(t, marked("north sent «File:F-7»", "north sent «File:F-80»"), unmarked)
	if wantRight(t, result, g, marked("south sent «File:F-9»")); !strings.Contains(result.Source, "south") {
		t.Errorf("the grammar lacks what only the last rows have:\n%s", result.Source)
	}
}

func TestErrors(t *testing.T) {
	absent := valued("2 cups rice", "Unit", "cup s")
	absent.File, absent.Number = "lines.csv", 7
	var many strings.Builder
	for i := range learn.MaxFields + 1 {
		fmt.Fprintf(&many, "«F%d:x» ", i)
	}
	for want, rows := range map[string][]corpus.Row{
		`lines.csv row 7: the Unit "cup s" is not in the text "2 cups rice"`: {absent},
		"letter case matters":         {valued("2 KG", "Unit", "kg")},
		"only where another value is": {valued("a 5", "Low", "5", "High", "5")},
		"outside the text":            {{Text: "ab", Label: &corpus.Label{Spans: []corpus.Span{{Field: "A", Start: 1, End: 3}}}}},
		"more than 20000 bytes":       marked("«A:a»" + strings.Repeat(" b", learn.MaxRowBytes/2)),
		"more than 200 values":        {valued(strings.Repeat("7 ", 201), "N", strings.Repeat("7, ", 200)+"7")},
		"nothing to learn from":       marked("no marks", "« :  »"),
		"at most 60 fields":           marked(many.String()),
	} {
		if _, err := learn.Learn(t.Context(), rows, nil, learn.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNotes(t *testing.T) {
	result, _ := learned(t, marked(
		"fly to «City:Paris» today", "go to «Person:Paris» today", "fly to «City:Rome» soon", "fly to Rome «When:soon»", "sail to «City:Oslo»",
	), nil)
	var got []string
	for _, note := range result.Notes {
		got = append(got, fmt.Sprint(note.Kind, note.Rows, " ", note.Message))
	}
	for _, want := range []string{
		"contradiction[2 3] The same text is marked differently in row 3 and in row 4.",
		`contradiction[0 1] "Paris" is marked as City in row 1, but as Person in row 2`,
		"mark_next[] Person is marked only once.",
	} {
		if !slices.ContainsFunc(got, func(note string) bool { return strings.HasPrefix(note, want) }) {
			t.Errorf("no note begins with %s:\n%s", want, strings.Join(got, "\n"))
		}
	}
}

// Whatever the texts, the labels and the places of the marks, the grammar is sound and gets its marked rows right.
func TestRandomMarks(t *testing.T) {
	pieces := []string{" ", " ", " ", "a", "Bc", "DE", "7", "042", "1,250", "May", ".", "-", `"`, "`", "'", `\`, "#", "@if", "=>", "[", ")", "|", "{3}", "<!", "~", "\n", "é", "東京", "½", "😀", "\x00", "\u200b"}
	labels := []string{"Record", "Part", "Other", "Text", "Word", "word", "Dates", "first name", "a.b", "größe", "2nd", "x-y", "text", "guess", "value", "Break", "[*]"}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		some := func(most int) (text string) {
			for range 1 + random.IntN(most) {
				text += pieces[random.IntN(len(pieces))]
			}
			return text
		}
		offset, apart := random.IntN(len(labels)), strings.Repeat(" ", random.IntN(2))
		var lines, unmarked []string
		for row := range 1 + random.IntN(6) {
			line := fmt.Sprint(row, " ")
			for range 1 + random.IntN(3) {
				line += some(3) + apart + "«" + labels[(offset+random.IntN(3))%len(labels)] + ":" + pieces[3+random.IntN(7)] + some(2) + "x»" + apart
			}
			lines, unmarked = append(lines, line), append(unmarked, some(9), some(9))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			result, g := learned(t, marked(lines...), unmarked)
			wantRight(t, result, g, marked(lines...))
		})
	}
}

// host counts what a job asks of it.
type host struct {
	yields, parsing, loans int
	most                   int64

	stopAt int // a yield
	stop   func()
}

func (h *host) Yield() {
	if h.yields++; h.yields == h.stopAt {
		h.stop()
	}
}

func (h *host) Parsing(rows int) { h.parsing += rows }
func (h *host) End()             { h.loans-- }

func (h *host) Lend() core.Loan {
	h.loans++
	return h
}

func (h *host) Grow(_ context.Context, bytes int64) error {
	h.most = max(h.most, bytes)
	return nil
}

func TestProgressAndCancelling(t *testing.T) {
	rows := titles(60)
	run := func(stopAt int) (*host, float64, error) {
		h, done := &host{stopAt: stopAt}, 0.0
		ctx, cancel := context.WithCancel(core.WithHost(t.Context(), h))
		defer cancel()
		h.stop = cancel
		_, err := learn.Learn(ctx, rows[:6], texts(rows[6:]), learn.Options{Progress: func(now float64) {
			if now <= done {
				t.Errorf("progress went from %v to %v", done, now)
			}
			done = now
		}})
		return h, done, err
	}
	whole, done, err := run(0)
	if err != nil || done != 1 || whole.most == 0 {
		t.Fatalf("error %v at %v, host %+v", err, done, whole)
	}
	const stops = 12
	for i := range stops {
		if h, done, err := run(1 + i*whole.yields/(stops+1)); !errors.Is(err, context.Canceled) || done == 1 || h.loans != 0 || h.parsing != 0 {
			t.Errorf("error %v at %v, host %+v", err, done, h)
		}
	}
}

func TestARareMarkInsideAWord(t *testing.T) {
	rows := marked("«Word:ab»«Ending:ed» 1")
	for i := range 15 {
		rows = append(rows, marked(fmt.Sprintf("«Word:cd» %d", i))...)
	}
	result, g := learned(t, rows, nil)
	wantRight(t, result, g, rows)
	if strings.Contains(result.Source, "@tokenizer") || !strings.Contains(result.Notes[0].Message, `the Word "ab" is only a part of "abed"`) {
		t.Errorf("got %+v", result)
	}
	if !slices.ContainsFunc(result.Notes, func(n learn.Note) bool { return n.Kind == learn.Missed && slices.Equal(n.Rows, []int{0}) }) {
		t.Errorf("no note names the row that is spelled out: %+v", result)
	}
}

func TestNoBreakSpacesPartFieldsAsSpacesDo(t *testing.T) {
	rows := marked("login user=«User:ada»\u00a0ok", "login\u00a0user=«User:li.wei» ok", "login user=«User:bo»\u00a0ok")
	result, g := learned(t, rows[:2], nil)
	wantRight(t, result, g, rows)
	if strings.Contains(result.Source, "@confidence") {
		t.Errorf("the grammar is not exact:\n%s", result.Source)
	}
}

func TestAFieldOfOneClassTakesNothingElse(t *testing.T) {
	for class, value := range map[string]string{"email": "u%d@example.org", "IP": "10.0.3.%d", "date": "2021-03-%02d", "date of a locale": "03/%02d/2021"} {
		for layout, forms := range map[string][]string{
			"regular": {"%s <%s>"},
			"untidy":  {"%s <%s>", "by %s (%s).", "%[2]s, %[1]s", "thanks to %s <%s> and others", "see: %s - %s", "%s [%s] wrote"},
		} {
			t.Run(class+", "+layout, func(t *testing.T) {
				var good, odd []string
				for i := range 170 {
					name := "«Name:" + []string{"Ada", "Li", "Sam", "Jo", "Omar"}[i%5] + []string{" Roe", " Diaz", " Wei", " van Dam", "", " Byron", " Ito"}[i%7] + "»"
					good = append(good, fmt.Sprintf(forms[i%len(forms)], name, "«Key:"+fmt.Sprintf(value, 1+i%28)+"»"))
					if i%20 == 0 {
						odd = append(odd, fmt.Sprintf(forms[i/20%len(forms)], name, []string{"unknown", "www.example.org/a", "n/a"}[i%3]))
					}
				}
				rows, others := marked(good...), texts(marked(odd...))
				result, g := learned(t, rows[:12], slices.Concat(texts(rows[12:]), others))
				if f1 := score(t, g, rows).F1(); f1 < 95 {
					t.Errorf("F1 is %.1f under\n%s", f1, result.Source)
				}
				for _, text := range others {
					for _, m := range g.Parse(t.Context(), text, core.ParseOptions{}).Matches {
						if slices.ContainsFunc(m.Captures, func(c core.Capture) bool { return c.Name == "Key" }) {
							t.Fatalf("%q has a Key under\n%s", text, result.Source)
						}
					}
				}
			})
		}
	}
}
