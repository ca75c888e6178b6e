package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// check compares each file with the library, and refuses the push if any would undo somebody's work.
func (p *pusher) check(ctx context.Context) error {
	for _, file := range p.order {
		if err := p.lookUp(ctx, file); err != nil {
			return fmt.Errorf("%s: %w", file.path, err)
		}
	}
	for _, file := range slices.Backward(p.order) { // each after its users
		if file.state != nil {
			file.clash = file.findClash()
		}
	}
	refused := false
	for _, file := range p.order {
		if p.Force || file.state == nil || file.state.Digest == digestOf(file.text) {
			continue
		}
		objection, err := p.objection(ctx, file)
		if err != nil {
			return fmt.Errorf("%s: %w", file.path, err)
		}
		fmt.Fprint(p.con.err, objection)
		refused = refused || objection != ""
	}
	if refused {
		return errors.New("nothing was pushed; --force replaces what the library holds, which then stays in its history")
	}
	return nil
}

// lookUp finds a file's item. A file that was pushed or pulled before a rename
// follows its grammar, and any other starts a new one under the former name.
func (p *pusher) lookUp(ctx context.Context, file *pushed) error {
	state, err := p.client.checkoutState(ctx, file.libraryItem, file.place, digestOf(file.text))
	switch {
	case hasStatus(err, http.StatusNotFound):
		return nil
	case err != nil:
		return err
	case state.Name != file.name && !state.Known && len(file.users) == 0:
		return nil
	case !state.Editable:
		return fmt.Errorf("%s is archived, or you are not one of its editors; nothing was pushed", state.Name)
	}
	file.name, file.state = state.Name, &state
	return nil
}

// objection says why a file must not replace its item, with the difference, or returns "".
func (p *pusher) objection(ctx context.Context, file *pushed) (string, error) {
	if file.clash == "" && file.state.Known && file.state.Base == file.state.Digest {
		return "", nil
	}
	_, content, err := p.client.fetch(ctx, file.libraryItem, "", "esp")
	if err != nil {
		return "", err
	}
	theirs, ours := linesOf(string(content)), linesOf(file.text)
	var why string
	switch {
	case file.clash != "":
		why = fmt.Sprintf("the library's %s is another file, which %s; rename this one", file.name, file.clash)
	case file.state.isStale(ours, theirs):
		why = fmt.Sprintf("the library's %s has changes that this file lacks; pull it to another file, and merge them", file.name)
	default:
		return "", nil
	}
	return fmt.Sprintf("%s: %s\n%s", file.path, why, difference(theirs, ours)), nil
}

// findClash says where the item came from, if that is another file of the same name, or returns "".
func (f *pushed) findClash() string {
	ours := []string{f.place} // and where our grammars had the file before, as in another clone
	isNamed := len(f.users) > 0
	for _, user := range f.state.Users {
		if i := slices.Index(f.userNames(), user.Grammar); i >= 0 {
			if clash := f.users[i].clash; clash != "" {
				return clash
			}
			ours = append(ours, user.Place)
		}
		isNamed = isNamed || user.Place == f.place
	}
	if f.state.Known && !isNamed {
		return "" // it was pulled to be edited
	}
	for _, user := range f.state.Users {
		if user.Place != "" && !slices.Contains(ours, user.Place) {
			return "was pushed with " + cmp.Or(user.Grammar, "a grammar that you cannot see")
		}
	}
	if len(f.users) > 0 && len(ours) == 1 && !f.state.Known {
		return f.users[0].name + " does not use"
	}
	return ""
}

// isStale reports whether the library's lines hold a change that ours lack.
func (s *checkoutState) isStale(ours, theirs []line) bool {
	switch {
	case s.Kept:
		return true
	case s.Base == s.Digest:
		return false
	case s.Base == "" && !hasChanges(ours, nil, theirs):
		return true // nothing tells that the file ever had the lines that it lacks
	case s.BaseText == nil:
		return s.Base != ""
	}
	return !hasChanges(ours, linesOf(*s.BaseText), theirs)
}

// line is one that is not blank, without the space around it.
type line struct {
	number int
	text   string
}

func linesOf(text string) (lines []line) {
	for i, text := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		if text = strings.TrimSpace(text); text != "" {
			lines = append(lines, line{i + 1, text})
		}
	}
	return lines
}

func countLines(lines []line) map[string]int {
	counts := map[string]int{}
	for _, l := range lines {
		counts[l.text]++
	}
	return counts
}

// hasChanges reports whether ours have every line that was added between before and
// after, and none that was removed. A change of order alone counts as lacking.
func hasChanges(ours, before, after []line) bool {
	have, old, next := countLines(ours), countLines(before), countLines(after)
	if maps.Equal(old, next) {
		return slices.EqualFunc(before, after, func(a, b line) bool { return a.text == b.text })
	}
	return !slices.ContainsFunc(slices.Concat(before, after), func(l line) bool {
		n := next[l.text]
		return n > old[l.text] && have[l.text] < n || n < old[l.text] && have[l.text] > n
	})
}

// linesShown bounds each side of a difference.
const linesShown = 40

// difference lists the lines that only the library has, and those that only the file has.
func difference(theirs, ours []line) string {
	text := onlyIn("- library", theirs, ours) + onlyIn("+ file", ours, theirs)
	return cmp.Or(text, "  the lines differ only in their order or spacing\n")
}

func onlyIn(side string, lines, others []line) string {
	var text strings.Builder
	unmatched, found := countLines(others), 0
	for _, l := range lines {
		if unmatched[l.text] > 0 {
			unmatched[l.text]--
			continue
		}
		if found++; found <= linesShown {
			fmt.Fprintf(&text, "%-9s %4d: %s\n", side, l.number, printable(core.Shorten(l.text, 300)))
		}
	}
	if found > linesShown {
		fmt.Fprintf(&text, "%-9s and %s\n", side, core.Counted(found-linesShown, "more line"))
	}
	return text.String()
}
