package grammar

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// setting returns the value of a directive that a file gives at most once.
func (m *Module) setting(keyword string) syntax.Word {
	for _, d := range m.File.Directives {
		if d.Keyword == keyword {
			return d.Value
		}
	}
	return syntax.Word{}
}

func (c *compiler) readSettings() {
	m := c.Main
	tokenizer, tag := m.setting("tokenizer"), m.setting("locale")
	if c.opts.Nested {
		tag = syntax.Word{}
	}
	input := cmp.Or(c.opts.Input, m.setting("input").Text)
	usual := "aggressive"
	if m.File.NLTK {
		usual = "space"
	}
	c.Settings = Settings{
		Search:      cmp.Or(c.opts.Mode, m.setting("mode").Text) == "search",
		HTML:        input == "html",
		InputStated: input != "",
		Tokenizer:   cmp.Or(c.opts.Tokenizer, tokenizer.Text, usual),
		Skip:        c.skips(),
	}
	c.Settings.Characters = c.Settings.Tokenizer == "characters" && !slices.Contains(c.opts.Tokenizers, "characters")
	if names := slices.Concat(tokenize.Names(), c.opts.Tokenizers); !slices.Contains(names, c.Settings.Tokenizer) {
		c.errorf(m, tokenizer.Span, "directive", "%s is not a tokenizer%s", c.Settings.Tokenizer,
			hint(c.Settings.Tokenizer, names, "%s", "; choose one of "+strings.Join(names, ", ")))
	}
	var err error
	if c.Settings.Locale, err = locale.Parse(cmp.Or(c.opts.Locale, tag.Text)); err != nil {
		c.errorf(m, tag.Span, "directive", "%v", err)
	}
}

// findRoot takes the option, the directive or the first rule's name. A file with
// none of these has the root of its first import.
func (c *compiler) findRoot() {
	m := c.Main
	root := m.setting("root")
	if c.opts.ExampleRoot != "" {
		root = syntax.Word{Text: c.opts.ExampleRoot}
	} else if c.opts.Root != "" {
		root = syntax.Word{Text: strings.TrimSuffix(strings.TrimPrefix(c.opts.Root, "["), "]")}
	}
	for root.Text == "" && len(m.File.Rules) == 0 && len(m.Imports) > 0 {
		m = m.Imports[0].Module
		root = m.setting("root")
	}
	if root.Text == "" && len(m.File.Rules) > 0 {
		root = m.File.Rules[0].Name
	}
	symbol := c.find(m, root.Text, root.Span)
	switch {
	case symbol != None && c.Symbols[symbol].Kind == Nonterminal:
		c.Root = symbol
	case m.incomplete || root.Text == "" && HasErrors(c.problems):
	case root.Text == "":
		c.errorf(m, syntax.Span{}, "empty", "the grammar has no rules; write one, such as [Weight] = [Decimal] kg")
	case symbol != None:
		c.errorf(m, root.Span, "undefined", "the root must have rules, but [%s] is built in or an annotator; write [Root] = [%[1]s]", root.Text)
	default:
		c.errorf(m, root.Span, "undefined", "the root [%s] is not defined%s", root.Text, c.nameHint(m, root.Text, ""))
	}
}

// maxSkips bounds a grammar's @skip lines, each of which is tried on every row.
const maxSkips = 100

// skips returns the regular expressions of the main file's @skip lines.
func (c *compiler) skips() (patterns []string) {
	for _, d := range c.Main.File.Directives {
		if d.Keyword != "skip" || slices.Contains(patterns, d.Value.Text) {
			continue
		}
		if len(patterns) == maxSkips {
			c.errorf(c.Main, d.Span, "limit", "a grammar has at most %d @skip lines; join some with |", maxSkips)
			break
		}
		patterns = append(patterns, d.Value.Text)
	}
	return patterns
}
