package suggest_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/suggest"
)

func compiled(t *testing.T, name, source string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text(name, source), core.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return g
}

// suggested returns the groups and their suggestions by rank, once it has
// checked the groups' rows, and each suggestion's figures against a full run.
func suggested(t *testing.T, name, source string, texts []string) ([]suggest.Group, []suggest.Suggestion) {
	t.Helper()
	groups, err := suggest.Run(t.Context(), core.Text(name, source), texts, suggest.Options{})
	if err != nil {
		t.Fatal(err)
	}
	base := compiled(t, name, source)
	var grouped, unmatched []int
	for i, group := range groups {
		if i > 0 && len(group.Rows) > len(groups[i-1].Rows) {
			t.Errorf("the group %q is larger than the one before it", group.Title)
		}
		grouped = append(grouped, group.Rows...)
	}
	for i, text := range texts {
		if base.Parse(t.Context(), text, core.ParseOptions{}).Status == core.StatusNoMatch {
			unmatched = append(unmatched, i)
		}
	}
	if slices.Sort(grouped); !slices.Equal(grouped, unmatched) {
		t.Errorf("the groups hold the rows %v, but %v are unmatched", grouped, unmatched)
	}
	all := byRank(groups)
	for _, s := range all {
		if s.Question != nil {
			s, _ = s.WithValueOf(s.Question.Like[0].Words[0])
		}
		_, after := s.Texts()
		edited, counts := compiled(t, name, after), map[corpus.Change]int{}
		for _, text := range texts {
			d, _ := corpus.Compare(base, base.Parse(t.Context(), text, core.ParseOptions{}), edited.Parse(t.Context(), text, core.ParseOptions{}))
			counts[d.Change]++
		}
		if s.Fixes == 0 || s.Fixes != counts["gained"] || s.Changes != counts["changed"]+counts["lost"] {
			t.Errorf("%q fixes %d and changes %d, but a full run gives %v\n%s\n%q", s.Title, s.Fixes, s.Changes, counts, after, texts)
		}
	}
	return groups, all
}

func byRank(groups []suggest.Group) (all []suggest.Suggestion) {
	for _, group := range groups {
		all = append(all, group.Suggestions...)
	}
	slices.SortFunc(all, func(a, b suggest.Suggestion) int { return a.Rank - b.Rank })
	return slices.CompactFunc(all, func(a, b suggest.Suggestion) bool { return a.Rank == b.Rank })
}

func TestBestSuggestion(t *testing.T) {
	const weight = "[W] = [Decimal] [Unit]\n"
	for _, c := range []struct {
		name, source string
		texts        []string
		title        string
		old, edited  string // what the edit replaces in source
	}{
		{"word", weight + "[Unit] = kg # mass\n", []string{"1kg", "2 G", "3g"}, "add `g` to [Unit]", "kg #", "kg | g #"},
		{"variant takes the value", weight + "[Unit] = kg => \"kg\"\n | g | gram => \"g\"\n", []string{"5 gms"}, "add `gms` to [Unit], beside `gram`", "gram =>", "gram | gms =>"},
		{"another word gets its own value", weight + "[Unit] = mg | milligram => \"mg\"", []string{"5 ml"}, "add `ml` to [Unit]", "\"mg\"", "\"mg\"\n       | ml => \"ml\""},
		{"formatted stays formatted", "[W]    = [Decimal] [Unit]\n[Unit] = kg   => \"kg\"\n       | gram => \"g\"\n", []string{"5 grams"},
			"add `grams` to [Unit], beside `gram`", "kg   => \"kg\"\n       | gram", "kg           => \"kg\"\n       | gram | grams"},
		{"line ends and wide characters", "# 😀\r\n[W] = [Decimal] [Unit]\r\n[Unit] = kg => \"kg\"\r\n", []string{"5 斤"}, "add `斤` to [Unit]", "\"kg\"\r\n", "\"kg\"\r\n       | 斤 => \"斤\"\r\n"},
		{"phrase", weight + "[Unit] = ml\n", []string{"8 fl  oz"}, "add `fl oz` to [Unit]", "ml", "ml | \"fl oz\""},
		{"letter case", "@case sensitive\n" + weight + "[Unit] = mW\n", []string{"8 kWh"}, "add `kWh` to [Unit]", "mW", "mW | kWh"},
		{"imported", "@import std/weight\n@root Mass\n", []string{"5 kilogrm"}, "add `kilogrm` to [Unit], beside `kilogram`", "Mass\n", "Mass\n\n[Unit] += kilogrm => \"kg\"\n"},
		{"imported with a prefix", "@import std/weight as S\n[W]=[S.Mass]\n", []string{"5 kilogrm"}, "add `kilogrm` to [S.Unit], beside `kilogram`", "Mass]\n", "Mass]\n[S.Unit] += kilogrm => \"kg\"\n"},
		{"first word of a search", "@mode search\n[P] = [Sign] [Decimal]\n[Sign] = $ => \"USD\"\n", []string{"now chf 5", "chf 7 only"}, "add `chf` to [Sign]", "\"USD\"\n", "\"USD\"\n       | chf => \"CHF\"\n"},
		{"word in a sequence", "[R] = [a:Integer] to [b:Integer]", []string{"1 till 2"}, "allow `till` in place of `to` in [R]", "to", "(to | till)"},
		{"token between", "@mode search\n[W] = [Decimal][Unit]\n[Unit] = kg", []string{"a 5-kg bag"}, "allow `-` between [Decimal] and [Unit] in [W]", "[Decimal][", "[Decimal] -? ["},
		{"separator", "[L] = [Integer]+ end", []string{"1; 2; 3 end", "1; 2 end"}, "allow `;` after [Integer] in [L]", "[Integer]+", "([Integer] ;?)+"},
		{"optional token", "[D] = [Word] [Integer] , [Digits]", []string{"May 4 2020"}, "make `,` optional in [D]", ",", ",?"},
		{"optional tail", "@mode search\n[D] = may [Integer] , [Digits]", []string{"on May 4"}, "make `, [Digits]` optional in [D]", ", [Digits]", "(, [Digits])?"},
		{"order", "[P] = [Sign] [Decimal] => Decimal\n[Sign] = €", []string{"5 €"}, "add the order `[Decimal] [Sign]` to [P]", "Decimal\n", "Decimal\n    | [Decimal] [Sign] => Decimal\n"},
		{"order in a search", "@mode search\n[P] = [Sign] [Decimal]\n[Sign] = usd", []string{"it costs 15 USD.", "pay 3 usd now"}, "add the order `[Decimal] [Sign]` to [P]", "[Decimal]\n", "[Decimal]\n    | [Decimal] [Sign]\n"},
		{"sequence", "[D] = [Word] [Integer]", []string{"4/5/2020"}, "add the sequence `[Integer] / [Integer] / [Integer]` to [D]", "[Word] [Integer]", "[Word] [Integer]\n    | [Integer] / [Integer] / [Integer]"},
		{"decimal", "[W] = [Integer] kg => Integer", []string{"2.5 kg"}, "read [Integer] as [Decimal] in [W]", "[Integer]", "[Integer:Decimal]"},
		{"search", weight + "[Unit] = kg", []string{"a bag of rice, 5 kg, in all colours", "flour from the old mill 2kg net weight"}, "switch to `@mode search`", "[W]", "@mode search\n\n[W]"},
		{"tokenizer", "@tokenizer space\n" + weight + "[Unit] = kg", []string{"5kg"}, "switch to `@tokenizer aggressive`", "space", "aggressive"},
		{"page", "@input html\n@mode search\n" + weight + "[Unit] = kg", []string{"<p>a &lt; <b>5</b> kgs</p>"}, "add `kgs` to [Unit]", "kg", "kg | kgs"},
		{"word among characters", "@tokenizer characters\n[W] = `\\d`+ \" \"? [Unit]\n[Unit] = kg | lb", []string{"12 gram"}, "add `gram` to [Unit]", "lb", "lb | gram"},
		{"space among characters", "@tokenizer characters\n[W] = `\\d` kg", []string{"5 kg"}, "allow `\" \"` between `\\d` and `kg` in [W]", " kg", " \" \"? kg"},
		{"x.cfg", "S -> 'stop' N\nN -> 'tank' | 'truck'\n", []string{"stop tanks"}, "add `tanks` to [N]", "'truck'\n", "'truck'\nN -> \"tanks\"\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, all := suggested(t, c.name, c.source, c.texts)
			if len(all) == 0 {
				t.Fatal("no suggestion")
			}
			want := strings.Replace(c.source, c.old, c.edited, 1)
			if _, got := all[0].Texts(); all[0].Title != c.title || got != want || all[0].Doubt != "" {
				t.Errorf("got %q, doubt %q\n%s\nwant %q\n%s", all[0].Title, all[0].Doubt, got, c.title, want)
			}
		})
	}
}

// Each file has a grammar and texts. Every figure is also checked against a full run.
func TestGolden(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		var b strings.Builder
		groups, all := suggested(t, "test.esp", c.Section("grammar"), c.Lines("texts"))
		for _, g := range groups {
			fmt.Fprintf(&b, "rows %v: %s; suggestions", g.Rows, g.Title)
			for _, s := range g.Suggestions {
				fmt.Fprint(&b, " ", s.Rank)
			}
			fmt.Fprintln(&b)
		}
		for _, s := range all {
			fmt.Fprintf(&b, "%d. %s: matches %d, changes %d, doubt %q\n", s.Rank, s.Title, s.Fixes, s.Changes, s.Doubt)
			if s.Question != nil {
				s, _ = s.WithValue("…")
			}
			before, after := s.Texts()
			for line := range strings.Lines(after) {
				if !strings.Contains("\n"+before, "\n"+line) {
					fmt.Fprint(&b, "   + ", line)
				}
			}
		}
		return b.String()
	})
}

func TestSensibleSuggestionsComeFirst(t *testing.T) {
	var texts []string
	for i := range 60 {
		texts = append(texts, fmt.Sprint(i, "% cotton"), fmt.Sprint("size ", i, " in red"), "made in Wales", "all in one", fmt.Sprint("box ", i, "x4"))
		texts = append(texts, fmt.Sprintf("box %d %c%c", i, 'a'+i%26, 'p'+i/26), fmt.Sprint(i, " kilowatts"))
	}
	texts = append(texts, "rice 5kg", "tea 20g", "salt 75g")
	_, all := suggested(t, "w", "@mode search\n[W] = [Decimal] [Unit]\n[Unit] = kg", texts)
	if len(all) < 5 || all[0].Title != "add `g` to [Unit]" || all[0].Doubt != "" {
		t.Fatalf("got %+v", all)
	}
	for _, s := range all[1:] {
		if s.Doubt == "" {
			t.Errorf("%q has no doubt", s.Title)
		}
	}
}

// The figures must hold for any grammar, although most rows are not run again.
func TestFiguresAreThoseOfAFullRun(t *testing.T) {
	pieces := strings.Fields("5 2.5 kg g G gs k™g ㎏ - x , lb fl oz bigbox box ｇ é")
	lines := []string{"[Decimal] [U]", "[N] [U] => N", "[U] - [N]", "[N] x [N] [U]?", "[N]+ , [U]", "[N] ~ [U] !x", "[M] box"}
	found := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(list ...string) string { return list[r.IntN(len(list))] }
		source := fmt.Sprintf("@mode %s\n@tokenizer %s\n[S] = %s\n| %s\n[M] = [N] [U]\n[N] = [Integer]\n[U] = kg | lb",
			pick("full", "search"), pick("aggressive", "aggressive", "naive", "space", "combined"), pick(lines...), pick(lines...))
		texts := make([]string, 40)
		for i := range texts {
			texts[i] = pick("5", "5", "kg", "")
			for range 1 + r.IntN(4) {
				texts[i] += pick("", " ") + pick(pieces...)
			}
		}
		_, all := suggested(t, fmt.Sprint("seed ", seed), source, texts)
		found += len(all)
	}
	if found < 200 {
		t.Errorf("only %d suggestions were checked", found)
	}
}

func TestSuggestIsRepeatable(t *testing.T) {
	var texts []string
	for i := range 3000 {
		texts = append(texts, fmt.Sprintf("%d %c%c", i%70, 'a'+i%7, 'a'+i%11))
	}
	run := func(workers int) []suggest.Group {
		groups, err := suggest.Run(t.Context(), core.Text("w", "[W] = [Decimal] [U]\n[U] = kg"), texts, suggest.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		return groups
	}
	if !reflect.DeepEqual(run(1), run(5)) {
		t.Error("the answer depends on the workers")
	}
}

func TestSuggestStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	opts := core.Options{Annotators: map[string]core.Annotator{"Stop": func(context.Context, string, func(int, int, any)) error {
		if calls++; calls == 10 {
			cancel()
		}
		return nil
	}}}
	texts := make([]string, 5000)
	for i := range texts {
		texts[i] = fmt.Sprint(i)
	}
	if _, err := suggest.Run(ctx, core.Text("w", "[W] = [Stop]"), texts, suggest.Options{Compile: opts, Workers: 1}); !errors.Is(err, context.Canceled) || calls > 10 {
		t.Errorf("got %v after %d rows", err, calls)
	}
}

// flaky finds one import, and then fails to.
type flaky struct{ found *bool }

var errDown = errors.New("the library is down")

func (f flaky) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	if *f.found {
		return core.Resource{}, &core.FetchError{Err: errDown}
	}
	*f.found = true
	return core.Text(ref.Source, "[Unit] = kg"), nil
}

func TestAFailureToFetchEndsTheSearch(t *testing.T) {
	source, opts := core.Text("w", "@import units\n[W] = [Decimal] [Unit]"), suggest.Options{Compile: core.Options{Resolver: flaky{new(bool)}}}
	if groups, err := suggest.Run(t.Context(), source, []string{"5 g"}, opts); !errors.Is(err, errDown) {
		t.Errorf("got %+v, %v", groups, err)
	}
}
