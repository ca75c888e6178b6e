package corpus

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// Example is an @example or @reject line in a report.
type Example struct {
	Line    int      `json:"line"`
	Rule    string   `json:"rule,omitempty"`
	Text    string   `json:"text"`
	Now     core.Now `json:"now,omitzero"`
	Reject  bool     `json:"reject"`
	Failure string   `json:"failure"` // "" if it passes
}

// CompareExamples takes what two grammars' Test returned, and returns the second
// one's examples that fail and did not, and then those that pass and did not.
func CompareExamples(before, after []core.ExampleResult) []Example {
	type key struct {
		rule, text string
		now        core.Now
		reject     bool
	}
	failed := map[key]int{} // One text may stand on several lines.
	for _, e := range before {
		if e.Failure != "" {
			failed[key{e.Rule, e.Text, e.Now, e.Reject}]++
		}
	}
	examples := []Example{}
	for _, e := range after {
		if k := (key{e.Rule, e.Text, e.Now, e.Reject}); e.Failure != "" {
			failed[k]--
			if failed[k] < 0 {
				examples = append(examples, Example(e))
			}
		}
	}
	for _, e := range after {
		if k := (key{e.Rule, e.Text, e.Now, e.Reject}); e.Failure == "" && failed[k] > 0 {
			failed[k]--
			examples = append(examples, Example(e))
		}
	}
	return examples
}

// ExampleRows returns the distinct texts of two grammars' examples of the root, numbered by
// their lines. An ID is the place among the examples of after and then before.
func ExampleRows(before, after []core.ExampleResult) []Row {
	var rows []Row
	seen := map[Row]bool{}
	for id, e := range slices.Concat(after, before) {
		if key := (Row{Text: e.Text, Now: e.Now}); e.Rule == "" && !seen[key] {
			seen[key] = true
			rows = append(rows, Row{ID: id, Text: e.Text, Now: e.Now, Number: e.Line})
		}
	}
	return rows
}
