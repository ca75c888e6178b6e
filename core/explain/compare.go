package explain

import (
	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Difference is how one text's result differs between two grammars.
type Difference struct {
	Change string `json:"change"` // "gained", "lost" or "changed"
	// Before and After are the results in words, for people: their values, or if
	// those are the same, also their spans and captures. No match is "".
	Before string `json:"before"`
	After  string `json:"after"`
}

// Compare reports whether two results differ in their status, spans, values or
// captures, and how. g is either of the grammars, and writes the values.
func Compare(g *core.Grammar, before, after core.Result) (Difference, bool) {
	words := func(result core.Result, detailed bool) string {
		return string(corpus.Append(nil, g, result, detailed))
	}
	d := Difference{Change: "changed", Before: words(before, true), After: words(after, true)}
	switch was, is := before.Status == core.StatusMatch, after.Status == core.StatusMatch; {
	case d.Before == d.After:
		return Difference{}, false
	case was && !is:
		d.Change = "lost"
	case is && !was:
		d.Change = "gained"
	}
	if before, after := words(before, false), words(after, false); before != after {
		d.Before, d.After = before, after
	}
	return d, true
}

// CompareExamples takes what two grammars' Test returned, and returns the second
// one's examples that fail and did not, and then those that pass and did not.
func CompareExamples(before, after []core.ExampleResult) []core.ExampleResult {
	type key struct {
		text   string
		reject bool
	}
	failed := map[key]int{} // One text may stand on several lines.
	for _, e := range before {
		if e.Failure != "" {
			failed[key{e.Text, e.Reject}]++
		}
	}
	examples := []core.ExampleResult{}
	for _, e := range after {
		if k := (key{e.Text, e.Reject}); e.Failure != "" {
			if failed[k]--; failed[k] < 0 {
				examples = append(examples, e)
			}
		}
	}
	for _, e := range after {
		if k := (key{e.Text, e.Reject}); e.Failure == "" && failed[k] > 0 {
			failed[k]--
			examples = append(examples, e)
		}
	}
	return examples
}
