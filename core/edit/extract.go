package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Extract plans to give a part of a pattern a rule of its own. The new rule hands on the values that the
// line's => reads, and takes over the validators that read only its children.
func (w Workspace) Extract(ctx context.Context, selection Range, name string) (Plan, error) {
	f, c, err := w.refactoring(ctx)
	if err != nil {
		return Plan{}, err
	}
	if f.base.edits, err = c.extract(c.selected(selection), bareName(name)); err != nil {
		return Plan{}, err
	}
	return f.keepResults(ctx, unmoved)
}

// extraction is a part of a rule's pattern on its way to a rule of its own.
type extraction struct {
	*compiled
	rule     *syntax.Rule
	name     string
	part     *syntax.Pattern
	inside   *scope            // of the part
	outside  *scope            // of the pattern that is left
	above    []*syntax.Pattern // the groups and repetitions that hold the part
	variable string            // of the new name
}

func (d *compiled) extract(at syntax.Span, name string) ([]replacement, error) {
	r, text := d.ruleAt(at.Start), d.file.Text(at)
	if r == nil || at.Start < r.Body.Start || at.End > r.Body.End || strings.TrimSpace(text) == "" {
		return nil, errors.New("select a part of one rule's pattern")
	}
	if err := checkName(name); err != nil {
		return nil, err
	}
	if t := d.thingNamed(name); t.kind == nonterminal || d.isAnnotator(name) || d.labels()[name] {
		return nil, fmt.Errorf("[%s] is already defined; choose another name", name)
	}
	use := replacement{at, "[" + name + "]"}
	part, whole := d.parsePattern("(" + text + ")")
	rest, fits := d.parsePattern(replaced(d.source, r.Body, use))
	if !whole || !fits || !d.samePattern(d.file.Text(r.Body), replaced(d.source, r.Body, replacement{at, "(" + text + ")"})) {
		return nil, errors.New("select whole items that stand next to each other, or whole alternatives")
	}
	if _, alone := d.parsePattern(text); !alone { // it has several lines
		text = "(" + text + ")"
	} else if inner := strings.TrimSpace(text[1:max(1, len(text)-1)]); text[0] == '(' && d.samePattern(text, inner) {
		text = inner
	}
	e := extraction{
		compiled: d, rule: r, name: name, part: part, variable: grammar.Variable("", name),
		inside: newScope(&syntax.Rule{Pattern: *part}), outside: newScope(&syntax.Rule{Pattern: *rest}),
		above: pathTo(rest, func(p *syntax.Pattern) bool { return p.Kind == syntax.Name && p.Text == name }),
	}
	if err := e.check(); err != nil {
		return nil, err
	}
	validators, removals, err := e.moveValidators()
	if err != nil {
		return nil, err
	}
	value, readings, err := e.handOnValues()
	if err != nil {
		return nil, err
	}
	return slices.Concat([]replacement{use, d.ruleAfter(r, use.text+" = "+text+validators+value)}, removals, readings), nil
}

func (e *extraction) optional() bool {
	return slices.ContainsFunc(e.above, func(p *syntax.Pattern) bool { return p.IsOptional() || p.Kind == syntax.Choice })
}

func (e *extraction) repeated() bool { return slices.ContainsFunc(e.above, (*syntax.Pattern).Repeats) }

func (e *extraction) check() error {
	own := e.scopeOf(e.rule)
	switch {
	case usesName(*e.part, textName) && e.thingNamed(textName).kind != nonterminal:
		return errors.New("how much [Text] takes depends on the rule that it stands in; leave it out of the selection")
	case e.rule.Value.Text == "" && canBeEmpty(e.part) && canBeLone(&e.rule.Pattern) && len(e.above) > 1:
		return errors.New("the selection can match nothing, and the line's value would then be its text in place of its other child's value; " +
			"leave the ? or * out of the selection")
	case own.spells[e.variable] || len(e.outside.children[e.variable]) > 1 && own.reads[e.variable]:
		return fmt.Errorf("this line's expressions already use the word %s; choose another name", e.variable)
	}
	for variable := range own.reads {
		if e.inside.children[variable] != nil && e.outside.children[variable] != nil {
			return fmt.Errorf("this line reads %s, which stands both inside the selection and outside it", variable)
		}
	}
	return nil
}

// taken returns the readings of the part's children in an expression, and whether it reads anything else.
func (e *extraction) taken(text syntax.Word) (readings []syntax.Word, other bool) {
	if slices.ContainsFunc(e.above, (*syntax.Pattern).IsNegation) {
		return nil, true
	}
	found := scanExpression(text)
	readings = slices.DeleteFunc(slices.Clone(found.variables), func(w syntax.Word) bool { return e.inside.children[w.Text] == nil })
	placed := slices.ContainsFunc(found.functions, func(w syntax.Word) bool { return w.Text == "within" || w.Text == "touches" })
	return readings, placed || len(readings) < len(found.variables)
}

// moveValidators returns the new rule's @if clauses, and the edits that take them from the old one.
// One that stayed would see only the best tree of the new rule, where now it can choose among all.
func (e *extraction) moveValidators() (clauses string, removals []replacement, _ error) {
	for _, text := range e.rule.Ifs {
		readings, other := e.taken(text)
		if len(readings) == 0 {
			continue
		}
		if other || e.optional() || e.repeated() {
			return "", nil, fmt.Errorf("the validator on this line reads %s, and cannot move with the selection", readings[0].Text)
		}
		start := strings.LastIndex(e.source[:text.Span.Start], "@if")
		end := text.Span.End + strings.IndexByte(e.source[text.Span.End:], ')') + 1
		clauses += " " + e.source[start:end]
		removals = append(removals, replacement{span: syntax.Span{Start: len(strings.TrimRight(e.source[:start], " \t")), End: end}})
	}
	return clauses, removals, nil
}

// handOnValues returns the new rule's => clause, and the edits by which the old one reads its value.
func (e *extraction) handOnValues() (clause string, edits []replacement, _ error) {
	readings, _ := e.taken(e.rule.Value)
	var variables, entries []string
	for _, w := range readings {
		if !slices.Contains(variables, w.Text) {
			variables, entries = append(variables, w.Text), append(entries, w.Text+": "+w.Text)
		}
	}
	switch {
	case variables == nil:
		return "", nil, nil
	case !isIdentifier(e.variable) || len(e.outside.children[e.variable]) > 1:
		return "", nil, fmt.Errorf("this line's expressions could not name [%s]; choose another name", e.name)
	case e.repeated() && (len(variables) > 1 || !e.once(variables[0])), e.optional() && slices.ContainsFunc(variables, e.isList):
		return "", nil, fmt.Errorf("this line reads %s as a list, which a rule inside a repetition or an option cannot hand on; select all of that", variables[0])
	}
	for _, w := range readings {
		text := e.variable
		if len(variables) > 1 && e.optional() {
			text += "?." + w.Text
		} else if len(variables) > 1 {
			text += "." + w.Text
		}
		edits = append(edits, replacement{w.Span, text})
	}
	switch {
	case len(variables) > 1:
		clause = " => {" + strings.Join(entries, ", ") + "}"
	case e.part.Kind != syntax.Name:
		clause = " => " + variables[0]
	}
	return clause, edits, nil
}

func (e *extraction) pathOf(variable string) []*syntax.Pattern {
	return pathTo(e.part, func(p *syntax.Pattern) bool { return p.Span == e.inside.children[variable][0].Span })
}

// isList reports whether the part may give a variable several children.
func (e *extraction) isList(variable string) bool {
	return len(e.inside.children[variable]) > 1 || slices.ContainsFunc(e.pathOf(variable), (*syntax.Pattern).Repeats)
}

// once reports whether the part always gives a variable one child.
func (e *extraction) once(variable string) bool {
	return !e.isList(variable) && !slices.ContainsFunc(e.pathOf(variable), func(p *syntax.Pattern) bool { return p.IsOptional() || p.Kind == syntax.Choice })
}
