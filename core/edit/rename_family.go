package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// PrepareRename is like Document.PrepareRename, and also takes a name that an import's draft defines.
func (w Workspace) PrepareRename(ctx context.Context, offset int) (Renamable, error) {
	c, m, err := w.Document.renamedAt(ctx, offset)
	if err != nil {
		return Renamable{}, err
	}
	home, t, err := w.home(ctx, c, c.thingOf(m))
	if err != nil {
		return Renamable{}, err
	}
	name, err := home.ownName(t)
	return Renamable{rangeIn(c.source, m.span), name}, err
}

// home returns the draft that defines a thing of the document, and the thing as that draft has it.
func (w Workspace) home(ctx context.Context, c *compiled, t thing) (*compiled, thing, error) {
	o, m := c.originOf(t)
	if m == nil || m == c.grammar.Main {
		return c, t, nil
	}
	if _, standard := core.Standard(m.Name); standard {
		return nil, t, fmt.Errorf("[%s] is defined in the standard grammar %s, which cannot be changed", o.name, m.Name)
	}
	draft, err := w.draft(ctx, o.grammar)
	if err != nil {
		return nil, t, err
	} else if draft == nil || !draft.Editable {
		return nil, t, fmt.Errorf("[%s] is defined in %s, which you cannot edit", o.name, o.grammar)
	}
	home, err := w.open(ctx, draft.Name, draft.Source)
	if err != nil {
		return nil, t, err
	}
	if t, ok := home.find(o); ok {
		return home, t, nil
	}
	return nil, t, fmt.Errorf("[%s] comes from %s, but the draft of %s no longer defines it", o.name, m.Name, o.grammar)
}

// Rename plans to give another name to what is at an offset: in the draft that
// defines it, and in all drafts that use it. Since only that draft has the new
// name, their imports then lead to it, until the family is published.
func (w Workspace) Rename(ctx context.Context, offset int, name string) (Plan, error) {
	c, at, err := w.Document.renamedAt(ctx, offset)
	if err != nil {
		return Plan{}, err
	}
	home, t, err := w.home(ctx, c, c.thingOf(at))
	if err != nil {
		return Plan{}, err
	}
	r := renaming{name: bareName(name), dependents: map[*member]*compiled{}, stranded: map[*member]bool{}, followers: map[*member]bool{}}
	if r.family, err = w.family(ctx, home.name); err != nil {
		return Plan{}, err
	}
	if r.base.edits, err = home.rename(t, r.name); err != nil {
		return Plan{}, within(home, w.Document, err)
	} else if r.base.edits == nil {
		return r.plan(), nil
	}
	if t.kind == prefix {
		r.old.name, r.isPrefix = t.name, true
	} else {
		r.old, _ = home.originOf(t)
	}
	if err := r.spread(ctx); err != nil {
		return Plan{}, err
	}
	if own := r.member(c.name); own.edits == nil {
		return Plan{}, fmt.Errorf("[%s] comes from a published version of %s here; import %[2]s@draft to rename it", r.old.name, home.name)
	}
	if err := r.check(ctx); err != nil {
		return Plan{}, err
	}
	if r.isPrefix || r.old.name != "" && home.grammar.Main.Exports(r.old.name) {
		r.warnOfHidden()
	}
	return r.plan(), nil
}

// within says which grammar an error is about, unless that is the one in view.
func within(about *compiled, inView *Document, err error) error {
	if about.name == inView.name {
		return err
	}
	return fmt.Errorf("in %s: %w", about.name, err)
}

// renaming is a rename on its way through a family.
type renaming struct {
	*family
	old      origin // zero for what no importer can name
	name     string
	isPrefix bool // old has only a name, which is that of an import's prefix

	dependents map[*member]*compiled // unedited, as the future has them
	stranded   map[*member]bool      // they use the name, and cannot be changed
	followers  map[*member]bool      // their imports lead to the base's draft
}

// spread renames in the dependents.
func (r *renaming) spread(ctx context.Context) error {
	if r.old.name == "" {
		return nil
	}
	for _, m := range r.members[1:] {
		d, err := Open(m.Name, m.text.source, r.options(view{future: true}))
		if err == nil {
			r.dependents[m], err = d.resolve(ctx)
		}
		if err != nil {
			return err
		}
	}
	for _, m := range r.members[1:] {
		if err := r.renameIn(m); err != nil {
			return within(r.dependents[m], r.Document, err)
		}
	}
	// Whoever imports a follower's draft must follow too, or it would mix two versions of the base.
	for known := 0; known < len(r.followers); {
		known = len(r.followers)
		for _, m := range r.members[1:] {
			if slices.ContainsFunc(r.paths(m), func(p path) bool { return p.toDraft && r.followers[p.through] }) && r.blocker(m, nil) == nil {
				r.follow(m)
			}
		}
	}
	return nil
}

func (r *renaming) renameIn(m *member) error {
	c := r.dependents[m]
	var edits []replacement
	if r.isPrefix {
		edits = r.respellPrefixed(c)
	}
	for _, t := range c.findAll(r.old) {
		if _, in := c.originOf(t); !isVersion(in.Name) {
			more, err := c.renameName(t, r.old.name, r.name)
			if err != nil && m.Editable {
				return err
			} else if err != nil {
				r.strand(m, r.blocker(m, nil))
				return nil //nolint:nilerr // it is among the plan's risks
			}
			edits = append(edits, more...)
		} else if c.mentionsOf(t) != nil {
			r.notes = append(r.notes, fmt.Sprintf("%s keeps [%s], which it takes from %s.", m.Name, r.old.name, in.Name))
		}
	}
	switch blocker := r.blocker(m, nil); {
	case edits == nil:
	case blocker != nil || !m.Editable:
		r.strand(m, blocker)
	default:
		m.edits = append(m.edits, edits...)
		r.follow(m)
	}
	return nil
}

// respellPrefixed returns a dependent's edits for the names that reach through the base's prefix.
func (r *renaming) respellPrefixed(c *compiled) (edits []replacement) {
	modules := reached(c.grammar.Main)
	at := slices.IndexFunc(modules, func(in *grammar.Module) bool { return in.Name == r.base.Name+draftSuffix })
	for _, m := range c.mentionsNear(r.old.name + ".") {
		if at < 0 || m.role < extending || m.role > keying {
			continue
		}
		// The base's name is the end of the dependent's, after any prefixes that the imports on the way add.
		parts := strings.Split(m.text, ".")
		for i := range parts {
			inBase := strings.Join(parts[i:], ".")
			was, in := c.originOf(c.thingOf(m))
			there, _ := c.originOf(c.thingIn(modules[at], inBase))
			if rest, ok := strings.CutPrefix(inBase, r.old.name+"."); ok && in != nil && in != modules[at] && was == there {
				edits = append(edits, respell(m, strings.TrimSuffix(m.text, inBase)+r.name+"."+rest))
				break
			}
		}
	}
	return edits
}

func (r *renaming) strand(m, blocker *member) {
	why, when := "you cannot edit it", "once "+r.base.Name+" is published"
	if m.Editable {
		why = "takes it through " + blocker.Name + ", which you cannot edit"
	}
	if blocker == nil {
		when = "at once"
	}
	r.stranded[m] = true
	r.risks = append(r.risks, fmt.Sprintf("%s uses [%s], and %s. It would break %s.", m.Name, r.old.name, why, when))
}

// path is an import of a dependent that will lead to the base's draft.
type path struct {
	through *member
	toDraft bool // it says so already
	respell replacement
}

func (r *renaming) paths(m *member) (paths []path) {
	c := r.dependents[m]
	for _, directive := range m.text.file.Directives {
		if c == nil || directive.Keyword != "import" || c.imports[directive.Value.Text] == nil {
			continue
		}
		imported, source := c.module(c.imports[directive.Value.Text].Name), directive.Value
		if imported == nil || !slices.ContainsFunc(reached(imported), func(in *grammar.Module) bool { return in.Name == r.base.Name+draftSuffix }) {
			continue
		}
		if through := r.member(imported.Name); through != nil {
			paths = append(paths, path{through, strings.HasSuffix(source.Text, draftSuffix), replacement{source.Span, source.Text + draftSuffix}})
		}
	}
	return paths
}

// blocker returns a member whose imports would have to change for m to see the base's draft, and may not; or nil.
func (r *renaming) blocker(m *member, seen map[*member]bool) *member {
	if seen == nil {
		seen = map[*member]bool{}
	}
	seen[m] = true
	for _, p := range r.paths(m) {
		if !p.toDraft && !m.Editable {
			return m
		}
		if !seen[p.through] {
			if found := r.blocker(p.through, seen); found != nil {
				return found
			}
		}
	}
	return nil
}

// follow makes the imports of a member lead to the base's draft.
func (r *renaming) follow(m *member) {
	if m == r.base || r.followers[m] {
		return
	}
	r.followers[m] = true
	for _, p := range r.paths(m) {
		if !p.toDraft {
			m.edits = append(m.edits, p.respell)
			r.warnOfLink(m)
			r.notes = append(r.notes, fmt.Sprintf("%s will import the draft of %s, with all its unpublished changes, since no version has the new name.", m.Name, p.through.Name))
		}
		r.follow(p.through)
	}
}

// check refuses a name that would harm a member, and notes the columns that change.
func (r *renaming) check(ctx context.Context) error {
	moved := func(o origin) origin {
		if o == r.old {
			o.name = r.name
		}
		return o
	}
	for _, m := range r.members {
		if r.stranded[m] {
			continue
		}
		before, after, harm, err := r.harm(ctx, m, moved)
		switch {
		case err != nil:
			return err
		case harm != "" && m.Editable && !r.importsStranded(before):
			return errors.New(harm)
		case harm != "":
			r.risks = append(r.risks, harm+".")
			continue
		}
		r.noteColumns(m, before.columns(), after.columns())
	}
	return nil
}

// noteColumns tells of the columns that change their names. Those that share a name with another are left out of the plan's Columns.
func (r *renaming) noteColumns(m *member, old, now []string) {
	for i := range min(len(old), len(now)) {
		if old[i] == now[i] || slices.Index(old, old[i]) < i {
			continue
		}
		r.notes = append(r.notes, fmt.Sprintf("In the results of %s, the column %s becomes %s.", m.Name, old[i], now[i]))
		if m.Editable && len(old) == len(now) && !slices.Contains(now, old[i]) && !slices.Contains(old, now[i]) {
			r.renamed = append(r.renamed, RenamedColumn{m.Name, old[i], now[i]})
		}
	}
}

func (r *renaming) importsStranded(c *compiled) bool {
	return slices.ContainsFunc(reached(c.grammar.Main), func(in *grammar.Module) bool { return r.stranded[r.member(in.Name)] })
}
