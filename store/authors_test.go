package store

import (
	"fmt"
	"strings"
	"testing"
)

// sharedDraft is a grammar that ann and bob type in.
type sharedDraft struct {
	*Store
	t        *testing.T
	id       int64
	ann, bob Actor
}

func newSharedDraft(t *testing.T, source string) sharedDraft {
	d := sharedDraft{Store: newStore(t), t: t}
	for name, who := range map[string]*Actor{"ann": &d.ann, "bob": &d.bob} {
		*who = Actor{ID: got(d.AddUser(t.Context(), name, "correct horse", false))(t).ID, Name: name}
	}
	d.id = got(d.Create(t.Context(), d.ann, "g", "", Draft{Source: source}))(t).ID
	return d
}

func (d sharedDraft) draft() Draft { return got(d.Draft(d.t.Context(), d.id))(d.t) }

// types replaces old by each of the texts in turn, a save for each.
func (d sharedDraft) types(who Actor, old string, texts ...string) {
	for _, text := range texts {
		draft := d.draft()
		got(d.SaveEdits(d.t.Context(), []Edit{{Who: who, Grammar: d.id, Source: strings.Replace(draft.Source, old, text, 1), Revision: draft.Revision}}))(d.t)
		old = text
	}
}

func (d sharedDraft) publish(who Actor) []string {
	number := got(d.PublishFamily(d.t.Context(), who, []Publication{{Grammar: d.id, Source: d.draft().Source}}))(d.t)[0].Number
	return got(d.Version(d.t.Context(), d.id, number))(d.t).Authors
}

func (d sharedDraft) shows(want string) {
	d.t.Helper()
	var lines []string
	for _, line := range got(d.Changes(d.t.Context(), d.id, d.draft().Source))(d.t).Lines {
		if line.Before == 0 {
			lines = append(lines, fmt.Sprint("+", line.Text, line.Authors))
		} else if line.After == 0 {
			lines = append(lines, fmt.Sprint("-", line.Text, line.Authors))
		}
	}
	same(d.t, "the changes", want, strings.Join(lines, " "))
}

func TestWhoWroteEachChange(t *testing.T) {
	d := newSharedDraft(t, "[S] = a\n[S] = b\n[S] = c\n")
	d.types(d.bob, "= c", "= cd", "= cde")
	d.types(d.bob, "= a", "= ax", "= a")
	d.shows("+[S] = a[ann] +[S] = b[ann] +[S] = cde[bob]")
	same(t, "the first version's authors", []string{"ann", "bob"}, d.publish(d.ann))

	d.types(d.bob, "= a", "= a1", "= a12")
	d.types(d.ann, "= a12", "= a123")
	d.types(d.bob, "[S] = cde\n", "")
	d.shows("-[S] = a[bob] +[S] = a123[ann bob] -[S] = cde[bob]")
	d.types(d.ann, "[S] = a123\n", "[T] = new\n[S] = a1234\n")
	d.shows("-[S] = a[bob] +[T] = new[ann] +[S] = a1234[ann bob] -[S] = cde[bob]")
	d.types(d.ann, "[T] = new\n[S] = a1234", "[S] = a")
	d.shows("-[S] = cde[bob]")
	same(t, "the second version's authors", []string{"bob"}, d.publish(d.ann))

	d.types(d.ann, "[S] = a\n[S] = b\n", "[S] = b\n", "[S] = b\n[S] = a\n")
	same(t, "who moved a line", []string{"ann"}, d.publish(d.bob))
	same(t, "who changed nothing", []string{}, d.publish(d.bob))
}

func TestALargeSaveTakesNoLineFromItsAuthor(t *testing.T) {
	d := newSharedDraft(t, "[S] = a\n")
	d.publish(d.ann)
	d.types(d.bob, "= a", "= b")
	d.types(d.ann, "[S] = b\n", "[S]   = b\n"+strings.Repeat("[S] = c\n", maxNotedLines))
	lines := got(d.Changes(t.Context(), d.id, d.draft().Source))(t).Lines
	same(t, "authors", "[bob] [bob] [ann]", fmt.Sprint(lines[0].Authors, lines[1].Authors, lines[2].Authors))
}
