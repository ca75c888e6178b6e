package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// staying are the directives that say what a grammar reports or offers. A new grammar
// gets a copy of all others, apart from the imports and lists that its rules do not use.
var staying = []string{"root", "mode", "capture", "export"}

// Move plans to put the names that have a rule in a selection into a new grammar, with
// the document's other names that they need. The document then imports that grammar's draft.
func (w Workspace) Move(ctx context.Context, selection Range, name string) (Plan, error) {
	f, c, err := w.refactoring(ctx)
	if err != nil {
		return Plan{}, err
	}
	if existing, err := w.Library.Draft(ctx, name); err != nil {
		return Plan{}, err
	} else if existing != nil || f.member(name) != nil {
		return Plan{}, fmt.Errorf("the library already has a grammar %s; choose another name", name)
	}
	mv := moving{compiled: c, moved: map[thing]bool{}, foreign: map[string]bool{}}
	if err := mv.gather(c.selected(selection)); err != nil {
		return Plan{}, err
	}
	exports, err := mv.exports(ctx, f)
	if err != nil {
		return Plan{}, err
	}
	rules, removals := mv.cut()
	header := "@import " + name + draftSuffix
	if root := (thing{symbol: c.grammar.Root}); !mv.hasDirective("root") && mv.moved[root] {
		header = "@root " + c.shortName(root) + "\n" + header
	}
	f.base.edits = append([]replacement{c.newDirective(header)}, removals...)
	if err := f.add(Draft{Name: name, Editable: true}); err != nil {
		return Plan{}, err
	}
	created := f.members[len(f.members)-1]
	created.created, created.edits = true, []replacement{insertion(0, mv.header(exports)+"\n"+rules)}
	f.warnOfLink(f.base)
	if len(mv.needed) > 0 {
		f.notes = append(f.notes, fmt.Sprintf("The selected rules need %s, which will move too: %s", core.Counted(len(mv.needed), "other name"), listed(mv.needed)))
	}
	return f.keepResults(ctx, func(o origin) origin {
		if o.grammar == c.name && !o.annotator && mv.moved[c.thingNamed(o.name)] {
			o.grammar = name
		}
		return o
	})
}

// moving is the names that leave a grammar.
type moving struct {
	*compiled
	moved   map[thing]bool
	order   []thing         // the selected ones first
	needed  []string        // those that were not selected
	foreign map[string]bool // the names in their patterns that imports and directives define
}

func (mv *moving) leaves(r *syntax.Rule) bool {
	return r != nil && !r.Extend && mv.moved[mv.thingNamed(r.Name.Text)]
}

func (mv *moving) gather(at syntax.Span) (err error) {
	add := func(t thing) bool {
		fresh := !mv.moved[t]
		if fresh {
			mv.moved[t], mv.order = true, append(mv.order, t)
		}
		return fresh
	}
	for _, r := range mv.file.Rules {
		if r.Span.Start <= at.End && at.Start <= r.Span.End && !r.Extend {
			add(mv.thingNamed(r.Name.Text))
		}
	}
	if mv.order == nil {
		return errors.New("select the rules to move; a += line stays where it is")
	}
	for i := 0; i < len(mv.order); i++ {
		for _, r := range mv.rules[mv.order[i].symbol] {
			for _, m := range appendRule(nil, r.Syntax) {
				switch t := mv.thingOf(m); {
				case r.Syntax.Extend:
				case m.role == labelling && t.rule == nil:
					return fmt.Errorf("the label %s on line %d is captured, which works only in this grammar's own rules", m.text, mv.lineOf(m.span))
				case m.role != using:
				case t.kind != nonterminal || mv.rules[t.symbol][0].Module != mv.grammar.Main:
					mv.foreign[strings.TrimPrefix(m.text, annotatorPrefix)] = true
				case add(t):
					mv.needed = append(mv.needed, "["+m.text+"]")
				}
			}
		}
	}
	return nil
}

// exports returns the moved names that are selected or that something else in the family mentions.
// If some dependents are hidden, that may be any name which they see now.
func (mv *moving) exports(ctx context.Context, f *family) (names []string, _ error) {
	used := map[thing]bool{{symbol: mv.grammar.Root}: true}
	for _, m := range mv.mentions() {
		if !mv.leaves(m.rule) {
			used[mv.thingOf(m)] = true
		}
	}
	for _, dependent := range f.members[1:] {
		c, err := f.compile(ctx, dependent, view{future: true})
		if err != nil {
			return nil, err
		}
		for _, m := range c.mentions() {
			if o, _ := c.originOf(c.thingOf(m)); o.grammar == mv.name {
				used[mv.thingNamed(o.name)] = true
			}
		}
	}
	for i, t := range mv.order {
		if name := mv.shortName(t); used[t] || i < len(mv.order)-len(mv.needed) || f.hidden > 0 && mv.grammar.Main.Exports(name) {
			if rival := mv.rival(name); rival != "" && used[t] {
				return nil, fmt.Errorf("[%s] hides a name of %s, and would clash with it as an import; rename it first", name, rival)
			}
			names = append(names, name)
		}
	}
	return names, nil
}

// rival returns the direct import that also defines a name, or "".
func (mv *moving) rival(name string) string {
	for _, imp := range mv.grammar.Main.Imports {
		inner, ok := strings.CutPrefix(name, imp.Prefix)
		if m, _ := mv.definedAt(mv.thingIn(imp.Module, inner)); ok && m == imp.Module && m.Exports(inner) {
			return m.Name
		}
	}
	return ""
}

// header returns the new grammar's first lines.
func (mv *moving) header(exports []string) string {
	lines := []string{"# Rules from " + mv.name + "."}
	for i := range mv.file.Directives {
		if d := &mv.file.Directives[i]; !slices.Contains(staying, d.Keyword) && mv.needs(d) {
			lines = append(lines, mv.file.Text(d.Span))
		}
	}
	for chunk := range slices.Chunk(exports, 8) {
		lines = append(lines, "@export "+strings.Join(chunk, " "))
	}
	return strings.Join(lines, "\n") + "\n"
}

// needs reports whether the moved rules depend on a directive.
func (mv *moving) needs(d *syntax.Directive) bool {
	switch d.Keyword {
	case "annotator", "entities":
		for name := range mv.foreign {
			if m, by := mv.declaration(name); m == mv.grammar.Main && (d.Keyword == "entities" && by.Keyword == "entities" || d.As.Text == name) {
				return true
			}
		}
		return false
	case "import":
		return slices.ContainsFunc(mv.grammar.Main.Imports, func(imp grammar.Import) bool {
			if imp.Module.Name != mv.imports[d.Value.Text].Name || strings.TrimSuffix(imp.Prefix, ".") != d.As.Text {
				return false
			}
			nonterminals, annotators := imp.Module.Names()
			return slices.ContainsFunc(append(nonterminals, annotators...), func(name string) bool {
				return mv.foreign[imp.Prefix+name] && imp.Module.Exports(name)
			})
		})
	}
	return true
}

// cut returns the moved lines with their comments, and the edits that remove them.
func (mv *moving) cut() (text string, removals []replacement) {
	var blocks []syntax.Span
	for i := range mv.file.Rules {
		r := &mv.file.Rules[i]
		if !mv.leaves(r) {
			continue
		}
		_, start := commentAbove(mv.source, r.Span.Start)
		if start <= len(syntax.BOM) { // The comment at the top describes the grammar.
			start = lineStart(mv.source, r.Span.Start)
		}
		end := afterLine(mv.source, r.Span.End)
		if last := len(blocks) - 1; last >= 0 && strings.TrimSpace(mv.source[blocks[last].End:max(start, blocks[last].End)]) == "" {
			blocks[last].End = end
		} else {
			blocks = append(blocks, syntax.Span{Start: start, End: end})
		}
	}
	var texts []string
	for _, b := range blocks {
		texts = append(texts, strings.TrimRight(mv.file.Text(b), "\r\n"))
		above := strings.TrimRightFunc(mv.source[:b.Start], syntax.IsSpace)
		if next := afterLine(mv.source, b.End); syntax.CountLineEnds(mv.source[len(above):b.Start]) > 1 && strings.TrimSpace(mv.source[b.End:next]) == "" {
			b.Start = afterLine(mv.source, len(above)) // so that no two blank lines meet
		}
		removals = append(removals, replacement{span: b})
	}
	return syntax.WithLineEnds(strings.Join(texts, "\n\n"), "\n") + "\n", removals
}
