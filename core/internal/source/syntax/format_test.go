package syntax

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestFormat(t *testing.T) {
	const source = `

  # Weights.
@mode   search#always
[Weight]=[Value][Unit]=>{value: Value}
[Value] = ( [Decimal] )   @if( Decimal > 0 )
[Unit] = kg|"kilo" => "kg" # metric
# imperial
|lb|lbs=>"lb"
[重さ] += "\u00e9" ( a|b ) *



 [Broken]  =  (a   # stays
[B]=b => {
    b: 1}
@reject   "5G\u0020phone"`
	const want = `# Weights.
@mode search  #always
[Weight] = [Value] [Unit] => {value: Value}
[Value]  = [Decimal]      @if(Decimal > 0)
[Unit]   = kg | "kilo"    => "kg"  # metric
         # imperial
         | lb | lbs       => "lb"
[重さ]  += "\u00e9" (a | b)*

 [Broken]  =  (a  # stays
[B] = b => {
    b: 1}
@reject "5G\u0020phone"
`
	for _, end := range []string{"\n", "\r\n", "\r"} {
		got := Format(Parse(BOM+WithLineEnds(source, end), 0))
		if diff := cmp.Diff(BOM+WithLineEnds(want, end), got); diff != "" {
			t.Errorf("with line ends %q:\n%s", end, diff)
		}
	}
}

// meaning is all that formatting must keep.
func meaning(f *File) []string {
	var parts []string
	for _, line := range f.Lines() {
		text := f.Text(line.Span)
		switch {
		case line.Rule != nil:
			text = line.Rule.Name.Text + line.Rule.String()
		case line.Directive != nil:
			text = line.Directive.String()
		case line.Example != nil:
			text = line.Example.String()
		}
		parts = append(parts, WithLineEnds(text, "\n"))
	}
	return parts
}

func checkFormat(t *testing.T, source string) {
	t.Helper()
	file := Parse(source, 0)
	once := Format(file)
	formatted := Parse(once, 0)
	if diff := cmp.Diff(meaning(file), meaning(formatted)); diff != "" {
		t.Fatalf("%q became %q:\n%s", source, once, diff)
	}
	if twice := Format(formatted); twice != once {
		t.Fatalf("%q became %q, and then %q", source, once, twice)
	}
}

func TestFormatKeepsMeaningAndIsIdempotent(t *testing.T) {
	heads := []string{"[S] =", "[Größe]=", "[X] +=", "|", "  |", "", "@example \"a\"", "@mode full", "# note"}
	parts := []string{"a", "c", `"b"`, `"B"c`, "=", ">", "[S]", "[l:X]", "[*]", "(a|b)", "(a b)?", "()", "c*", "!a", "~", "`x+`", "a|b", "(", "é"}
	tails := []string{"", "", "", "@if(a)", "@if(a // b\n)", "@confidence(.5)", "=> {a:\n 1}", "=> 1 // c", "# d", "=> [", "\n"}
	pick := func(r *rand.Rand, from []string) string { return from[r.IntN(len(from))] + spaces(r.IntN(3)) }
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		var b strings.Builder
		for range 1 + r.IntN(6) {
			head := pick(r, heads)
			b.WriteString(head)
			for n := 1 + r.IntN(4); n > 0 && !strings.HasPrefix(head, "@"); n-- {
				b.WriteString(pick(r, parts))
			}
			b.WriteString(pick(r, tails) + pick(r, tails) + "\n")
		}
		checkFormat(t, b.String())
	}
}

func FuzzFormat(f *testing.F) {
	addLines(f)
	f.Fuzz(func(t *testing.T, source string) { checkFormat(t, strings.ToValidUTF8(source, "?")) })
}

func TestFormatKeepsAValidatorOnItsOwnLines(t *testing.T) {
	const source = "[A] = a @if(\n    start > 0 &&\n    end < 9\n  ) => 1\n"
	if got := Format(Parse(source, 10)); got != source {
		t.Errorf("got\n%s", got)
	}
}
