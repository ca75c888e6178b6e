// Package relearn puts a newly learned grammar into a file that people may have edited.
//
// The file is all that is kept, so it must say which lines learning wrote. It ends in a comment
// with a fingerprint of each. A line without one is somebody's own, and a fingerprint without
// a line stands for one that somebody deleted or changed. If the comment is lost, all lines are their own.
//
// Invariant: own lines stay as they were typed, and in their order. Only one that
// starts with | and has lost the line above it gets its name in place of the |.
package relearn

import (
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Merged is a grammar with newly learned lines in place of the earlier ones.
type Merged struct {
	Source string
	Own    int // the lines that people wrote or changed
}

// Merge replaces what learning wrote in current, which may be empty. It fails if either text has a syntax error.
func Merge(current, learned string) (Merged, error) {
	old, err := read(current)
	if err != nil {
		return Merged{}, err
	}
	next, err := read(learned)
	if err != nil {
		return Merged{}, fmt.Errorf("learning went wrong: %w", err)
	}
	m := merger{old: old.lines, deleted: old.stamp, said: map[string]bool{}}
	m.findOwn()
	m.adoptRoot(next.lines)
	fresh := without(next.lines, m.isSaid)
	lines := m.weave(m.complete(rootOf(next.lines), fresh))

	var prints []string
	for _, l := range lines {
		if !l.own {
			prints = append(prints, l.fingerprint())
		}
	}
	for _, l := range fresh {
		if m.isRefused(l) { // so that it is refused the next time too
			prints = append(prints, l.fingerprint())
		}
	}
	source, err := write(lines)
	return Merged{source + stampOf(prints), len(m.own)}, err
}

// Memory returns about how many bytes it takes to merge two texts, and to compare the result with either.
func Memory(current, learned string) int64 {
	const perByte = 100 // for several syntax trees
	return perByte * int64(len(current)+len(learned))
}

// Locale returns the @locale of a text, even one with errors, or "".
func Locale(source string) string {
	for _, d := range syntax.Parse(source, 0).Directives {
		if d.Keyword == "locale" {
			return d.Value.Text
		}
	}
	return ""
}

// Unstamped returns a text without the fingerprints at its end.
func Unstamped(source string) string {
	text, stamp, _ := strings.Cut(source, "\n"+stampTitle+"\n")
	for line := range strings.Lines(stamp) {
		if !stampLine.MatchString(strings.TrimSpace(line)) {
			return source
		}
	}
	return text
}

type merger struct {
	old     []line
	own     []line          // of old
	imports []line          // of old, the learned ones
	deleted map[string]bool // the fingerprints of learned lines that are no longer there
	said    map[string]bool // the subjects and alternatives of own lines
	kept    map[string]bool // the fingerprints of earlier learned lines that own ones need
}

func alternativeOf(l line, p syntax.Pattern) string { return l.topic() + p.String() }

func (m *merger) findOwn() {
	var present []string
	for i := range m.old {
		l := &m.old[i]
		print := l.fingerprint()
		l.own = !m.deleted[print]
		if !l.own {
			present = append(present, print)
			if l.is("import") {
				m.imports = append(m.imports, *l)
			}
			continue
		}
		m.own, m.said[l.subject()] = append(m.own, *l), true
		if l.Rule != nil {
			for _, p := range l.alternatives() {
				m.said[alternativeOf(*l, p)] = true
			}
		}
	}
	for _, print := range present {
		delete(m.deleted, print)
	}
}

func rootOf(lines []line) string {
	if i := slices.IndexFunc(lines, func(l line) bool { return l.is("root") }); i >= 0 {
		return lines[i].Directive.Value.Text
	} else if i := slices.IndexFunc(lines, func(l line) bool { return l.Rule != nil }); i >= 0 {
		return lines[i].name()
	}
	return ""
}

// adoptRoot gives the learned root the name of one that people wrote, so that their lines are still used.
func (m *merger) adoptRoot(learned []line) {
	theirs, ours := rootOf(m.old), rootOf(learned)
	written := slices.ContainsFunc(m.own, func(l line) bool { return l.name() == theirs || l.is("root") })
	taken := slices.ContainsFunc(learned, func(l line) bool { return l.name() == theirs || slices.Contains(l.uses(), ours) })
	if !written || taken {
		return
	}
	for _, l := range learned {
		if l.name() == ours {
			l.Rule.Name.Text = theirs
		}
	}
}

// without drops some lines, but not the blank line before them. drop may change the line that it is shown.
func without(lines []line, drop func(*line) bool) (left []line) {
	gap := false
	for _, l := range lines {
		gap = gap || l.gap
		if !drop(&l) {
			l.gap, gap = gap, false
			left = append(left, l)
		}
	}
	return left
}

// isRefused reports whether a learned line was learned before, and then deleted or changed.
func (m *merger) isRefused(l line) bool { return m.deleted[l.fingerprint()] && !l.is("import") }

// isSaid reports whether own lines say all that a learned one does. From a rule it takes the alternatives that they have.
func (m *merger) isSaid(l *line) bool {
	return !m.isRefused(*l) && (m.said[l.subject()] || l.Rule != nil && !m.trim(l))
}

// trim reports whether any alternative is left.
func (m *merger) trim(l *line) bool {
	all := l.alternatives()
	left := slices.DeleteFunc(slices.Clone(all), func(p syntax.Pattern) bool { return m.said[alternativeOf(*l, p)] })
	if len(left) > 0 && len(left) < len(all) {
		l.Rule.Pattern.Items = left
		if len(left) == 1 {
			l.Rule.Pattern = left[0]
		}
		l.body = l.Rule.Pattern.String() + " " + l.Rule.Clauses()
	}
	return len(left) > 0
}

func byName(lines []line) map[string][]line {
	rules := map[string][]line{}
	for _, l := range lines {
		rules[l.name()] = append(rules[l.name()], l)
	}
	return rules
}

// complete leaves out the learned lines that were refused, or that nothing uses. But a name that is used and
// would have no line gets its refused ones after all, or else keeps its earlier ones, as an import does.
func (m *merger) complete(root string, learned []line) []line {
	fresh := slices.DeleteFunc(slices.Clone(learned), m.isRefused)
	ownRules, freshRules, learnedRules, oldRules := byName(m.own), byName(fresh), byName(learned), byName(m.old)
	needed := []string{root}
	for _, l := range slices.Concat(m.own, freshRules[""]) {
		needed = append(append(needed, l.name()), l.uses()...)
	}
	m.kept = map[string]bool{}
	used, restored := map[string]bool{"": true}, map[string]bool{}
	for i := 0; i < len(needed); i++ {
		name := needed[i]
		if used[name] {
			continue
		}
		used[name] = true
		lines := freshRules[name]
		switch {
		case lines != nil || ownRules[name] != nil:
		case learnedRules[name] != nil:
			lines, restored[name] = learnedRules[name], true
		case oldRules[name] != nil:
			lines = oldRules[name]
			for _, l := range lines {
				m.kept[l.fingerprint()] = true
			}
		default:
			m.keepImportOf(name, fresh)
		}
		for _, l := range lines {
			needed = append(needed, l.uses()...)
		}
	}
	return without(learned, func(l *line) bool { return !used[l.name()] || m.isRefused(*l) && !restored[l.name()] })
}

// keepImportOf keeps the earlier learned imports that a name may come from, unless they are learned again.
func (m *merger) keepImportOf(name string, fresh []line) {
	for _, l := range m.imports {
		prefix, print := l.Directive.As.Text, l.fingerprint()
		again := slices.ContainsFunc(fresh, func(l line) bool { return l.is("import") && l.fingerprint() == print })
		if !again && (prefix == "" || strings.HasPrefix(name, prefix+".")) {
			m.kept[print] = true
		}
	}
}
