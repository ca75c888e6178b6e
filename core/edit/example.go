package edit

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// AddReject returns the edits that add a @reject for a text.
func (d *Document) AddReject(text string) []Edit { return d.AddRejectAt(text, core.Now{}) }

// AddRejectAt is AddReject for a text with a reference time, which the line then states.
func (d *Document) AddRejectAt(text string, now core.Now) []Edit {
	example := exampleAt(text, now)
	example.Reject = true
	return d.putExample(example, now)
}

func exampleAt(text string, now core.Now) syntax.Example {
	written := now.String()
	if strings.Contains(written, "T") {
		written = strings.TrimSuffix(written, ":00")
	}
	return syntax.Example{Text: text, Now: syntax.Word{Text: written}}
}

// AddExample returns the edits that add an @example with the values that a text
// gives now. A text that does not match yet is added without values, as a goal.
func (d *Document) AddExample(ctx context.Context, text string) ([]Edit, error) {
	return d.AddExampleAt(ctx, text, core.Now{})
}

// AddExampleAt is AddExample for a text with a reference time, which the line then states.
func (d *Document) AddExampleAt(ctx context.Context, text string, now core.Now) ([]Edit, error) {
	entries, err := d.trueEntries(ctx, text, now)
	if _, broken := errors.AsType[*core.CompileError](err); err != nil && !broken {
		return nil, err
	}
	example := exampleAt(text, now)
	if len(entries) > 0 {
		example.Want.Text = "{" + strings.Join(entries, ", ") + "}"
	}
	return d.putExample(example, now), nil
}

// putExample puts an example in place of those with its text and reference time, or else below the last.
func (d *Document) putExample(example syntax.Example, now core.Now) []Edit {
	var edits []replacement
	for _, old := range d.file.Examples {
		then, _ := core.ParseNow(old.Now.Text) // as the syntax's reader has
		if old.Text != example.Text || old.Root.Text != "" || then != now {
			continue
		}
		if edits == nil {
			edits = append(edits, replacement{old.Span, example.String()})
		} else {
			edits = append(edits, d.removal(old.Span))
		}
	}
	switch end := len(strings.TrimRightFunc(d.source, syntax.IsSpace)); {
	case edits != nil:
		return d.edits(edits...)
	case len(d.file.Examples) > 0:
		return d.edits(d.lineAfter(d.file.Examples[len(d.file.Examples)-1].Span.End, example.String()))
	case end == 0:
		return d.edits(insertion(len(d.source), example.String()+"\n"))
	default:
		return d.edits(replacement{syntax.Span{Start: end, End: len(d.source)}, "\n\n" + example.String() + "\n"})
	}
}

// trueEntries returns the entries "Name: [values]" that hold of the text. Each is
// tried as an example first: the name of a capture may mean something wider there.
// That takes grammars with other examples than the document's, so it compiles its own.
func (d *Document) trueEntries(ctx context.Context, text string, now core.Now) ([]string, error) {
	var rules strings.Builder // without the examples, which may be broken or slow
	end := 0
	for _, e := range d.file.Examples {
		rules.WriteString(d.source[end:e.Span.Start])
		end = e.Span.End
	}
	rules.WriteString(d.source[end:])
	g, err := core.Compile(ctx, core.Text(d.name, rules.String()), d.opts)
	if err != nil {
		return nil, err
	}
	entries := d.entries(ctx, g, text, now)
	for _, entry := range entries {
		fmt.Fprintf(&rules, "\n%s => {%s}", new(exampleAt(text, now)).String(), entry)
	}
	g, err = core.Compile(ctx, core.Text(d.name, rules.String()), d.opts)
	if err != nil {
		return nil, err
	}
	var kept []string
	for i, result := range g.Test(ctx, core.ParseOptions{}) {
		if result.Failure == "" {
			kept = append(kept, entries[i])
		}
	}
	return kept, ctx.Err()
}

// entries lists each capture that occurs, after the root if that has a value of its own.
func (d *Document) entries(ctx context.Context, g *core.Grammar, text string, now core.Now) []string {
	var roots []any
	captured := map[string][]any{}
	for _, match := range g.Parse(ctx, text, core.ParseOptions{Now: now}).Matches {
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
