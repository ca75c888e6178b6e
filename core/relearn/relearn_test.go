package relearn

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const first = `# Learned from 2 rows.
@import std/number as N
@capture Amount
@capture Unit

[Record] = [Amount] [Unit]
         | [Text] @confidence(0.1) => {guess: true}

[Amount] = [N.Number]

[Unit] = cup | g
       | [lower] @confidence(0.3)

[lower] = ` + "`[a-z]+`" + `

@example "2 g"
`

const second = `# Learned from 3 rows.
@capture Amount
@capture Unit
@capture Food

[Record] = [Amount] [Unit] [Food]?
         | [Text] @confidence(0.1) => {guess: true}

[Amount] = [Integer]

[Unit] = cup | g | tsp

[Food] = [Word]

@example "2 g"
`

func merge(t *testing.T, current, learned string) Merged {
	t.Helper()
	m, err := Merge(current, learned)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMerge(t *testing.T) {
	for _, c := range []struct {
		name    string
		edits   []string // of the first grammar, in pairs
		learned string
		want    []string // edits of learned
		own     int
	}{
		{name: "no edit", learned: second},
		{name: "only other white space", edits: []string{"cup | g", "cup|g", "       | [lower]", "| [lower]  "}, learned: second},
		{name: "a changed line gets only what it lacks", edits: []string{"cup | g", `g|cup => "x"`}, learned: second,
			want: []string{"cup | g | tsp", "g|cup => \"x\"\n       | tsp"}, own: 1},
		{name: "a deleted word is not learned again", edits: []string{"cup | g", "cup"}, learned: second, want: []string{"cup | g | tsp", "cup\n       | tsp"}, own: 1},
		{name: "nor is a deleted line", edits: []string{"       | [lower] @confidence(0.3)\n", ""}, learned: first,
			want: []string{"       | [lower] @confidence(0.3)\n\n[lower] = `[a-z]+`\n", ""}},
		{name: "unless its name is needed", edits: []string{"[Amount] = [N.Number]\n", ""}, learned: first},
		{name: "a comment makes a line one's own, with the rule that it uses", edits: []string{"(0.3)", "(0.3) # rare"}, learned: second,
			want: []string{"tsp\n", "tsp\n       | [lower] @confidence(0.3) # rare\n", "[Word]\n", "[Word]\n\n[lower] = `[a-z]+`\n"}, own: 1},
		{name: "an own line keeps its import", edits: []string{"[N.Number]", "about? [N.Number]"}, learned: second,
			want: []string{"rows.\n", "rows.\n@import std/number as N\n", "= [Integer]", "= about? [N.Number]\n         | [Integer]"}, own: 1},
		{name: "directives and examples", edits: []string{"@capture Unit", "@capture Unit as U", `"2 g"`, `"2 g" => {Amount: [2]}`}, learned: second,
			want: []string{"@capture Unit", "@capture Unit as U", `"2 g"`, `"2 g" => {Amount: [2]}`}, own: 2},
		{name: "an own @capture hides no field", edits: []string{"@capture Unit", "@capture Unit as U"},
			learned: "[Record] = [Amount] [Unit]\n\n[Amount] = [Integer]\n\n[Unit] = g\n", want: []string{"[Record]", "@capture Amount\n@capture Unit as U\n\n[Record]"}, own: 1},
		{name: "a renamed root", edits: []string{"[Record]", "[Recipe]"}, learned: second,
			want: []string{"[Record] = [Amount] [Unit] [Food]?\n", "[Recipe] = [Amount] [Unit]\n", "true}\n", "true}\n         | [Amount] [Unit] [Food]?\n"}, own: 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := merge(t, strings.NewReplacer(c.edits...).Replace(merge(t, "", first).Source), c.learned)
			want := strings.NewReplacer(c.want...).Replace(c.learned)
			if diff := cmp.Diff(want, Unstamped(got.Source)); diff != "" || got.Own != c.own {
				t.Errorf("%d own lines in\n%s\n%s", got.Own, got.Source, diff)
			}
			if g, err := core.Compile(t.Context(), core.Text("g", got.Source), core.Options{}); err != nil || len(g.Warnings()) > 0 {
				t.Errorf("%v in\n%s", err, got.Source)
			}
			if again := merge(t, got.Source, c.learned); again != got {
				t.Errorf("merging again changes it: %s", cmp.Diff(got, again))
			}
		})
	}
}

func TestAGrammarThatWasNeverLearnedKeepsItsRootAndSettings(t *testing.T) {
	got := merge(t, "# Mine.\n@mode search\n\n[Line] = [Amount] kg\n[Amount] = [Integer] | half\n", "@mode full\n"+second[strings.Index(second, "@"):])
	const want = `# Mine.
@capture Amount
@capture Unit
@capture Food
@mode search

[Line] = [Amount] kg
         | [Amount] [Unit] [Food]?
         | [Text] @confidence(0.1) => {guess: true}
[Amount] = [Integer] | half

[Unit] = cup | g | tsp
`
	if !strings.HasPrefix(got.Source, want) || got.Own != 4 {
		t.Errorf("%d own lines in\n%s", got.Own, got.Source)
	}
}

func TestASyntaxErrorIsNamed(t *testing.T) {
	if _, err := Merge("[A] = a\n[B] = (b\n", first); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("the error is %v", err)
	}
}

func TestOwnLinesOutlastAnyLearning(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		source, written := merge(t, "", first).Source, 0
		for range 4 {
			lines := strings.Split(source, "\n")
			at := random.IntN(len(lines))
			written++
			own := fmt.Sprintf([]string{"# own%d", "[Unit] = own%d", "  | own%d", "[New] = own%d [Amount]"}[random.IntN(4)], written)
			if lines[at] != "" && random.IntN(2) == 0 {
				lines[at] += fmt.Sprint("  # own", written)
			} else {
				lines = slices.Insert(lines, at, own)
			}
			edited := strings.Join(lines, "\n")
			if _, broken := syntax.Parse(edited, 0).FirstError(); broken {
				continue
			}
			source = merge(t, edited, []string{first, second}[random.IntN(2)]).Source
			if diff := cmp.Diff(ownTexts(edited), ownTexts(source)); diff != "" {
				t.Fatalf("seed %d: %s\nfrom\n%s\nto\n%s", seed, diff, edited, source)
			}
		}
	}
}

// ownTexts returns what the lines that hold "own" have after their = or |.
func ownTexts(source string) (texts []string) {
	for line := range strings.Lines(source) {
		if strings.Contains(line, "own") {
			texts = append(texts, strings.TrimSpace(line[strings.IndexAny(line, "=|")+1:]))
		}
	}
	return texts
}

func FuzzMerge(f *testing.F) {
	f.Add(first)
	f.Add("[A] = (a # b\n | c) # d\n | e\n#: abcd\n")
	f.Fuzz(func(t *testing.T, current string) {
		old, err := read(current)
		if err != nil || len(old.stamp) > 0 {
			return
		}
		got := merge(t, current, second).Source
		for _, l := range old.lines {
			if !strings.Contains(got, l.text) {
				t.Errorf("%q is lost from\n%s", l.text, got)
			}
		}
	})
}
