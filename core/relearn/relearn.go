// Package relearn puts a newly learned grammar into a file that people may have edited.
//
// The file is all that is kept, so it must say what learning wrote. It ends in a comment with a fingerprint
// of each learned line, and of each alternative in one. A line without a fingerprint is somebody's own, and
// a fingerprint of nothing stands for something that they deleted. If the comment is lost, all lines are their own.
//
// Invariant: own lines stay as they were typed, and in their order. Only one that
// starts with | and has lost the line above it gets its name in place of the |.
package relearn

import (
	"fmt"
	"maps"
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
	m := newMerger(old)
	m.adoptRoot(next.lines)
	next.lines = m.stateCaptures(next.lines)
	lines := m.weave(m.complete(rootOf(next.lines), without(next.lines, m.isSaid)))
	for _, l := range lines {
		if !l.own {
			setAll(m.stamp, l.prints())
		}
	}
	source, err := write(lines)
	return Merged{source + stampOf(m.stamp), len(m.own)}, err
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

// Unstamped returns a text without its fingerprints.
func Unstamped(source string) string { return wholeStamp.ReplaceAllString(source, "") }

type merger struct {
	old          []line
	own, imports []line          // of old; the imports are the learned ones
	said         map[string]bool // the subjects of own lines, and the fingerprints of their alternatives

	// These hold fingerprints.
	deleted map[string]bool // of what was learned, and is no longer there
	kept    map[string]bool // of earlier learned lines that own ones need
	stamp   map[string]bool // for the merged file
}

func newMerger(f file) *merger {
	m := &merger{old: f.lines, said: map[string]bool{}, kept: map[string]bool{}, stamp: maps.Clone(f.stamp)}
	for i := range m.old {
		l := &m.old[i]
		prints := l.prints()
		l.own = !f.stamp[prints[0]]
		if l.own {
			m.own, m.said[l.subject()] = append(m.own, *l), true
			setAll(m.said, prints)
			continue
		} else if l.is("import") {
			m.imports = append(m.imports, *l)
		}
		for _, print := range prints {
			delete(m.stamp, print)
		}
	}
	if len(m.own) == len(m.old) { // whoever deleted all that was learned wants a new start
		clear(m.stamp)
	}
	m.deleted = maps.Clone(m.stamp)
	maps.DeleteFunc(m.deleted, func(print string, _ bool) bool { return m.said[print] })
	return m
}

func setAll(set map[string]bool, keys []string) {
	for _, key := range keys {
		set[key] = true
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

// stateCaptures adds @capture lines to a grammar that captures just what its root names, if own lines would upset that.
func (m *merger) stateCaptures(learned []line) []line {
	root := rootOf(learned)
	isCapture := func(l line) bool { return l.is("capture") }
	upset := slices.ContainsFunc(m.own, func(l line) bool { return isCapture(l) || l.name() == root })
	if !upset || !slices.ContainsFunc(m.old, isCapture) || slices.ContainsFunc(learned, isCapture) {
		return learned
	}
	var text string
	for _, l := range byName(learned)[root] {
		for _, name := range l.uses() {
			if capture := "@capture " + name + "\n"; !strings.Contains(text, capture) {
				text += capture
			}
		}
	}
	captures, _ := read(text) // which holds only names
	return slices.Insert(learned, max(0, slices.IndexFunc(learned, func(l line) bool { return l.Rule != nil })), captures.lines...)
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

// isRefused reports whether all that a learned line says was learned before, and then deleted.
func (m *merger) isRefused(l line) bool {
	if l.Rule == nil {
		return m.deleted[l.fingerprint()] && !l.is("import")
	}
	return len(l.alternativesNotIn(m.deleted)) == 0
}

// isSaid reports whether own lines say all that a learned one does. It trims
// a rule of the alternatives that they have, and of deleted ones if others are left.
func (m *merger) isSaid(l *line) bool {
	if l.Rule == nil {
		return m.said[l.subject()]
	} else if len(l.alternativesNotIn(m.said)) == 0 {
		return true
	}
	l.trim(m.said)
	l.trim(m.deleted)
	return false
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
