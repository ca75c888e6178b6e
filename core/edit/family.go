package edit

// A change to a grammar's names is planned for its whole family: the grammar, and
// the drafts that import it. Those are looked at in two views. In the present one an
// import means what it means today. In the future one, an import that follows the
// latest version of a member means that member's draft, as it will once the family
// is published. A plan must hold in both.

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// family is a grammar that is being changed, and its dependents.
type family struct {
	Workspace
	base    *member
	members []*member // base is the first
	hidden  int       // the dependents that may not be seen

	notes, risks []string
	renamed      []RenamedColumn
}

// member is one draft of a family.
type member struct {
	Draft
	text    *Document // unedited, and only read for its syntax
	edits   []replacement
	created bool // by the plan
}

// view says how a family's members are read.
type view struct{ edited, future bool }

func (m *member) source(edited bool) string {
	if !edited || m.edits == nil {
		return m.text.source
	}
	return Apply(m.text.source, m.text.edits(m.edits...))
}

// family gathers the family of a grammar that may be edited.
func (w Workspace) family(ctx context.Context, name string) (*family, error) {
	names, hidden, err := w.dependents(ctx, name)
	if err != nil {
		return nil, err
	}
	if own := w.Document.name; own != name && !slices.Contains(names, own) { // its import may not be saved yet
		names = append(names, own)
	}
	f := &family{Workspace: w, hidden: hidden}
	for i, name := range append([]string{name}, names...) {
		draft, err := w.draft(ctx, name)
		switch {
		case err != nil:
			return nil, err
		case i == 0 && (draft == nil || !draft.Editable || !w.isDraft()):
			return nil, fmt.Errorf("you cannot edit %s", name)
		case draft != nil:
			if err := f.add(*draft); err != nil {
				return nil, err
			}
		}
	}
	f.base = f.members[0]
	return f, nil
}

func (f *family) add(draft Draft) (err error) {
	m := &member{Draft: draft, text: f.Document}
	if draft.Name != f.Document.name {
		m.text, err = Open(draft.Name, draft.Source, f.Document.opts)
	}
	f.members = append(f.members, m)
	return err
}

func (f *family) member(file string) *member {
	if i := slices.IndexFunc(f.members, func(m *member) bool { return m.Name == grammarOf(file) }); i >= 0 {
		return f.members[i]
	}
	return nil
}

// overlay is a Resolver that finds a family's drafts as a view has them.
type overlay struct {
	*family
	view
}

func (o overlay) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	found, err := o.Document.opts.Resolver.Resolve(ctx, ref)
	if _, unfetched := errors.AsType[*core.FetchError](err); unfetched || ref.List || isVersion(ref.Source) || isVersion(ref.From) {
		return found, err
	}
	m := o.member(found.Name) // The source may be a former name.
	if err != nil {
		m = o.member(ref.Source)
	}
	if m == nil || !o.future && !strings.HasSuffix(ref.Source, draftSuffix) {
		return found, err
	}
	source := m.source(o.edited)
	draft := core.Text(m.Name+draftSuffix, source)
	draft.Revision = fmt.Sprintf("%x", sha256.Sum256([]byte(source)))
	return draft, nil
}

func (f *family) options(v view) core.Options {
	opts := f.Document.opts
	opts.Resolver = overlay{f, v}
	return opts
}

// compile compiles a member, errors and all.
func (f *family) compile(ctx context.Context, m *member, v view) (*compiled, error) {
	d, err := Open(m.Name, m.source(v.edited), f.options(v))
	if err != nil {
		return nil, err
	}
	return d.compile(ctx)
}

// compare compiles a member without the edits and with them.
func (f *family) compare(ctx context.Context, m *member, future bool) (before, after *compiled, err error) {
	if before, err = f.compile(ctx, m, view{future: future}); err == nil {
		after, err = f.compile(ctx, m, view{edited: true, future: future})
	}
	return before, after, err
}

func (d *compiled) errors() []syntax.Problem {
	return slices.DeleteFunc(slices.Clone(d.problems), func(p syntax.Problem) bool { return p.Warning })
}

// newError words an error that the edits would add, or returns "".
func newError(before, after *compiled) string {
	old, now := before.errors(), after.errors()
	if len(now) <= len(old) {
		return ""
	}
	known := map[string]bool{}
	for _, p := range old {
		known[p.Message] = true
	}
	p := now[max(0, slices.IndexFunc(now, func(p syntax.Problem) bool { return !known[p.Message] }))]
	return fmt.Sprintf("%s would get an error on line %d: %s", after.name, after.lineOf(p.Span), p.Message)
}

// rebound words a name in a dependent that the edits would give another meaning, or returns "".
// moved tells where they put what the base defined.
func rebound(before, after *compiled, moved func(origin) origin) string {
	old, now := before.namings(), after.namings()
	for i := range min(len(old), len(now)) {
		t := before.thingOf(old[i])
		was, in := before.originOf(t)
		if in != nil && !isVersion(in.Name) {
			was = moved(was)
		}
		undefined := t.kind == annotator && !before.isAnnotator(t.name)
		if is, _ := after.originOf(after.thingOf(now[i])); is != was && !undefined {
			return fmt.Sprintf("[%s] on line %d of %s would mean something else", now[i].text, after.lineOf(now[i].span), after.name)
		}
	}
	return ""
}

// namings returns the mentions that give a name which an import may define.
func (d *Document) namings() []mention {
	return slices.DeleteFunc(slices.Clone(d.mentions()), func(m mention) bool { return m.role < extending || m.role > listing })
}

// harm words what the edits would do to a member in either view, or returns "".
// It also returns the member as the future has it.
func (f *family) harm(ctx context.Context, m *member, moved func(origin) origin) (before, after *compiled, harm string, err error) {
	for _, future := range []bool{false, true} {
		if m == f.base && !future { // It imports no member, so the views agree.
			continue
		}
		if before, after, err = f.compare(ctx, m, future); err != nil {
			return nil, nil, "", err
		}
		if harm = newError(before, after); harm == "" && future && m != f.base {
			harm = rebound(before, after, moved)
		}
		if harm != "" {
			break
		}
	}
	return before, after, harm, nil
}

// warnOfHidden is for a plan that changes what importers see.
func (f *family) warnOfHidden() {
	if f.hidden > 0 {
		f.risks = append(f.risks, fmt.Sprintf("%s is used by %s that you cannot see, which this may break.", f.base.Name, core.Counted(f.hidden, "grammar")))
	}
}

// warnOfLink is for a member that comes to import a draft.
func (f *family) warnOfLink(m *member) {
	if risk := m.Name + " has a share link, which does not work while it imports a draft."; m.Linked && !slices.Contains(f.risks, risk) {
		f.risks = append(f.risks, risk)
	}
}

// columns returns the names of the captures, and then the keys of the root's value.
func (d *compiled) columns() (names []string) {
	for _, c := range d.grammar.Captures {
		names = append(names, c.Name)
	}
	return append(names, d.grammar.ValueKeys...)
}
