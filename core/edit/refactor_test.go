package edit

import (
	"strings"
	"testing"
)

// refusalOr reads a case's outcome: a refusal starts with "!".
func refusalOr(want string) shelf {
	if reason, refused := strings.CutPrefix(want, "!"); refused {
		return shelf{"": reason}
	}
	return shelf{"g": want}
}

const top = "[Top] = [S]\n"

var extractions = map[string]string{
	top + "[S] = a «b c» d # x\n | e":                            top + "[S] = a [New] d # x\n | e\n[New] = b c",
	top + "[S] = a | «b | c»":                                    top + "[S] = a | [New]\n[New] = b | c",
	top + "[S] = a «(b | c)»{1,3}":                               top + "[S] = a [New]{1,3}\n[New] = b | c",
	top + "[S] = a (b\n  | «c\n  | d»)":                          top + "[S] = a (b\n  | [New])\n[New] = (c\n  | d)",
	top + "[S] = !«(b | c)» [Word]":                              top + "[S] = ![New] [Word]\n[New] = b | c",
	top + "[S] = «[Integer] kg» x => Integer * 2":                top + "[S] = [New] x => New * 2\n[New] = [Integer] kg => Integer",
	top + "[S] = («[Integer] ,»)+ x => sum(Integer)":             top + "[S] = ([New])+ x => sum(New)\n[New] = [Integer] , => Integer",
	top + "[S] = («[a:Integer] x [b:Integer]»)? y => [a, b]":     top + "[S] = ([New])? y => [New?.a, New?.b]\n[New] = [a:Integer] x [b:Integer] => {a: a, b: b}",
	top + "[S] = «[Integer] kg» x @if(Integer > 1) @if(end > 0)": top + "[S] = [New] x @if(end > 0)\n[New] = [Integer] kg @if(Integer > 1)",
	"[S] = «[n:Integer] [Word]» x":                               "@capture n\n@capture Word\n\n[S] = [New] x\n[New] = [n:Integer] [Word]",

	"[Pack] = [n:Integer] x «[Decimal] kg» @if(Decimal > 0) => n * Decimal": "@capture n\n@capture Decimal\n\n" +
		"[Pack] = [n:Integer] x [New] => n * New\n[New] = [Decimal] kg @if(Decimal > 0) => Decimal",

	top + "[S] = a «b | c» d":                            "!select whole items",
	top + "[S] = k«g»":                                   "!select whole items",
	top + "«[S] = a»":                                    "!select a part",
	top + "[S] = «kg?» [Integer]":                        "!can match nothing",
	top + "[S] = «[Integer] x» [Integer] => Integer":     "!both inside",
	top + "[S] = «[a:Integer]» x [b:Integer] @if(a > b)": "!the validator",
	top + "[S] = («[Integer]? x»)+ => Integer":           "!as a list",
	top + "[S] = «a [Text]» b":                           "![Text]",
	top + "[S] = «a» [Missing]":                          "!mend the error on line 2",
	top + "[S] = «a»\n[New] = b":                         "!already defined",
	"[S] = «[Word] x» [w:Word]":                          "!would capture more",
	top + "[S] = «a» b => 1\n | a b => 2":                `!"a b" would give`,
}

func TestExtract(t *testing.T) {
	for source, want := range extractions {
		s := shelf{"g": source}
		w, selection := s.at(t)
		plan, err := w.Extract(t.Context(), selection, "New")
		s.expect(t, plan, err, refusalOr(want))
	}
}

var inlinings = map[string]string{
	top + "[S] = [A] c [A]?\n[‸A] = a\n | b\n":                  top + "[S] = (a | b) c (a | b)?\n",
	top + "[S] = [‸A] c | [A]\n[A] = a b\n":                     top + "[S] = a b c | a b\n",
	top + "[S] = [‸A] c => A + 1\n[A] = [Integer]\n":            top + "[S] = [A:Integer] c => A + 1\n",
	top + "[S] = [u:‸A] c => u\n[A] = kg | lb\n":                top + "[S] = [u:(kg | lb)] c => u\n",
	top + "[S] = x | [‸A] | y\n[A] = a => 1\n | b @if(end > 0)": top + "[S] = x\n    | a => 1\n    | b @if(end > 0)\n    | y\n",
	"[S] = [Integer] [‸A]\n[A] = kg | lb\n":                     "[S] = [Integer] [A:(kg | lb)]\n",

	"[‸S] = a":                                                 "!is the root",
	top + "[S] = [‸A]\n[A] = a [A]?":                           "!recursive",
	top + "[S] = [‸A] c\n[A] = a => 1":                         "!it has clauses",
	top + "[S] = [‸A] c => A\n[A] = a | [Integer]":             "!its value is used",
	top + "[S] = [‸A] [Integer] => Integer\n[A] = [Integer] x": "!its child Integer",
	top + "[S] = [‸A] [Integer]\n[A] = a?":                     "!matches nothing",
	top + "[S] = [‸A]\n[A] = a\n@example [A] \"a\"":            "!line 4 names [A]",
	"@import std/number\n[S] = [‸Number]":                      "!has rules in an import",
	top + "[S] = [B] => 1\n | [‸A] => 2\n[A] = a\n[B] = a":     `!"a" would give`,
}

func TestInline(t *testing.T) {
	for source, want := range inlinings {
		s := shelf{"g": source}
		w, at := s.at(t)
		plan, err := w.Inline(t.Context(), at.From)
		s.expect(t, plan, err, refusalOr(want))
	}
	s := shelf{"g": top + "[S] = [‸A]\n[A] = a", "g@1": "[A] = a", "user": "@import g\n[U] = [A]"}
	w, at := s.at(t)
	plan, err := w.Inline(t.Context(), at.From)
	s.expect(t, plan, err, refusalOr("!user would get an error on line 2"))
}

func TestRefactoringsKeepToTheLimits(t *testing.T) {
	s := shelf{"g": top + "[S] = " + strings.Repeat("[A] ", 100) + "\n[‸A] = " + strings.Repeat("a ", 100)}
	w, at := s.at(t)
	w.Document.opts.MaxGrammarBytes = 10_000
	plan, err := w.Inline(t.Context(), at.From)
	s.expect(t, plan, err, refusalOr("!over the limit of 10000"))
	plan, err = w.Rename(t.Context(), at.From, strings.Repeat("n", 201))
	s.expect(t, plan, err, refusalOr("!the limit is 200"))
}

func TestMove(t *testing.T) {
	for _, c := range []struct{ library, want shelf }{
		{shelf{
			"g": "# Weights.\n@import std/number\n@import std/money as D\n@case sensitive\n@mode search\n\n[S] = [Mass] [D.Money]?\n\n" +
				"# How much.\n[‸Mass] = [Number] [Unit] # both\n\n[Unit] = kg\n       | [Old]\n[Old] = lb\n\n@example \"3 kg\"\n",
			"user": "@import g@draft\n[U] = [S]\n[Unit] += g",
		}, shelf{
			"g": "# Weights.\n@import std/number\n@import std/money as D\n@case sensitive\n@mode search\n@import new@draft\n\n[S] = [Mass] [D.Money]?\n\n@example \"3 kg\"\n",
			"new": "# Rules from g.\n@import std/number\n@case sensitive\n@export Mass Unit\n\n" +
				"# How much.\n[Mass] = [Number] [Unit] # both\n\n[Unit] = kg\n       | [Old]\n[Old] = lb\n",
		}},
		{shelf{"g": "@annotator Shop list shops\n«[S] = at [Shop]»\n[T] = [S]"}, shelf{
			"g":   "@annotator Shop list shops\n@root S\n@import new@draft\n[T] = [S]",
			"new": "# Rules from g.\n@annotator Shop list shops\n@export S\n\n[S] = at [Shop]\n",
		}},
		{shelf{"g": "@capture n\n[S] = [A]\n[‸A] = [n:Integer]"}, refusalOr("!the label n on line 3 is captured")},
		{shelf{"g": "[S] = [A]\n[‸A] = a", "new": "[N] = n"}, refusalOr("!already has a grammar new")},
		{shelf{"g": "@import lex@draft\n[S] = [A]\n[‸A] = a", "lex": "[A] = b"}, refusalOr("![A] hides a name of lex@draft")},
		{shelf{"g": "@mode ‸search\n[S] = a"}, refusalOr("!select the rules")},
	} {
		w, selection := c.library.at(t)
		plan, err := w.Move(t.Context(), selection, "new")
		c.library.expect(t, plan, err, c.want)
	}
}

// FuzzWorkspace holds that no text or selection breaks a method, and that a plan's edits give its texts.
func FuzzWorkspace(f *testing.F) {
	f.Add("# A\r\n@import lex@draft\r\n[S] = [A] [n:Id]+ @if(len(n) > 0) => n # é\r\n\r\n[A] = a\r\n | b", 30, 41)
	f.Add("\uFEFF[S] = [A] c\n[A] = (a\n | `(?P<n>b)`)", 14, 14)
	f.Fuzz(func(t *testing.T, source string, from, to int) {
		s := shelf{"g": strings.ToValidUTF8(source, "?"), "lex": "[Id] = x", "user": "@import g@draft\n[U] = [S]"}
		w := Workspace{Document: must(Open("g", s["g"], options)), Library: s}
		w.Document.opts.Resolver, w.Limits.MaxSteps = s, 10_000
		check := func(plan Plan, _ error) {
			for _, c := range plan.Changes {
				if got := apply(t, s[c.Grammar], c.Edits); got != c.Source {
					t.Errorf("the edits give %q, and not %q", got, c.Source)
				}
			}
		}
		ctx := t.Context()
		check(w.Rename(ctx, from, "New"))
		check(w.Extract(ctx, Range{from, to}, "New"))
		check(w.Inline(ctx, from))
		check(w.Move(ctx, Range{from, to}, "new"))
		_, _ = w.Definition(ctx, from)
		_, _ = w.References(ctx, from)
		_, _ = w.Follow(ctx, "lex@draft", to)
		_, _ = w.Document.Graph(ctx, "", "")
		w.Document.Outline()
	})
}
