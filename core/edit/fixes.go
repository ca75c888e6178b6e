package edit

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// maxFixed is how many diagnostics of one code get fixes: each costs a pass over the names.
const maxFixed = 50

// remedy is one way to fix a problem.
type remedy struct {
	title string
	edits []replacement
}

// Fix is a quick fix for the diagnostic that has its Range and Code.
type Fix struct {
	Range
	Edits []Edit `json:"edits"`
	Code  string `json:"code"`
	Title string `json:"title"`
}

// Fixes returns the quick fixes for the document's errors and warnings, in source order.
func (d *Document) Fixes(ctx context.Context) ([]Fix, error) {
	c, err := d.compile(ctx)
	if err != nil {
		return nil, err
	}
	var fixes []Fix
	seen, units := map[string]int{}, &ruler{text: d.source}
	for _, p := range c.problems {
		seen[p.Code]++
		if seen[p.Code] > maxFixed {
			continue
		}
		for _, r := range c.remedies(p) {
			fixes = append(fixes, Fix{units.measure(p.Span), d.measureEdits(units, r.edits), p.Code, r.title})
		}
	}
	return fixes, nil
}

func (d *compiled) remedies(p syntax.Problem) []remedy {
	own := slices.Contains(d.file.Problems, p) // and not one of an import, shown at its directive
	switch {
	case (own || p.Warning) && p.Instead != "": // An import's warnings are not shown.
		return []remedy{{"Change to " + p.Instead, []replacement{{p.Span, p.Instead}}}}
	case own && p.Code == syntax.CodeDuplicate:
		return []remedy{{"Remove this line", []replacement{d.removal(p.Span)}}}
	case p.Code == "right-recursion":
		return d.turnRecursion(p.Span)
	case p.Code == "noise":
		return d.dropNoise()
	case p.Code == "unused" && !d.file.NLTK:
		return d.export(d.file.Text(p.Span))
	case p.Code != "undefined":
		return nil
	}
	var remedies []remedy
	for _, m := range d.mentions() {
		if p.Span.Start <= m.span.Start && m.span.End <= p.Span.End {
			remedies = append(remedies, d.fixUndefined(m)...)
		}
	}
	return remedies
}

func (d *compiled) fixUndefined(m mention) []remedy {
	t := d.thingOf(m)
	if m.role == reading && t.kind == builtin {
		return fixVariable(m)
	}
	if t.kind != annotator || d.isAnnotator(t.name) {
		return nil
	}
	var remedies []remedy
	names := d.nonterminals
	if t.name != m.text {
		names = nil
	}
	if near := syntax.Nearest(t.name, slices.Concat(names, d.annotators)); near != "" {
		near = strings.TrimSuffix(m.text, t.name) + near
		remedies = append(remedies, remedy{"Change to [" + near + "]", d.correct(m, near)})
	}
	for _, source := range standardsByName()[m.text] {
		remedies = append(remedies, remedy{"Import " + source, []replacement{d.newDirective("@import " + source)}})
	}
	if m.role == using && t.name == m.text {
		remedies = append(remedies, remedy{"Define [" + m.text + "]", []replacement{d.define(m)}})
	}
	return remedies
}

// correct respells a name, and the variables of its line that were misspelled with it.
func (d *Document) correct(m mention, name string) []replacement {
	edits := []replacement{respell(m, name)}
	if m.role != using || m.pattern.Label != "" {
		return edits
	}
	was, now := variableOf(m.pattern), variableOf(&syntax.Pattern{Text: name})
	for _, other := range d.mentions() {
		if other.rule == m.rule && other.role == reading && other.text == was && isIdentifier(now) {
			edits = append(edits, respell(other, now))
		}
	}
	return edits
}

func fixVariable(m mention) []remedy {
	var names []string
	for _, child := range children(m.rule) {
		names = append(names, variableOf(child))
	}
	var remedies []remedy
	if near := syntax.Nearest(m.text, append(names, expr.BuiltinNames()...)); near != "" {
		remedies = append(remedies, remedy{"Change to " + near, []replacement{{m.span, near}}})
	}
	quoted := syntax.Quote(m.text)
	return append(remedies, remedy{"Change to the text " + quoted, []replacement{{m.span, quoted}}})
}

// define adds a first rule for a name, below the rules of the name that uses it.
func (d *Document) define(m mention) replacement {
	rule := syntax.Rule{Name: syntax.Word{Text: m.text}, Confidence: 1, Pattern: syntax.Pattern{Kind: syntax.Literal, Text: strings.ToLower(m.text)}}
	return d.ruleAfter(m.rule, rule.String())
}

// ruleAfter inserts a line below a rule and those of its name that follow it.
func (d *Document) ruleAfter(above *syntax.Rule, line string) replacement {
	end := above.Span.End
	for _, r := range d.file.Rules {
		if r.Span.Start < end {
			continue
		}
		if r.Name.Text != above.Name.Text {
			break
		}
		end = r.Span.End
	}
	return d.lineAfter(end, line)
}

// standardsByName lists, for each name, the standard grammars that define it for their importers.
// One whose root it is stands alone.
var standardsByName = sync.OnceValue(func() map[string][]string {
	byName, roots := map[string][]string{}, map[string][]string{}
	for _, source := range core.Standards() {
		resource, _ := core.Standard(source)
		data, err := resource.Read()
		if err != nil {
			continue
		}
		file, root := syntax.Parse(string(data), 0), ""
		var exported []string
		for _, directive := range file.Directives {
			if directive.Keyword == "root" {
				root = directive.Value.Text
			}
			for _, name := range directive.Names {
				exported = append(exported, name.Text)
			}
		}
		for _, r := range file.Rules {
			root = cmp.Or(root, r.Name.Text)
			if !r.Extend && (exported == nil || slices.Contains(exported, r.Name.Text)) && !slices.Contains(byName[r.Name.Text], source) {
				byName[r.Name.Text] = append(byName[r.Name.Text], source)
			}
		}
		roots[root] = append(roots[root], source)
	}
	maps.Copy(byName, roots)
	return byName
})

// export adds a name to the last @export line. The first such line hides every other name, so it lists the root too.
func (d *compiled) export(name string) []remedy {
	for _, directive := range slices.Backward(d.file.Directives) {
		if directive.Keyword == "export" {
			return []remedy{{"Export [" + name + "]", []replacement{insertion(directive.Span.End, " "+name)}}}
		}
	}
	root := d.grammar.Symbols[d.grammar.Root].Name
	if d.grammar.Main.Lookup(root) != d.grammar.Root { // It has a prefix.
		return nil
	}
	return []remedy{{"Export only [" + root + "] and [" + name + "]", []replacement{d.newDirective("@export " + root + " " + name)}}}
}
