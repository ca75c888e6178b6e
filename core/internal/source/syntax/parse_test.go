package syntax

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// dump shows all that a file holds, but for the spans.
func dump(f *File) string {
	var b strings.Builder
	for _, d := range f.Directives {
		fmt.Fprintln(&b, d.String())
	}
	for _, r := range f.Rules {
		if r.Broken {
			b.WriteString("broken ")
		}
		if r.Continued {
			b.WriteString(r.Name.Text + " ")
		}
		fmt.Fprintln(&b, WithLineEnds(r.String(), "\n"))
	}
	for _, e := range f.Examples {
		fmt.Fprintln(&b, e.String())
	}
	for _, p := range f.Problems {
		line, column := f.Position(p.Span.Start)
		fmt.Fprintf(&b, "%d:%d %s %q: %s\n", line, column, p.Code, f.Source[p.Span.Start:p.Span.End], p.Message)
	}
	return b.String()
}

func parseByName(name, source string) *File {
	if filepath.Ext(name) == ".cfg" {
		return ParseNLTK(source)
	}
	return Parse(source, 0)
}

func samples(t testing.TB) map[string]string {
	t.Helper()
	sources := map[string]string{}
	for _, name := range []string{"language.esp", "faults.esp", "nltk.cfg"} {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		sources[name] = string(data)
	}
	return sources
}

func TestGolden(t *testing.T) {
	for name, source := range samples(t) {
		path := filepath.Join("testdata", name+".golden")
		if *update {
			if err := os.WriteFile(path, []byte(dump(parseByName(name, source))), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for variant, text := range map[string]string{
			"clean":        source,
			"CRLF":         strings.ReplaceAll(source, "\n", "\r\n"),
			"CR":           strings.ReplaceAll(source, "\n", "\r"),
			"BOM":          BOM + source,
			"no last line": strings.TrimSuffix(source, "\n"),
		} {
			if diff := cmp.Diff(string(want), dump(parseByName(name, text))); diff != "" {
				t.Errorf("%s, %s:\n%s", name, variant, diff)
			}
		}
	}
}

func TestSpans(t *testing.T) {
	f := Parse(`[Größe] = ( [n:Integer] x )? "m"c  @if( n > 1 ) => n  # note`, 0)
	r := f.Rules[0]
	name := r.Pattern.Items[0].Items[0].Items[0]
	for want, span := range map[string]Span{
		"Größe":                   r.Name.Span,
		`( [n:Integer] x )? "m"c`: r.Pattern.Span,
		"( [n:Integer] x )?":      r.Pattern.Items[0].Span,
		"[n:Integer]":             name.Span,
		"Integer":                 name.NameSpan(),
		"n > 1":                   r.Ifs[0].Span,
		"n":                       r.Value.Span,
		`[Größe] = ( [n:Integer] x )? "m"c  @if( n > 1 ) => n`: r.Span,
	} {
		if got := f.Source[span.Start:span.End]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNestingLimit(t *testing.T) {
	shapes := map[string]func(n int) string{
		"groups":          func(n int) string { return strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"repeated groups": func(n int) string { return strings.Repeat("(b ", n) + "a" + strings.Repeat(")*", n) },
		"operators":       func(n int) string { return "a?" + strings.Repeat("*", n) },
		"both":            func(n int) string { return "((a?" + strings.Repeat("*", n-3) + "))?*" },
		"expression":      func(n int) string { return "a => " + strings.Repeat("[", n) + strings.Repeat("]", n) },
	}
	for name, shape := range shapes {
		if f := Parse("[S] = "+shape(DefaultMaxNesting), 0); len(f.Problems) != 0 {
			t.Errorf("%s at the limit: %v", name, f.Problems)
		}
		for _, n := range []int{DefaultMaxNesting + 1, 1_000_000} {
			f := Parse("[S] = "+shape(n)+"\n[T] = b", 0)
			if len(f.Problems) != 1 || f.Problems[0].Code != CodeLimit || len(f.Rules) != 2 {
				t.Errorf("%s, %d deep: %d rules, %v", name, n, len(f.Rules), f.Problems)
			}
			if f := Parse("[S] = "+shape(DefaultMaxNesting+1), DefaultMaxNesting+1); len(f.Problems) != 0 {
				t.Errorf("%s under a raised limit: %v", name, f.Problems)
			}
		}
	}
	if f := Parse("[S] = "+strings.Repeat("!", 1_000_000)+"a", 0); len(f.Problems) != 1 {
		t.Errorf("stacked !: %d problems, want 1", len(f.Problems))
	}
}

func TestManyFaultsAreCapped(t *testing.T) {
	f := Parse("[S] = a\n"+strings.Repeat("| b @if(x\n| c @if(y\n", 50_000), 0)
	if len(f.Problems) != MaxProblems+1 || len(f.Rules) != 100_001 {
		t.Errorf("%d problems, %d rules", len(f.Problems), len(f.Rules))
	}
}

func TestPosition(t *testing.T) {
	source := BOM + strings.Repeat("é", 300) + "\r\n" + strings.Repeat("😀", 100) + "x\ry\n"
	f := &File{Source: source}
	for offset, want := range map[int][2]int{
		0:                           {1, 1},
		len(BOM):                    {1, 1},
		strings.Index(source, "\r"): {1, 301},
		strings.Index(source, "x"):  {2, 101},
		strings.Index(source, "y"):  {3, 1},
		len(source):                 {4, 1},
	} {
		if line, column := f.Position(offset); [2]int{line, column} != want {
			t.Errorf("byte %d is at %d:%d, want %v", offset, line, column, want)
		}
	}
}

func TestNearest(t *testing.T) {
	names := []string{"Unit", "Units", "Weight", "Decimal", "A", "Größe"}
	for name, want := range map[string]string{
		"Unti": "Unit", "unit": "Unit", "Wieght": "Weight", "Decimals": "Decimal", "DECIMAL": "Decimal",
		"a": "A", "B": "", "Height2go": "", "Große": "Größe", "": "", "Date": "",
	} {
		if got := Nearest(name, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}

func checkSpans(t *testing.T, f *File) {
	t.Helper()
	check := func(s Span) {
		if s.Start < 0 || s.Start > s.End || s.End > len(f.Source) {
			t.Fatalf("bad span %v in %q", s, f.Source)
		}
	}
	for _, p := range f.Problems {
		check(p.Span)
	}
	for _, r := range f.Rules {
		check(r.Span)
		check(r.Name.Span)
		r.Pattern.Walk(func(p *Pattern) { check(p.Span) })
	}
}

func addLines(f *testing.F) {
	for _, source := range samples(f) {
		f.Add(source)
		for line := range strings.Lines(source) {
			f.Add(line)
		}
	}
}

// FuzzParse holds that a sound file, printed, reads back the same.
func FuzzParse(f *testing.F) {
	addLines(f)
	f.Fuzz(func(t *testing.T, source string) {
		file := Parse(strings.ToValidUTF8(source, "?"), 0)
		checkSpans(t, file)
		if len(file.Problems) > 0 {
			return
		}
		var printed strings.Builder
		for _, d := range file.Directives {
			fmt.Fprintln(&printed, d.String())
		}
		for _, r := range file.Rules {
			fmt.Fprintln(&printed, r.String())
		}
		for _, e := range file.Examples {
			fmt.Fprintln(&printed, e.String())
		}
		if diff := cmp.Diff(dump(file), dump(Parse(printed.String(), 0))); diff != "" {
			t.Fatalf("%q printed as %q:\n%s", source, printed.String(), diff)
		}
	})
}

func FuzzParseNLTK(f *testing.F) {
	addLines(f)
	f.Fuzz(func(t *testing.T, source string) { checkSpans(t, ParseNLTK(source)) })
}

func BenchmarkParse(b *testing.B) {
	var source strings.Builder
	for i := range 100 {
		fmt.Fprintf(&source, "[Rule%d] = ([n:Integer] x)? [Rule%d] `[a-z]{2}%d` @if(n > 0) => {n: n}\n  | kg | \"fl oz\" | kilos\n", i, i+1, i)
	}
	for b.Loop() {
		Parse(source.String(), 0)
	}
}

func BenchmarkParseCommandTalk(b *testing.B) {
	data, err := os.ReadFile("../../../../../shared/data/nltk/commandtalk.cfg")
	if err != nil {
		b.Skip("the CommandTalk grammar is absent")
	}
	source := strings.ToValidUTF8(string(data), "?")
	for b.Loop() {
		if f := ParseNLTK(source); len(f.Problems) > 0 {
			b.Fatal(f.Problems[0])
		}
	}
}
