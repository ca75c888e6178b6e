package grammar

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

func (c *compiler) compileExpressions(rule *Rule) {
	for _, text := range rule.Syntax.Ifs {
		e := c.compileExpression(rule, text)
		switch {
		case e == nil:
		case slices.ContainsFunc(e.Sources, func(s Source) bool { return s.Slot != None }):
			rule.ChildChecks = append(rule.ChildChecks, *e)
		default:
			rule.SpanChecks = append(rule.SpanChecks, *e)
		}
	}
	if rule.Syntax.Value.Text != "" {
		rule.Value = c.compileExpression(rule, rule.Syntax.Value)
	}
}

func (c *compiler) compileExpression(rule *Rule, text syntax.Word) *Expression {
	scope := expr.Scope{Functions: c.opts.Functions}
	for _, slot := range rule.Slots {
		if expr.Lookup(slot.Name) != expr.NotBuiltin {
			scope.Hidden = append(scope.Hidden, slot.Name)
		}
	}
	program, err := expr.Compile(text.Text, scope)
	if err != nil {
		c.errorf(rule.Module, within(text, err.Offset, 0), "expression", "%s", err.Message)
		return nil
	}
	e := &Expression{Program: program, Sources: make([]Source, len(program.Inputs))}
	for i, in := range program.Inputs {
		source := Source{Slot: rule.slotNamed(in.Text)}
		if source.Slot != None {
			rule.Slots[source.Slot].List = occurrences(&rule.Syntax.Pattern, in.Text) > 1
		} else if source.Builtin = expr.Lookup(in.Text); source.Builtin == expr.NotBuiltin {
			c.unknownVariable(rule, text, in)
		}
		e.Sources[i] = source
	}
	e.InputOf = inputsBySlot(rule, e.Sources)
	e.IsRecord = e.Places != nil && e.InputOf != nil && !slices.ContainsFunc(e.Sources, func(s Source) bool { return s.Slot == None })
	if doubts := doubtsOf(e); doubts.Any() && !c.Settings.Locale.Stated() {
		e.Doubts = &doubts
	}
	return e
}

func inputsBySlot(rule *Rule, sources []Source) []int32 {
	inputs := slices.Repeat([]int32{None}, len(rule.Slots))
	for i, source := range sources {
		if source.Slot == None {
			continue
		}
		if slot := &rule.Slots[source.Slot]; slot.List || slot.Parts {
			return nil
		}
		inputs[source.Slot] = int32(i)
	}
	return inputs
}

var regionCode = regexp.MustCompile(`\b[A-Z]{2}\b`)

// doubtsOf returns the parts of a reading that an expression reads. It can single out only the regions that it names.
func doubtsOf(e *Expression) (doubts locale.Doubts) {
	for _, source := range e.Sources {
		switch source.Builtin {
		case expr.DayFirst, expr.YearFirst:
			doubts.Order = true
		case expr.Region:
			doubts.Add(locale.Doubts{Regions: append(regionCode.FindAllString(e.Text, -1), "US")})
		}
	}
	return doubts
}

func (c *compiler) unknownVariable(rule *Rule, text syntax.Word, in expr.Name) {
	var names []string
	for _, slot := range rule.Slots {
		names = append(names, slot.Name)
	}
	fallback := `; text is written in quotes, as "` + in.Text + `"`
	if len(names) > 0 {
		fallback = "; its children are " + strings.Join(names, ", ") + fallback
	}
	c.errorf(rule.Module, within(text, in.Offset, len(in.Text)), "undefined", "%s is not a child of this line%s",
		in.Text, hint(in.Text, append(names, expr.BuiltinNames()...), "%s", fallback))
}

// within returns the span of size bytes at a code point of an expression; for size 0, the rest of it.
func within(text syntax.Word, offset, size int) syntax.Span {
	for at := range text.Text {
		if offset--; offset < 0 {
			start := text.Span.Start + at
			return syntax.Span{Start: start, End: min(start+cmp.Or(size, len(text.Text)), text.Span.End)}
		}
	}
	return text.Span
}
