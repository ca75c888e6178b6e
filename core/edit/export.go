package edit

import "slices"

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
