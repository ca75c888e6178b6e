package edit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func (d *document) reject() (any, error) {
	return d.pin(syntax.Example{Reject: true, Text: d.Text}), nil
}

// example pins the values that the text gives now. One that does not match yet
// is pinned without values, as a goal.
func (d *document) example() (any, error) {
	example := syntax.Example{Text: d.Text}
	if entries := d.trueEntries(); len(entries) > 0 {
		example.Want.Text = "{" + strings.Join(entries, ", ") + "}"
	}
	return d.pin(example), nil
}

// pin puts an example in place of those with its text, or else below the last.
func (d *document) pin(example syntax.Example) changes {
	var edits []replacement
	for _, old := range d.file.Examples {
		if old.Text != example.Text {
			continue
		}
		if edits == nil {
			edits = append(edits, replacement{old.Span, example.String()})
		} else {
			edits = append(edits, d.removal(old.Span))
		}
	}
	switch end := len(strings.TrimRightFunc(d.Source, syntax.IsSpace)); {
	case edits != nil:
		return d.changes(edits...)
	case len(d.file.Examples) > 0:
		return d.changes(d.lineAfter(d.file.Examples[len(d.file.Examples)-1].Span.End, example.String()))
	case end == 0:
		return d.changes(insertion(len(d.Source), example.String()+"\n"))
	default:
		return d.changes(replacement{syntax.Span{Start: end, End: len(d.Source)}, "\n\n" + example.String() + "\n"})
	}
}

// trueEntries returns the entries "Name: [values]" that hold of the text. Each is
// tried as an example first: the name of a capture may mean something wider there.
func (d *document) trueEntries() []string {
	var rules strings.Builder // without the examples, which may be broken or slow
	end := 0
	for _, e := range d.file.Examples {
		rules.WriteString(d.Source[end:e.Span.Start])
		end = e.Span.End
	}
	rules.WriteString(d.Source[end:])
	g, err := core.Compile(d.ctx, core.Text(d.File, rules.String()), d.opts)
	if err != nil {
		return nil
	}
	entries := d.entries(g)
	for _, entry := range entries {
		fmt.Fprintf(&rules, "\n@example %s => {%s}", syntax.Quote(d.Text), entry)
	}
	if g, err = core.Compile(d.ctx, core.Text(d.File, rules.String()), d.opts); err != nil {
		return nil
	}
	var kept []string
	for i, result := range g.Test(d.ctx, core.ParseOptions{}) {
		if result.Failure == "" {
			kept = append(kept, entries[i])
		}
	}
	return kept
}

// entries lists each capture that occurs, after the root if that has a value of its own.
func (d *document) entries(g *core.Grammar) []string {
	var roots []any
	captured := map[string][]any{}
	for _, match := range g.Parse(d.ctx, d.Text, core.ParseOptions{}).Matches {
		roots = append(roots, match.Value)
		for _, c := range match.Captures {
			captured[c.Name] = append(captured[c.Name], c.Value)
		}
	}
	names, root := g.Captures(), g.Settings().Root
	valued := slices.ContainsFunc(d.file.Rules, func(r syntax.Rule) bool { return r.Name.Text == root && r.Value.Text != "" })
	if valued || len(captured) == 0 || captured[root] != nil {
		names, captured[root] = append([]string{root}, names...), roots
	}
	var entries []string
	for _, name := range names {
		if values := captured[name]; values != nil {
			entries = append(entries, mapKey(name)+": "+asExpression(g.AppendValue(nil, values)))
			delete(captured, name)
		}
	}
	return entries
}

// asExpression respells JSON, which has the author's order of keys, as an expression.
func asExpression(data []byte) string {
	var b strings.Builder
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	for {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil {
			return b.String()
		}
		if separator := data[start]; separator == ',' || separator == ':' {
			b.WriteString(string(separator) + " ")
		}
		switch t := token.(type) {
		case nil:
			b.WriteString("nil")
		case string:
			if bytes.HasPrefix(data[decoder.InputOffset():], []byte(":")) {
				b.WriteString(mapKey(t))
			} else {
				b.WriteString(strconv.Quote(t))
			}
		case json.Number:
			b.WriteString(t.String())
			if _, err := t.Int64(); err != nil && !strings.ContainsAny(t.String(), ".eE") {
				b.WriteString(".0") // too large for a whole number
			}
		default:
			fmt.Fprint(&b, t)
		}
	}
}
