package grammar

import (
	"maps"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Example is an @example or @reject line of the main file.
type Example struct {
	*syntax.Example
	Captures []Capture        // for the names that it lists
	Values   map[string][]any // by the name of a capture

	// Elsewhere marks an example of another root than the grammar's. It has no Captures,
	// and runs in a grammar that is compiled with its Options.ExampleRoot.
	Elsewhere bool
}

func (c *compiler) compileExamples() {
	for i := range c.Main.File.Examples {
		e := Example{Example: &c.Main.File.Examples[i], Values: map[string][]any{}}
		if c.opts.ExampleRoot != "" && e.Root.Text != c.opts.ExampleRoot {
			continue
		}
		e.Elsewhere = e.Root.Text != "" && c.exampleRoot(e.Root) != c.Root
		want := c.expectation(e.Want)
		for _, name := range slices.Sorted(maps.Keys(want)) {
			if e.Elsewhere && c.isNamed(name) {
				continue
			}
			captures := c.capturesNamed(name, e.Want.Span)
			if len(captures) == 0 && !c.Main.incomplete {
				c.errorf(c.Main, e.Want.Span, "undefined", "the example lists [%s], which is not defined%s", name,
					c.nameHint(c.Main, name, "; its keys are names of non-terminals, as in {"+c.Symbols[c.Root].Name+": [value]}"))
			}
			for _, capture := range captures {
				capture.Name = name
				e.Captures = append(e.Captures, capture)
			}
			values, isList := want[name].([]any)
			if !isList {
				values = []any{want[name]}
			}
			e.Values[name] = values
		}
		c.Examples = append(c.Examples, e)
	}
}

// exampleRoot resolves the name before an example's text.
func (c *compiler) exampleRoot(name syntax.Word) int32 {
	symbol := c.find(c.Main, name.Text, name.Span)
	switch {
	case symbol == None && !c.Main.incomplete:
		c.errorf(c.Main, name.Span, "undefined", "[%s] is not defined%s", name.Text, c.nameHint(c.Main, name.Text, ""))
	case symbol != None && c.Symbols[symbol].Kind != Nonterminal:
		c.errorf(c.Main, name.Span, "undefined", "an example tests a name that has rules, but [%s] is built in or an annotator", name.Text)
	}
	return symbol
}

// isNamed reports whether a key of an example can mean something under some root.
func (c *compiler) isNamed(key string) bool {
	return c.Main.knows(key) || c.HasPrivate ||
		slices.ContainsFunc(c.Symbols, func(s Symbol) bool { return s.Name == key && s.Kind == Nonterminal }) ||
		slices.ContainsFunc(c.Rules, func(r Rule) bool {
			return slices.ContainsFunc(r.Slots, func(s Slot) bool { return s.Label == key })
		})
}

func (c *compiler) expectation(text syntax.Word) map[string]any {
	if text.Text == "" {
		return nil
	}
	program, err := expr.Compile(text.Text, expr.Scope{})
	if err != nil {
		c.errorf(c.Main, within(text, err.Offset, 0), "expression", "%s", err.Message)
		return nil
	}
	if len(program.Inputs) > 0 {
		in := program.Inputs[0]
		c.errorf(c.Main, within(text, in.Offset, len(in.Text)), "expression", "an example holds plain values; for text write %q", in.Text)
		return nil
	}
	var value any
	constant, failure := program.Constant()
	if budget := 1 << 20; failure == nil {
		value, failure = new(expr.Exporter).Plain(constant, &budget)
	}
	want, isMap := value.(map[string]any)
	if failure != nil {
		c.errorf(c.Main, text.Span, "expression", "%v", failure)
	} else if !isMap {
		c.errorf(c.Main, text.Span, "expression", "an example lists values by name, as in {%s: [%s]}", c.Symbols[c.Root].Name, text.Text)
	}
	return want
}

// capturesNamed resolves a key of an example: a name or label of the main file,
// one of the grammar's captures, or any non-terminal in use.
func (c *compiler) capturesNamed(name string, at syntax.Span) []Capture {
	if capture, ok := c.captureOf(name, at); ok {
		return []Capture{capture}
	}
	captures := slices.DeleteFunc(slices.Clone(c.Captures), func(capture Capture) bool { return capture.Name != name })
	for i, s := range c.Symbols {
		if len(captures) == 0 && s.Name == name && s.Live && s.Kind == Nonterminal {
			captures = append(captures, Capture{Symbol: int32(i), Parent: None})
		}
	}
	return captures
}
