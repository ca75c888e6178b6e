package edit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxReferences = 2000 // in one answer
	maxDependents = 500  // of a grammar whose names are followed or changed
)

// Library is the drafts that one person may see. The Resolver of a Document in it
// names its resources "units@3" and "units@draft".
type Library interface {
	// Draft returns nil if there is no such grammar.
	Draft(ctx context.Context, name string) (*Draft, error)

	// Dependents names the grammars that use one, directly or not, and counts those that may not be seen.
	Dependents(ctx context.Context, name string) (names []string, hidden int, err error)

	// Texts gives a grammar's samples, and then its corpus.
	Texts(name string) corpus.Source
}

// Draft is the text of a grammar that is being worked on.
type Draft struct {
	Name, Source string
	Editable     bool
	Linked       bool // it has a share link
	Latest       int  // its last version, or 0
}

// Workspace is a Document among the other grammars of a library. The File of
// a Location that it returns is "", "units" for a draft, "units@3" or "std/date".
type Workspace struct {
	Document *Document
	Library  Library
	Limits   core.ParseOptions // for the texts that a refactoring is tried on
}

// isDraft reports whether the document is a grammar's draft.
func (w Workspace) isDraft() bool {
	_, standard := core.Standard(w.Document.name)
	return !standard && !isVersion(w.Document.name)
}

// draft is Library.Draft, but the document stands for its own draft.
func (w Workspace) draft(ctx context.Context, name string) (*Draft, error) {
	draft, err := w.Library.Draft(ctx, name)
	if draft != nil && w.isDraft() && name == w.Document.name {
		shown := *draft
		shown.Source = w.Document.source
		return &shown, nil
	}
	return draft, err
}

func (w Workspace) dependents(ctx context.Context, name string) (names []string, hidden int, err error) {
	names, hidden, err = w.Library.Dependents(ctx, name)
	if len(names) > maxDependents {
		return nil, 0, fmt.Errorf("%d grammars use %s, and the limit for following its names is %d", len(names), name, maxDependents)
	}
	return names, hidden, err
}

// open resolves the names of another grammar.
func (w Workspace) open(ctx context.Context, name, source string) (*compiled, error) {
	d, err := Open(name, source, w.Document.opts)
	if err != nil {
		return nil, err
	}
	return d.resolve(ctx)
}

// workedOn returns the draft in which an import is worked on. It is nil for a standard grammar,
// for any version but the latest, and for all that a published version imports.
func (w Workspace) workedOn(ctx context.Context, m *grammar.Module) (*compiled, error) {
	draft, err := w.draft(ctx, grammarOf(m.Name))
	if draft == nil || !w.isDraft() || isVersion(m.Name) && m.Name != fmt.Sprintf("%s@%d", draft.Name, draft.Latest) {
		return nil, err
	}
	return w.open(ctx, draft.Name, draft.Source)
}

// elsewhere gives places in another grammar their File.
func elsewhere(file string, found Locations) Locations {
	for i := range found.Locations {
		found.Locations[i].File = file
	}
	return Locations{Locations: found.Locations}
}

// Definition is like Document.Definition, but leads into an import's draft if that is
// where it is worked on, and still defines the name.
func (w Workspace) Definition(ctx context.Context, offset int) (Locations, error) {
	found, err := w.Document.Definition(ctx, offset)
	if err != nil || found.Locations == nil || found.Locations[0].File == "" {
		return found, err
	}
	first := found.Locations[0]
	if first.To == 0 { // the import as a whole
		first.Line = 0
	}
	return w.Follow(ctx, first.File, first.Line)
}

// Follow returns where to open a line of an import: the same line of its draft, or else the
// definition there of the line's name, or else the line itself. The line 0 is the top.
func (w Workspace) Follow(ctx context.Context, file string, line int) (Locations, error) {
	c, err := w.Document.resolve(ctx)
	if err != nil {
		return Locations{}, err
	}
	m := c.module(file)
	if m == nil {
		return Locations{}, fmt.Errorf("%.80q is no import that you can read", file)
	}
	span := lineSpan(m.File.Source, line)
	draft, err := w.workedOn(ctx, m)
	if err != nil {
		return Locations{}, err
	}
	if draft != nil && line == 0 {
		return elsewhere(draft.name, draft.locate(draft.grammar.Main, syntax.Span{})), nil
	} else if draft != nil {
		if there, ok := draft.counterpart(m.File, span); ok {
			return elsewhere(draft.name, draft.locate(draft.grammar.Main, there)), nil
		}
	}
	return elsewhere(m.Name, c.locate(m, span)), nil
}

// module finds an import, direct or not, by its name.
func (d *compiled) module(name string) *grammar.Module {
	for _, m := range append(reached(d.grammar.Main)[1:], d.annotatorGrammars()...) {
		if m.Name == name {
			return m
		}
	}
	return nil
}

func (d *compiled) annotatorGrammars() (modules []*grammar.Module) {
	for _, directive := range d.file.Directives {
		if m := d.imports[directive.Value.Text]; m != nil && directive.Grammar {
			modules = append(modules, m)
		}
	}
	return modules
}

// reached returns a module and then all that it imports, directly or not.
func reached(m *grammar.Module) []*grammar.Module {
	queue := []*grammar.Module{m}
	for i := 0; i < len(queue); i++ {
		for _, imp := range queue[i].Imports {
			if !slices.Contains(queue, imp.Module) {
				queue = append(queue, imp.Module)
			}
		}
	}
	return queue
}

// lineSpan returns a line without its indent; the last one if there are fewer.
func lineSpan(source string, line int) syntax.Span {
	start := lineStart(source, 0)
	for ; line > 1 && lineEnd(source, start) < len(source); line-- {
		start = afterLine(source, start)
	}
	end := lineEnd(source, start)
	return syntax.Span{Start: end - len(strings.TrimLeft(source[start:end], " \t")), End: end}
}

// counterpart finds in the document a line of one of its other versions.
func (d *compiled) counterpart(other *syntax.File, line syntax.Span) (_ syntax.Span, found bool) {
	if old := (&Document{file: other}).ruleAt(line.Start); old != nil {
		var first *syntax.Rule
		for i := range d.file.Rules {
			r := &d.file.Rules[i]
			if r.Name.Text != old.Name.Text || r.Extend != old.Extend {
				continue
			}
			if first == nil || old.Continued && d.file.Text(r.Span) == other.Text(old.Span) || r.Span == old.Span {
				first = r
			}
		}
		if first == nil {
			return line, false
		}
		return first.Span, true
	}
	at := strings.Index(d.source, other.Text(line))
	return syntax.Span{Start: max(0, at), End: max(0, at)}, at >= 0
}

// References is like Document.References, and goes on through the grammar that
// defines the name and the drafts of all that use that one.
func (w Workspace) References(ctx context.Context, offset int) (Locations, error) {
	d := w.Document
	at, ok := d.mentionAt(byteOffset(d.source, offset))
	if !ok {
		return Locations{}, nil
	}
	c, err := d.resolve(ctx)
	if err != nil {
		return Locations{}, err
	}
	t := c.thingOf(at)
	var all Locations
	all.add(c.references(t))
	o, m := c.originOf(t)
	if m == nil {
		return all, nil
	}
	names, _, err := w.dependents(ctx, o.grammar)
	if err != nil {
		return all, err
	}
	for _, name := range append([]string{o.grammar}, names...) {
		found, err := w.referencesInDraft(ctx, name, o)
		if err == nil && found.Locations == nil && name == o.grammar && m != c.grammar.Main {
			found, err = w.referencesIn(ctx, m.Name, m.File.Source, o)
		}
		if err != nil {
			return all, err
		}
		all.add(found)
	}
	return all, nil
}

func (l *Locations) add(more Locations) {
	kept := min(len(more.Locations), maxReferences-len(l.Locations))
	l.Locations, l.More = append(l.Locations, more.Locations[:kept]...), l.More+len(more.Locations)-kept
}

func (w Workspace) referencesInDraft(ctx context.Context, name string, o origin) (Locations, error) {
	if name == w.Document.name {
		return Locations{}, nil
	}
	draft, err := w.draft(ctx, name)
	if draft == nil {
		return Locations{}, err
	}
	return w.referencesIn(ctx, name, draft.Source, o)
}

func (w Workspace) referencesIn(ctx context.Context, file, source string, o origin) (all Locations, _ error) {
	if !strings.Contains(source, o.name) {
		return all, nil
	}
	c, err := w.open(ctx, file, source)
	if err != nil {
		return all, err
	}
	for _, t := range c.findAll(o) {
		all.Locations = append(all.Locations, c.references(t).Locations...)
	}
	return elsewhere(file, all), nil
}
