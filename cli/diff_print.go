package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

func (r *diffReport) print(w io.Writer, name string) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, cmp.Or(r.Source, "The grammars' texts are the same.\n"))
	if len(r.Examples) > 0 {
		fmt.Fprintln(out)
	}
	for _, e := range r.Examples {
		directive, verdict := "@example", "now passes"
		if e.Reject {
			directive = "@reject"
		}
		if e.Failure != "" {
			verdict = "now fails: " + e.Failure
		}
		fmt.Fprintf(out, "%s:%d: %s %q %s\n", name, e.Line, directive, e.Text, verdict)
	}
	if r.ExampleTexts.Compared > 0 {
		r.ExampleTexts.print(out, "example text", func(file string, line int) string { return fmt.Sprintf("%s:%d", file, line) })
	}
	if r.rowNoun != "" {
		r.Rows.print(out, r.rowNoun, rowName)
	}
	return out.Flush()
}

var trendWords = map[corpus.Trend]string{corpus.Better: "Better", corpus.Worse: "Worse", corpus.Same: "No better or worse"}

func (d *diffRows) print(w io.Writer, noun string, place func(file string, number int) string) {
	fmt.Fprintf(w, "\n%s: %s gained, %s lost, %s changed", core.Counted(d.Compared, noun), grouped(d.Gained), grouped(d.Lost), grouped(d.Changed))
	if d.OtherTree > 0 {
		fmt.Fprintf(w, ", %s with another tree", grouped(d.OtherTree))
	}
	fmt.Fprintln(w)
	if s := d.Scores; s != nil {
		fmt.Fprintf(w, "%s on %s: F1 %s → %s; %s better, %s worse\n", trendWords[s.Trend], core.Counted(max(s.Before.Rows, s.After.Rows), "labelled "+noun),
			corpus.Percent(s.Before.F1()), corpus.Percent(s.After.F1()), grouped(s.Better), grouped(s.Worse))
	}
	for _, change := range []corpus.Change{corpus.Lost, corpus.Changed, corpus.Gained, corpus.OtherTree} {
		left := d.Of(change)
		for _, row := range d.Differences {
			if row.Change == change {
				left--
				where := strings.TrimSpace(place(row.File, row.Row) + " " + printable(row.Column))
				fmt.Fprintf(w, "  %-7s  %s  %q: %s", change, where, core.Shorten(row.Text, 80), spellDifference(row.Difference))
				if row.Trend != corpus.Same {
					fmt.Fprintf(w, "  (%s)", row.Trend)
				}
				fmt.Fprintln(w)
			}
		}
		if left > 0 && change == corpus.OtherTree {
			fmt.Fprintf(w, "  and %s more with another tree (--all)\n", grouped(left))
		} else if left > 0 {
			fmt.Fprintf(w, "  and %s more %s (--all)\n", grouped(left), change)
		}
	}
}

// spellDifference writes the fields that changed, or else both results whole.
func spellDifference(d corpus.Difference) string {
	arrow := func(before, after, absent string) string {
		before, after = corpus.Excerpts(before, after, 200)
		return printable(cmp.Or(before, absent) + " → " + cmp.Or(after, absent))
	}
	if len(d.Fields) == 0 {
		return arrow(d.Before, d.After, "no match")
	}
	var parts []string
	for _, f := range d.Shorten().Fields {
		name := f.Name
		if f.Match > 0 {
			name = strings.TrimSpace(fmt.Sprintf("match %d %s", f.Match, name))
		}
		parts = append(parts, strings.TrimSpace(printable(name)+" "+arrow(f.Before, f.After, "none")))
	}
	if more := len(d.Fields) - len(parts); more > 0 {
		parts = append(parts, fmt.Sprintf("and %s", core.Counted(more, "more field")))
	}
	return strings.Join(parts, "; ")
}
