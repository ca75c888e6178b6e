package corpus

// How one row's two results differ, in words.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// Difference is how one text's result differs between two grammars.
type Difference struct {
	Change Change `json:"change" enum:"gained lost changed tree"`
	// Before and After are the results in words, for people: their values, or if
	// those are the same, also their spans and captures. No match is "".
	// For OtherTree they are the best trees in brackets, with the number of trees.
	Before string `json:"before"`
	After  string `json:"after"`
	// Fields holds only what changed. It is empty unless both sides have as many matches.
	Fields []FieldChange `json:"fields,omitempty"`
	// Trend is set by a [Diff], for a row that has a label.
	Trend Trend `json:"trend,omitempty" enum:"better worse"`
}

// FieldChange is a capture, or a key of the root's value, that has another value.
type FieldChange struct {
	Match  int    `json:"match,omitempty"` // from 1, where the row has several
	Name   string `json:"name"`            // "" for a root's value that is no map
	Before string `json:"before"`          // JSON; "" if it is absent. The values of a repeated capture are a list
	After  string `json:"after"`
}

// Compare reports whether two results differ, as [Digest] defines it, and how.
// g is either of the grammars, and writes the values. To show trees, the results need [core.ParseOptions.Trees].
func Compare(g *core.Grammar, before, after core.Result) (Difference, bool) {
	d := Difference{Change: changeOf(before, after)}
	switch d.Change {
	case Unchanged:
		return d, false
	case OtherTree:
		d.Before, d.After = describeTrees(before, after), describeTrees(after, before)
		return d, true
	}
	for detail := values; detail <= captureSpans && d.Before == d.After; detail++ {
		d.Before, d.After = describe(g, before, detail), describe(g, after, detail)
	}
	if len(before.Matches) == len(after.Matches) {
		d.Fields = changedFields(g, before.Matches, after.Matches)
	}
	return d, true
}

// changeOf is [Digest.Since], with all the bits of the trees' hashes.
func changeOf(before, after core.Result) Change {
	change := DigestOf(after).Since(DigestOf(before))
	if change == Unchanged && !slices.EqualFunc(before.Matches, after.Matches, sameTrees) {
		return OtherTree
	}
	return change
}

func sameTrees(a, b core.Match) bool {
	return a.Shape == 0 || b.Shape == 0 || a.Shape == b.Shape && a.Count == b.Count
}

// What Shorten leaves of a difference.
const (
	shownCharacters = 600
	shownFields     = 20
)

// Shorten returns as much of a difference as a page shows. It keeps none of d's memory.
func (d Difference) Shorten() Difference {
	d.Before, d.After = shortenPair(d.Before, d.After)
	d.Fields = slices.Clone(d.Fields[:min(len(d.Fields), shownFields)])
	for i, f := range d.Fields {
		d.Fields[i].Before, d.Fields[i].After = shortenPair(f.Before, f.After)
	}
	return d
}

func shortenPair(a, b string) (string, string) {
	a, b = Excerpts(a, b, shownCharacters)
	return strings.Clone(a), strings.Clone(b)
}

// Excerpts shortens two texts to about so many characters, and keeps the place where they first differ.
func Excerpts(a, b string, most int) (string, string) {
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	if lead := most / 2; same > lead && max(len(a), len(b)) > most {
		start := same - lead/2
		for start > 0 && a[start]&0xC0 == 0x80 { // inside a character
			start--
		}
		a, b = "…"+a[start:], "…"+b[start:]
	}
	return core.Shorten(a, most), core.Shorten(b, most)
}

// How much of a result is put in words. Each level adds to the one before.
const (
	values = iota
	spansAndCaptures
	captureSpans
)

func describe(g *core.Grammar, result core.Result, detail int) string {
	if result.Status == core.StatusLimit || result.Status == core.StatusError {
		return fmt.Sprintf("%s: %s", result.Status, result.Message)
	}
	var words []byte
	for i, m := range result.Matches {
		if i > 0 {
			words = append(words, ", "...)
		}
		words = g.AppendValue(words, m.Value)
		if detail < spansAndCaptures {
			continue
		}
		words = fmt.Appendf(words, " at %d–%d", m.Start, m.End)
		for _, c := range m.Captures {
			words = g.AppendValue(fmt.Appendf(words, " %s=", c.Name), c.Value)
			if detail == captureSpans {
				words = fmt.Appendf(words, " at %d–%d", c.Start, c.End)
			}
		}
	}
	return string(words)
}

// describeTrees writes the trees of those matches of a result that the other has not.
func describeTrees(result, other core.Result) string {
	var words []string
	for i, m := range result.Matches {
		if sameTrees(m, other.Matches[i]) {
			continue
		}
		tree := ""
		if len(m.Trees) > 0 {
			tree = brackets(m.Trees[0])
		}
		switch {
		case m.Count == "infinite":
			tree += " (best of infinitely many trees)"
		case m.Count != "1":
			tree += " (best of " + m.Count + " trees)"
		case other.Matches[i].Count != "1":
			tree += " (the only tree)"
		}
		words = append(words, strings.TrimSpace(tree))
	}
	return strings.Join(words, ", ")
}

// brackets writes a tree as [NP [N dog] [PP …]]. A leaf that could be misread is quoted.
func brackets(tree core.Tree) string {
	var out []byte
	var open []int
	for i, n := range tree {
		for ; len(open) > 0 && open[len(open)-1] != n.Parent; open = open[:len(open)-1] {
			out = append(out, ']')
		}
		if i > 0 {
			out = append(out, ' ')
		}
		if n.Name != "" {
			out, open = append(append(out, '['), n.Name...), append(open, i)
		}
		if n.Name != "" && n.Leaf {
			out = append(out, ' ')
		}
		if n.Leaf && strings.ContainsAny(n.Text, "[]{}\", \t\r\n") {
			out = strconv.AppendQuote(out, n.Text)
		} else if n.Leaf {
			out = append(out, n.Text...)
		}
	}
	return string(out) + strings.Repeat("]", len(open))
}

// changedFields compares the matches in pairs.
func changedFields(g *core.Grammar, before, after []core.Match) (fields []FieldChange) {
	keys, _ := g.ValueKeys()
	captures := g.Captures()
	for i := range before {
		first, match := len(fields), 0
		if len(before) > 1 {
			match = i + 1
		}
		add := func(order []string, old, next map[string]any) {
			for _, name := range changedKeys(order, old, next) {
				f := FieldChange{match, name, written(g, old, name), written(g, next, name)}
				if !slices.Contains(fields[first:min(len(fields), first+shownFields)], f) { // a key often repeats a capture
					fields = append(fields, f)
				}
			}
		}
		old, wasMap := before[i].Value.(map[string]any)
		next, isMap := after[i].Value.(map[string]any)
		if !wasMap || !isMap {
			old, next = map[string]any{"": before[i].Value}, map[string]any{"": after[i].Value}
		}
		add(keys, old, next)
		old, next = capturesOf(before[i]), capturesOf(after[i])
		was, is := hashValue(before[i].Value), hashValue(after[i].Value)
		for name := range old {
			if wasMap && isMap && hashValue(old[name]) == was && hashValue(next[name]) == is {
				delete(old, name) // it is the root's value again, whose keys are listed
				delete(next, name)
			}
		}
		add(captures, old, next)
	}
	return fields
}

// changedKeys returns the keys whose values differ: first those in order, then the others sorted.
func changedKeys(order []string, old, next map[string]any) (keys []string) {
	changed := map[string]bool{}
	for _, side := range []map[string]any{old, next} {
		for key := range side {
			a, inOld := old[key]
			b, inNext := next[key]
			if inOld != inNext || hashValue(a) != hashValue(b) {
				changed[key] = true
			}
		}
	}
	for _, key := range order {
		if changed[key] {
			keys = append(keys, key)
			delete(changed, key)
		}
	}
	return append(keys, slices.Sorted(maps.Keys(changed))...)
}

func written(g *core.Grammar, fields map[string]any, name string) string {
	value, present := fields[name]
	if !present {
		return ""
	}
	return string(g.AppendValue(nil, value))
}

func capturesOf(m core.Match) map[string]any {
	all := map[string][]any{}
	for _, c := range m.Captures {
		all[c.Name] = append(all[c.Name], c.Value)
	}
	fields := make(map[string]any, len(all))
	for name, values := range all {
		fields[name] = values
		if len(values) == 1 {
			fields[name] = values[0]
		}
	}
	return fields
}
