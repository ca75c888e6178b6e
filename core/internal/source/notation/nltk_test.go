package notation

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func TestFromNLTK(t *testing.T) {
	const source = "# A toy.\n%start S/NP\n\nS/NP -> S_NP Date [0.25] | '(' Break [0.75]\nS_NP ->\nBreak -> 'a'\n"
	const want = `@tokenizer space
@case sensitive

# A toy.
@root S_NP_2

[S_NP_2] = [S_NP] [Date] @confidence(0.25)
         | "(" [Break_]  @confidence(0.75)
[S_NP]   = ()
[Break_] = a

# These names had no rules, so they match nothing.
[Date] = [Date] [*]
`
	if diff := cmp.Diff(want, FromNLTK(syntax.ParseNLTK(source))); diff != "" {
		t.Error(diff)
	}
}

func TestToNLTK(t *testing.T) {
	const plain = "@tokenizer space\n@case sensitive\n"
	for source, want := range map[string]string{
		plain + `[S] = [a.b] "fl oz" | o'clock` + "\n[a.b] = ()":   "%start S\nS -> a_b 'fl' 'oz'\nS -> \"o'clock\"\na_b ->\n",
		plain + "[S] = a @confidence(0.25)\n| b @confidence(0.75)": "%start S\nS -> 'a' [0.25]\nS -> 'b' [0.75]\n",
		"@mode search\n[S] = (a | b)+ ~ [Decimal]? `x` @confidence(0.5) @if(true) => 1": `# NLTK's notation cannot hold @mode search; it is left out
# NLTK's notation cannot hold the aggressive tokenizer; texts are split at white space only
# NLTK's notation cannot hold matching in any letter case; literals match only as written
# NLTK's notation cannot hold confidences that do not add up to 1 for each name; they are left out
# NLTK's notation cannot hold groups and repetitions; they get rules of their own, so trees have more nodes and may be more
# NLTK's notation cannot hold ~; it is left out
# NLTK's notation cannot hold [Decimal], which has no rules in this file; Decimal needs rules
# NLTK's notation cannot hold ` + "`x`" + `; Token stands for it and needs rules
# NLTK's notation cannot hold the validators (@if) of [S]; its rules always apply
# NLTK's notation cannot hold the values (=>) of [S]; they are left out
%start S
S_3 -> 'a'
S_3 -> 'b'
S_2 -> S_3
S_2 -> S_2 S_3
S_4 ->
S_4 -> Decimal
S -> S_2 S_4 Token
`,
	} {
		got, lost := ToNLTK(syntax.Parse(source, 0))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
		if len(lost) != strings.Count(want, "#") {
			t.Errorf("%q: lost %v", source, lost)
		}
	}
}

// FuzzNLTK holds that a sound grammar in either notation gives a sound one in the other.
func FuzzNLTK(f *testing.F) {
	f.Add(load(f, "../syntax/testdata/language.esp"))
	f.Add("%start A\nA -> B/C 'a' [0.5] | \\\n \"b\" # c")
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ToValidUTF8(source, "?")
		if file := syntax.Parse(source, 0); len(file.Problems) == 0 {
			text, _ := ToNLTK(file)
			if problems := syntax.ParseNLTK(text).Problems; len(problems) > 0 {
				t.Fatalf("%q became %q: %v", source, text, problems)
			}
		}
		if file := syntax.ParseNLTK(source); len(file.Problems) == 0 {
			if again := syntax.Parse(FromNLTK(file), 0); len(again.Problems) > 0 || len(again.Rules) < len(file.Rules) {
				t.Fatalf("%q became %q: %v", source, again.Source, again.Problems)
			}
		}
	})
}
