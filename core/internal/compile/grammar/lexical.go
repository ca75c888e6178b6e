package grammar

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// skips returns the regular expressions of a file's @skip lines.
func (m *Module) skips() (patterns []string) {
	for _, d := range m.File.Directives {
		if d.Keyword == "skip" && !slices.Contains(patterns, d.Value.Text) {
			patterns = append(patterns, d.Value.Text)
		}
	}
	return patterns
}

// withAccents returns a list's source as the file's @accents wants it.
func (m *Module) withAccents(source annotate.Source) annotate.Source {
	if m.unaccented {
		return annotate.IgnoringAccents(source)
	}
	return source
}

// warnLexical finds an import that is written for a formal language's tokens or comments,
// which it does not get, since the main file decides how the text is split.
func (c *compiler) warnLexical() {
	for _, m := range c.order {
		if m.importer != c.Main || m.private {
			continue
		}
		lacks := func(d syntax.Directive) {
			c.warnf(c.Main, m.importedAt, "directive", "%s says %s, but its rules are read by this grammar's directives; add that line here", m.Name, d.String())
		}
		for _, d := range m.File.Directives {
			switch value := d.Value.Text; {
			case d.Keyword == "tokenizer" && (value == "code" || value == "characters") && c.Main.setting("tokenizer").Text == "" && value != c.Settings.Tokenizer:
				lacks(d)
			case d.Keyword == "skip" && len(c.Settings.Skip) == 0:
				lacks(d)
			}
		}
	}
}
