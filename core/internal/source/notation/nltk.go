package notation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// renamer gives each name one that another notation allows, and no two the same.
type renamer struct {
	fit   func(string) string
	names map[string]string
	taken map[string]int // the last number added to each name
}

// newRenamer lets the file's names that fit keep their spelling.
func newRenamer(f *syntax.File, fit func(string) string) *renamer {
	r := &renamer{fit: fit, names: map[string]string{}, taken: map[string]int{}}
	keep := func(name string) {
		if _, seen := r.names[name]; !seen && fit(name) == name {
			r.names[name], r.taken[name] = name, 1
		}
	}
	for i := range f.Rules {
		keep(f.Rules[i].Name.Text)
		f.Rules[i].Pattern.Walk(func(p *syntax.Pattern) {
			if p.Kind == syntax.Name {
				keep(p.Text)
			}
		})
	}
	return r
}

func (r *renamer) of(name string) string {
	if r.names[name] == "" {
		r.names[name] = r.fresh(r.fit(name))
	}
	return r.names[name]
}

func (r *renamer) fresh(base string) string {
	name := base
	for r.taken[name] > 0 {
		r.taken[base]++
		name = base + "_" + strconv.Itoa(r.taken[base])
	}
	r.taken[name] = 1
	return name
}

func underscoreUnless(ok func(rune) bool, name string) string {
	return strings.Map(func(r rune) rune {
		if ok(r) {
			return r
		}
		return '_'
	}, name)
}

func espName(name string) string {
	if name == "Break" {
		return "Break_"
	}
	return underscoreUnless(syntax.IsNameRune, name)
}

func nltkName(name string) string {
	if strings.HasPrefix(name, "-") {
		name = "_" + name
	}
	return underscoreUnless(func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '-' }, name)
}

// FromNLTK returns a sound NLTK grammar as .esp text that parses the same way.
func FromNLTK(f *syntax.File) string {
	var b strings.Builder
	b.WriteString("@tokenizer space\n@case sensitive\n\n")
	names := newRenamer(f, espName)
	var used []string
	end := 0
	for _, line := range f.Lines() {
		if end > 0 && syntax.CountLineEnds(f.Source[end:line.Span.Start]) > 1 {
			b.WriteByte('\n')
		}
		end = line.Span.End
		switch {
		case line.Comment:
			fmt.Fprintln(&b, f.Text(line.Span))
		case line.Directive != nil:
			fmt.Fprintln(&b, "@root", names.of(line.Directive.Value.Text))
		case line.Rule != nil:
			rule := *line.Rule
			rule.Name.Text, rule.Pattern.Items = names.of(rule.Name.Text), slices.Clone(rule.Pattern.Items)
			rule.Pattern.Walk(func(p *syntax.Pattern) {
				if p.Kind == syntax.Name {
					used, p.Text = append(used, p.Text), names.of(p.Text)
				}
			})
			fmt.Fprintln(&b, rule.String())
		}
	}
	heading := "\n# These names had no rules, so they match nothing.\n"
	defined := definedNames(f)
	for _, name := range used {
		if !defined[name] {
			fmt.Fprintf(&b, "%s[%s] = [%[2]s] [*]\n", heading, names.of(name))
			defined[name], heading = true, ""
		}
	}
	return syntax.Format(syntax.Parse(b.String(), 0))
}

func definedNames(f *syntax.File) map[string]bool {
	defined := map[string]bool{}
	for i := range f.Rules {
		defined[f.Rules[i].Name.Text] = true
	}
	return defined
}

// production is a rule in NLTK's notation.
type production struct {
	name        string
	symbols     []string
	probability float64
}

type nltkWriter struct {
	names       *renamer
	defined     map[string]bool
	productions []production
	rule        string // the name of the rule being written
	lost        []syntax.Problem
	told        map[string]bool
}

// ToNLTK returns a sound .esp grammar in NLTK's notation, and a warning for each
// thing that the notation cannot hold. The text lists them too, as comments.
func ToNLTK(f *syntax.File) (string, []syntax.Problem) {
	w := nltkWriter{names: newRenamer(f, nltkName), defined: definedNames(f), told: map[string]bool{}}
	root := w.directives(f)
	for i := range f.Rules {
		w.addRule(&f.Rules[i])
	}
	weighted := w.weighted(f)
	slices.SortStableFunc(w.lost, func(a, b syntax.Problem) int { return a.Span.Start - b.Span.Start })

	var b strings.Builder
	for _, p := range w.lost {
		fmt.Fprintln(&b, "#", syntax.WithLineEnds(p.Message, " "))
	}
	if root != "" {
		fmt.Fprintf(&b, "%%start %s\n", w.names.of(root))
	}
	for _, p := range w.productions {
		b.WriteString(strings.Join(append([]string{p.name, "->"}, p.symbols...), " "))
		if weighted {
			fmt.Fprintf(&b, " [%s]", strconv.FormatFloat(p.probability, 'f', -1, 64))
		}
		b.WriteByte('\n')
	}
	return b.String(), w.lost
}

// lose notes, once, that something cannot be written and what is done about it.
func (w *nltkWriter) lose(at syntax.Span, what, instead string) {
	if !w.told[what] {
		w.told[what] = true
		w.lost = append(w.lost, syntax.Problem{Span: at, Warning: true, Code: "lost",
			Message: "NLTK's notation cannot hold " + what + "; " + instead})
	}
}

// directives notes the directives that are lost, and returns the root.
func (w *nltkWriter) directives(f *syntax.File) (root string) {
	if len(f.Rules) > 0 {
		root = f.Rules[0].Name.Text
	}
	set := map[string]bool{}
	for _, d := range f.Directives {
		set[d.Keyword] = true
		switch text := d.String(); {
		case d.Keyword == "root":
			root = d.Value.Text
		case !slices.Contains([]string{"@tokenizer space", "@case sensitive", "@mode full", "@input text"}, text):
			w.lose(d.Span, text, "it is left out")
		}
	}
	if !set["tokenizer"] {
		w.lose(syntax.Span{}, "the aggressive tokenizer", "texts are split at white space only")
	}
	if !set["case"] {
		w.lose(syntax.Span{}, "matching in any letter case", "literals match only as written")
	}
	if len(f.Examples) > 0 {
		w.lose(f.Examples[0].Span, "@example and @reject", "they are left out")
	}
	return root
}

func (w *nltkWriter) addRule(r *syntax.Rule) {
	w.rule = w.names.of(r.Name.Text)
	if len(r.Ifs) > 0 {
		w.lose(r.Ifs[0].Span, "the validators (@if) of ["+r.Name.Text+"]", "its rules always apply")
	}
	if r.Value.Text != "" {
		w.lose(r.Value.Span, "the values (=>) of ["+r.Name.Text+"]", "they are left out")
	}
	w.define(w.rule, nil, &r.Pattern, r.Confidence)
}

// define adds a production for each alternative of p, with prefix before it.
func (w *nltkWriter) define(name string, prefix []string, p *syntax.Pattern, probability float64) {
	if p.Kind != syntax.Choice {
		symbols := w.symbols(slices.Clone(prefix), p)
		w.productions = append(w.productions, production{name, symbols, probability})
		return
	}
	for i := range p.Items {
		w.define(name, prefix, &p.Items[i], probability)
	}
}

// symbols appends what stands for p.
func (w *nltkWriter) symbols(to []string, p *syntax.Pattern) []string {
	switch p.Kind {
	case syntax.Sequence:
		for i := range p.Items {
			to = w.symbols(to, &p.Items[i])
		}
		return to
	case syntax.Literal:
		return w.terminals(to, p)
	case syntax.Name:
		if p.Text == "Break" && !w.defined[p.Text] {
			w.lose(p.Span, "[Break]", "it is left out")
			return to
		}
		if !w.defined[p.Text] {
			w.lose(p.Span, "["+p.Text+"], which has no rules in this file", w.names.of(p.Text)+" needs rules")
		}
		return append(to, w.names.of(p.Text))
	case syntax.Regexp, syntax.Any:
		return append(to, w.placeholder(p))
	case syntax.Labelled:
		return w.symbols(to, &p.Items[0])
	case syntax.Repeat:
		return w.counted(to, p)
	case syntax.Touch, syntax.Not, syntax.NotAfter:
		w.lose(p.Span, p.String(), "it is left out")
		return to
	}
	return append(to, w.helper(p))
}

func (w *nltkWriter) terminals(to []string, p *syntax.Pattern) []string {
	if strings.Contains(p.Text, `"`) && strings.Contains(p.Text, "'") {
		return append(to, w.placeholder(p))
	}
	quote := "'"
	if strings.Contains(p.Text, quote) {
		quote = `"`
	}
	for word := range strings.FieldsFuncSeq(p.Text, syntax.IsSpace) {
		to = append(to, quote+word+quote)
	}
	return to
}

// placeholder returns a name without rules, to stand for a terminal.
func (w *nltkWriter) placeholder(p *syntax.Pattern) string {
	text := p.String()
	if w.names.names[text] == "" { // no name is spelled like such a pattern
		w.names.names[text] = w.names.fresh("Token")
	}
	name := w.names.names[text]
	w.lose(p.Span, text, name+" stands for it and needs rules")
	return name
}

// helper returns a new name whose rules match a choice or a repetition.
func (w *nltkWriter) helper(p *syntax.Pattern) string {
	w.lose(p.Span, "groups and repetitions", "they get rules of their own, so trees have more nodes and may be more")
	name := w.names.fresh(w.rule)
	if p.Kind == syntax.Choice {
		w.define(name, nil, p, 1)
		return name
	}
	once := w.symbols(nil, &p.Items[0])
	again := append([]string{name}, once...)
	bodies := map[syntax.Kind][2][]string{syntax.Optional: {nil, once}, syntax.Star: {nil, again}, syntax.Plus: {once, again}}
	for _, symbols := range bodies[p.Kind] {
		w.productions = append(w.productions, production{name, symbols, 1})
	}
	return name
}

// counted appends x{2,4} as x x and a name for up to two more. Anything but one symbol gets a name first.
func (w *nltkWriter) counted(to []string, p *syntax.Pattern) []string {
	define := func(bodies ...[]string) string {
		w.lose(p.Span, "groups and repetitions", "they get rules of their own, so trees have more nodes and may be more")
		name := w.names.fresh(w.rule)
		for _, symbols := range bodies {
			w.productions = append(w.productions, production{name, symbols, 1})
		}
		return name
	}
	once := w.symbols(nil, &p.Items[0])
	if len(once) > 1 {
		once = []string{define(once)}
	}
	var more []string
	if p.Max == syntax.Unbounded {
		name := define(nil)
		more = []string{name}
		w.productions = append(w.productions, production{name, slices.Concat(more, once), 1})
	}
	for range p.Max - p.Min {
		more = []string{define(nil, slices.Concat(once, more))}
	}
	return slices.Concat(to, slices.Repeat(once, int(p.Min)), more)
}

// weighted reports whether the confidences can be written as probabilities.
func (w *nltkWriter) weighted(f *syntax.File) bool {
	first := slices.IndexFunc(f.Rules, func(r syntax.Rule) bool { return r.Confidence != 1 })
	if first < 0 {
		return false
	}
	sums := map[string]float64{}
	for _, p := range w.productions {
		sums[p.name] += p.probability
	}
	const tolerance = 0.01 // NLTK's own
	for _, sum := range sums {
		if math.Abs(sum-1) >= tolerance {
			w.lose(f.Rules[first].Span, "confidences that do not add up to 1 for each name", "they are left out")
			return false
		}
	}
	return true
}
