package ambiguity_test

import (
	"context"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/ambiguity"
)

type towns struct{}

func (towns) Resolve(context.Context, core.Reference) (core.Resource, error) {
	return core.Text("towns", "Oslo\n"), nil
}

func TestShortest(t *testing.T) {
	for source, want := range map[string]string{
		"[E] = [E] - [E]\n[E] = [Integer]":                                                            "1 - 1 - 1",
		"[S] = if c [S] | if c [S] else [S] | go":                                                     "if c if c go else go",
		"[S] = pay ([Decimal] | [Integer]) now":                                                       "pay 1 now",
		"[S] = go ([Word] | home)":                                                                    "go home",
		"[S] = \"new york\" | new york":                                                               "new york",
		"[S] = `[A-Z]{2}` ~ [A] [A]\n[A] = - | ()":                                                    "XX-",
		"[S] = [A] z\n[A] = [A] | a":                                                                  "a z",
		"[S] = a a a [X]\n[S] = [X] b\n[X] = [Y] | y\n[Y] = y":                                        "y b",
		"@annotator Town list towns\n[S] = [S] to [S] | [Town]":                                       "Oslo to Oslo to Oslo",
		"@mode search\n[Weight] = [Decimal] [Unit] => {unit: Unit}\n[Unit] = kg\n  | lb => \"pound\"": "",
		"[S] = a* a*":                             "",
		"[P] = a [P] a | b [P] b | ()":            "",
		"[S] = [A] | x\n[A] = x @if(text == 'y')": "",
	} {
		g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{Resolver: towns{}})
		if err != nil {
			t.Fatal(err)
		}
		if f, err := ambiguity.Shortest(t.Context(), g.Compiled().Parser, "", core.Now{}); err != nil || f.Text != want || f.Found != (want != "") {
			t.Errorf("%s\ngot %+v, %v; want %q", source, f, err, want)
		}
	}
}

func TestALongAmbiguityAmongManyCharactersIsFound(t *testing.T) {
	const source = "host = address / name\naddress = 1*DIGIT 3(\".\" 1*DIGIT)\n" +
		`name = *(ALPHA / DIGIT / "-" / "_" / "~" / "!" / "$" / "&" / "(" / ")" / "*" / "+" / "," / ".")`
	g, err := core.Compile(t.Context(), core.Text("host.abnf", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if f, err := ambiguity.Shortest(t.Context(), g.Compiled().Parser, "", core.Now{}); err != nil || f.Count != "2" || strings.Count(f.Text, ".") != 3 {
		t.Errorf("got %+v, %v", f, err)
	}
}
