package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/suggest"
)

// suggestReport is what suggest found.
type suggestReport struct {
	rows     int
	noun     string // what rows counts
	groups   []suggest.Group
	all      bool
	labelled bool
}

// count returns the number of rows that are wrong, or else unmatched.
func (r suggestReport) count(wrong bool) (n int) {
	for _, g := range r.groups {
		if g.Wrong == wrong {
			n += len(g.Rows)
		}
	}
	return n
}

// suggestions returns each once, by rank.
func (r suggestReport) suggestions() []suggest.Suggestion {
	var all []suggest.Suggestion
	for _, g := range r.groups {
		all = append(all, g.Suggestions...)
	}
	slices.SortFunc(all, func(a, b suggest.Suggestion) int { return cmp.Compare(a.Rank, b.Rank) })
	return slices.CompactFunc(all, func(a, b suggest.Suggestion) bool { return a.Rank == b.Rank })
}

func (r suggestReport) json() map[string]any {
	all := map[string]any{"rows": r.rows, "unmatched": r.count(false), "groups": r.groups}
	if r.labelled {
		all["wrong"] = r.count(true)
	}
	return all
}

func (r suggestReport) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s, %s unmatched", core.Counted(r.rows, r.noun), grouped(int64(r.count(false))))
	if r.labelled {
		fmt.Fprintf(out, ", %s matched but wrong", grouped(int64(r.count(true))))
	}
	fmt.Fprintln(out)
	if len(r.groups) == 0 {
		return out.Flush()
	}
	r.printGroups(out, "Unmatched", false)
	r.printGroups(out, "Wrong", true)
	all := r.suggestions()
	if len(all) == 0 {
		fmt.Fprintln(out, "\nNo single edit helps any of them; espalier run --explain tells how each row is read.")
		return out.Flush()
	}
	fmt.Fprintln(out, "\nSuggestions, best first; --apply N makes one:")
	printSome(out, all, r.all, "suggestion", func(s suggest.Suggestion) {
		fmt.Fprintf(out, "%3d. %s\n", s.Rank, summarise(s, r.noun))
		printEdit(out, s)
		printPreviews(out, s)
	})
	if slices.ContainsFunc(all, func(s suggest.Suggestion) bool { return s.Question != nil && (r.all || s.Rank <= listed) }) {
		fmt.Fprintln(out, "\nWhere an edit needs a value, add --like WORD for a known word that means the same, or --value EXPRESSION.")
	}
	return out.Flush()
}

func (r suggestReport) printGroups(out io.Writer, title string, wrong bool) {
	groups := slices.DeleteFunc(slices.Clone(r.groups), func(g suggest.Group) bool { return g.Wrong != wrong })
	if len(groups) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s %ss, largest group first:\n", title, r.noun)
	printSome(out, groups, r.all, "group", func(g suggest.Group) {
		examples := make([]string, len(g.Examples))
		for i, text := range g.Examples {
			examples[i] = strconv.Quote(core.Shorten(text, 40))
		}
		fmt.Fprintf(out, "%9s  %s\n%11s%s\n", grouped(int64(len(g.Rows))), printable(g.Title), "", strings.Join(examples, ", "))
	})
}

func printSome[T any](w io.Writer, items []T, all bool, noun string, show func(T)) {
	for i, item := range items {
		if i == listed && !all {
			fmt.Fprintf(w, "     and %s (--all)\n", core.Counted(len(items)-i, "more "+noun))
			return
		}
		show(item)
	}
}

func summarise(s suggest.Suggestion, noun string) string {
	var facts []string
	if g := s.Gain; g != nil {
		facts = append(facts, fmt.Sprintf("F1 %s → %s, %s better, %s worse", corpus.Percent(g.Before), corpus.Percent(g.After), grouped(int64(g.Better)), grouped(int64(g.Worse))))
	}
	if s.Fixes > 0 {
		facts = append(facts, fmt.Sprintf("matches %s, changes %s", core.Counted(s.Fixes, "more "+noun), grouped(int64(s.Changes))))
	} else {
		facts = append(facts, "changes "+core.Counted(s.Changes, noun))
	}
	if s.Question != nil {
		facts = append(facts, "needs a value")
	}
	text := printable(s.Title) + ": " + strings.Join(facts, "; ")
	if s.Doubt != "" {
		text += " (doubtful: " + s.Doubt + ")"
	}
	return text
}

// printPreviews prints what some rows would give.
func printPreviews(w io.Writer, s suggest.Suggestion) {
	if s.Question != nil {
		return
	}
	for _, p := range s.Previews {
		outcome := cmp.Or(p.After, "no match")
		if len(p.Fields) > 0 {
			var fields []string
			for _, f := range p.Fields {
				fields = append(fields, fmt.Sprintf("%s %s, not %s", cmp.Or(f.Name, corpus.RootField), cmp.Or(f.After, "none"), cmp.Or(f.Before, "none")))
			}
			outcome = strings.Join(fields, "; ")
		} else if p.Before != "" {
			outcome += ", not " + p.Before
		}
		fmt.Fprintf(w, "         %q → %s\n", core.Shorten(p.Text, 60), printable(core.Shorten(outcome, 160)))
	}
}

// printEdit prints the lines that a suggestion writes, leaving out those that it only aligns.
func printEdit(w io.Writer, s suggest.Suggestion) {
	if s.Question != nil {
		s, _ = s.WithValue("…") // which fails only without a question
	}
	before, after := s.Texts()
	squeezed := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	edits, old := udiff.Lines(before, after), map[string]bool{}
	for _, e := range edits {
		for line := range strings.Lines(before[e.Start:e.End]) {
			old[squeezed(line)] = true
		}
	}
	for _, e := range edits {
		for line := range strings.Lines(e.New) {
			if text := squeezed(line); text != "" && !old[text] {
				fmt.Fprintf(w, "       %s\n", printable(text))
			}
		}
	}
}
