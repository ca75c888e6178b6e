// Package edittest makes random grammars, edits of them and texts for them. It serves tests only.
package edittest

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

var (
	words = strings.Fields("kg kilo lb net pack café ktm 12 - / キロ stone box each")

	// spellings are what texts have besides the words: other forms of them, and characters that fold strangely.
	spellings = []string{"KG", "ｋｇ", "㎏", "k™", "cafe", "cafe\u0301", "CAFÉ", "１２", "1½", "–", "ｷﾛ", "kilos", "<b>kg</b>", "n&#101;t", "#", "\n", "\xff", "2", "7", "1,250", "2.5", "03/04/2020"}

	terminals = []string{"[Decimal]", "[Integer]", "[n:Integer]", "[Word]", "[Date]", "[*]", "[Text]", "[List]", "[Inner]", "`\\d+-`", "`[a-z]+/`", `"KG"c`, `"net kg"`}
	guards    = []string{"~", "!~", "[Break]", "![Stop]", "<![Stop]", "!(![Stop] [*])"}
	clauses   = []string{
		"=> 1", `=> "x"`, "=> text", "=> {b: 1, a: start}", "=> {a: now, b: dayfirst}", "=> 1 / (len(text) - 2)", "=> n", "=> A", "=> [B, C]",
		"@confidence(0.5)", "@confidence(0.9) => 2", "@if(len(text) < 9)", "@if(A != 1)", `@if(B != "x") => B`, "@if(int(text) > 2)", "@if(n != 1250)",
	}
	directives = []string{
		"@mode search", "@locale en", "@locale de", "@case sensitive", "@accents ignore", "@input html", "@root A", "@skip `#[^\\n]*`", "@capture B", "@capture n", "@capture Decimal",
		"@tokenizer space", "@tokenizer naive", "@tokenizer nlp", "@tokenizer code", "@tokenizer characters",
	}
	asides = []string{"# a comment", "", `@example "2 kg"`, "[Spare] = [Word]"}
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// Texts returns short texts, of which some are equal.
func Texts(r *rand.Rand, n int) []string {
	texts := make([]string, n)
	for i := range texts {
		for range 1 + r.IntN(4) {
			texts[i] += pick(r, pick(r, words, words, spellings)...) + pick(r, " ", " ", " ", "")
		}
		if i > 0 && r.IntN(8) == 0 {
			texts[i] = texts[r.IntN(i)]
		}
	}
	return texts
}

// Draft is the lines of a grammar, main, and of what it names: the import lib, the annotator inner, and list. It may have errors.
type Draft map[string][]string

// NewDraft returns a random one.
func NewDraft(r *rand.Rand) Draft {
	d := Draft{
		"main":  {"@import lib", "@annotator List list list", "@annotator Inner grammar inner", "@mode search", pick(r, directives...), pick(r, "@locale en", "")},
		"lib":   {"[C] = " + pick(r, words...) + " [D]?", "[D] = " + pick(r, words...) + " => 1"},
		"inner": {"[I] = " + pick(r, words...) + " [Integer]? => 3"},
		"list":  {pick(r, words...), "net pack"},
	}
	for _, name := range []string{"S", "S", "A", "A", "B", "B"} {
		d["main"] = append(d["main"], rule(r, name))
	}
	d["main"] = append(d["main"], "[S] = [n:B]? [A] => [n, A]", "[A] = "+pick(r, words...)+` => "x"`, "[Stop] = "+pick(r, words...)+" | "+pick(r, words...)+" "+pick(r, words...))
	return d
}

func rule(r *rand.Rand, name string) string {
	line := "[" + name + "] = " + pattern(r, 2)
	if name == "C" {
		line = strings.Replace(line, "=", "+=", 1)
	}
	if clause := pick(r, clauses...); r.IntN(2) == 0 && hasChildren(line, clause) {
		line += " " + clause
	}
	return line
}

var child = regexp.MustCompile(`\b[nABC]\b`)

func hasChildren(line, clause string) bool {
	_, line, _ = strings.Cut(line, "=")
	return !slices.ContainsFunc(child.FindAllString(clause, -1), func(name string) bool { return !strings.Contains(line, "["+name) })
}

func pattern(r *rand.Rand, depth int) string {
	switch n := r.IntN(20); {
	case depth > 0 && n < 6:
		return pattern(r, depth-1) + " " + pick(r, "", "", "", pick(r, guards...)+" ", "("+pattern(r, depth-1)+")"+pick(r, "? ", "* ", "{0,2} ")) + pattern(r, depth-1)
	case depth > 0 && n < 9:
		return "(" + pattern(r, depth-1) + " | " + pattern(r, depth-1) + ")" + pick(r, "", "", "+")
	case depth > 0 && n < 10:
		return "[x:(" + pattern(r, depth-1) + ")]"
	case n%4 == 0:
		return pick(r, "[A]", "[B]", "[C]", "[n:B]")
	case n%8 == 1:
		return pick(r, terminals...)
	}
	return pick(r, words...)
}

// Edited returns the draft after a random edit, or a few.
func (d Draft) Edited(r *rand.Rand) Draft {
	next := maps.Clone(d)
	for range pick(r, 1, 1, 1, 2) {
		file := pick(r, "main", "main", "main", "main", "main", "main", "main", "main", "lib", "lib", "inner", "list")
		lines := slices.Clone(next[file])
		at := r.IntN(len(lines))
		switch n := r.IntN(20); {
		case file == "list":
			lines[at] = pick(r, words...)
		case n < 7 || file != "main" && n < 17:
			lines[at] = Reworded(r, lines[at], words)
		case n < 10:
			lines[at] = rewritten(r, lines[at])
		case n < 12:
			head, _, _ := strings.Cut(strings.Replace(lines[at], " @", " =>", 1), " =>")
			if clause := pick(r, clauses...); strings.HasPrefix(head, "[") && hasChildren(head, clause) {
				lines[at] = head + " " + clause
			}
		case n < 13:
			lines = append(lines, rule(r, pick(r, "S", "A", "B", "C")))
		case n < 14 && at > 2:
			lines = slices.Delete(lines, at, at+1)
		case n < 16:
			other := r.IntN(len(lines))
			lines[at], lines[other] = lines[other], lines[at]
		case n < 17:
			lines = slices.Insert(lines, at, pick(r, directives...))
		default:
			lines = slices.Insert(lines, at, pick(r, asides...))
		}
		next[file] = lines
	}
	return next
}

// rewritten returns a line with a small change in one of its expressions, if it has one that suits.
func rewritten(r *rand.Rand, line string) string {
	for _, i := range r.Perm(len(rewrites)) {
		if from, to := rewrites[i][0], rewrites[i][1]; strings.Contains(line, from) {
			return strings.Replace(line, from, to, 1)
		} else if strings.Contains(line, to) {
			return strings.Replace(line, to, from, 1)
		}
	}
	return line
}

var rewrites = [][2]string{{"=> 1", "=> 2"}, {`"x"`, `"y"`}, {"< 9", "< 4"}, {"!=", "=="}, {"- 2", "- 3"}, {"start", "end"}, {"=> text", "=> int(text)"}, {"dayfirst", "locale"}}

// Reworded returns a line of a grammar with an edit at one of its bare words, or around one of its names.
func Reworded(r *rand.Rand, line string, words []string) string {
	parts := strings.Split(line, " ")
	var places []int
	for i, part := range parts {
		if part == "=>" || strings.HasPrefix(part, "@") || strings.HasPrefix(part, "#") {
			break
		} else if i > 1 && bare.MatchString(part) {
			places = append(places, i)
		}
	}
	if len(places) == 0 {
		return line
	}
	at := pick(r, places...)
	form := pick(r, "N", "(O | N)", "(N | O)", "O | N", "O N?", "N* O", "O !N", "<!N O", "O N", "O?", "O+", "O ~", "[y:(O)]", "(O | [n:Integer] N)", "")
	parts[at] = strings.NewReplacer("O", parts[at], "N", pick(r, words...)).Replace(form)
	return strings.Join(parts, " ")
}

var bare = regexp.MustCompile(`^([\pL\d/-]+|\[[\w.:]+\])$`)

// Source returns the text of one of its files.
func (d Draft) Source(file string) string { return strings.Join(d[file], "\n") + "\n" }

func (d Draft) String() (all string) {
	for _, file := range slices.Sorted(maps.Keys(d)) {
		all += fmt.Sprintf("---- %s\n%s", file, d.Source(file))
	}
	return all
}

// Resolve implements core.Resolver.
func (d Draft) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	resource := core.Text(ref.Source, d.Source(ref.Source))
	resource.Revision = d.Source(ref.Source)
	return resource, nil
}
