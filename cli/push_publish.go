package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// checkReport is the part of the API's report that push shows.
type checkReport struct {
	Name          string // of a base
	Revision      int64
	Version       int
	Bases         []checkReport
	Latest        int             `json:"latest_version"`
	Checked       json.RawMessage // sent back as it is
	Unchanged     bool
	NeedsOverride bool `json:"needs_override"`
	Failures      []core.ExampleResult
	Warnings      []string
	Dependents    []struct {
		Name                            string
		Compared, Lost, Changed, Gained int
		AfterErrors                     []core.Diagnostic `json:"after_errors"`
		Examples                        []core.ExampleResult
	}
}

// publishAll starts with the grammars that no other file names. Each takes its bases along, all or none.
func (p *pusher) publishAll(ctx context.Context) error {
	grammars := slices.DeleteFunc(slices.Clone(p.order), func(file *pushed) bool { return file.list })
	var with []string
	named := map[string]bool{}
	for _, file := range grammars {
		with = append(with, file.name)
		for _, ref := range convert.References(file.text) {
			named[ref.Source] = named[ref.Source] || !ref.List
		}
	}
	for _, used := range []bool{false, true} {
		for _, file := range grammars {
			if file.settled || used != (named[file.name] || named[file.name+store.DraftSuffix]) {
				continue
			}
			if err := p.publish(ctx, file, "?with="+url.QueryEscape(strings.Join(with, ","))); err != nil {
				return fmt.Errorf("%s: %w", file.path, err)
			}
		}
	}
	return nil
}

// publish publishes the very revisions that were pushed, after the check that the editor makes too.
func (p *pusher) publish(ctx context.Context, file *pushed, query string) error {
	grammar, pushed := "POST "+file.route(), ifMatch(file.revision)
	var report checkReport
	if err := p.client.call(ctx, grammar+"/check"+query, pushed, nil, &report); err != nil {
		return err
	}
	file.settled = true
	if report.Unchanged {
		fmt.Fprintf(p.con.out, "%s: unchanged since version %d\n", file.name, report.Latest)
		return nil
	}
	for _, base := range report.Bases {
		path := base.Name
		if same := p.planned[libraryItem{name: base.Name}]; same != nil {
			if same.revision != base.Revision {
				return fmt.Errorf("the draft of %s has changed since it was pushed, so nothing was published", base.Name)
			}
			path, same.settled = same.path, true
		}
		fmt.Fprint(p.con.err, base.findings(base.Name, path))
	}
	fmt.Fprint(p.con.err, report.findings(file.name, file.path))
	if report.NeedsOverride && !p.Override {
		fmt.Fprintf(p.con.err, "%s: not published; --override publishes it all the same\n", file.name)
		return exitStatus(exitGrammar)
	}
	var published struct{ Version int }
	request := map[string]any{"message": p.Message, "override": p.Override, "checked": report.Checked}
	if err := p.client.call(ctx, grammar+"/versions"+query, pushed, request, &published); err != nil {
		return err
	}
	for _, each := range append(report.Bases, checkReport{Name: file.name, Version: published.Version}) {
		fmt.Fprintf(p.con.out, "%s: published version %d\n", each.Name, each.Version)
	}
	return nil
}

func (r *checkReport) findings(name, path string) string {
	var text strings.Builder
	for _, warning := range r.Warnings {
		fmt.Fprintf(&text, "%s: warning: %s\n", name, warning)
	}
	for _, e := range r.Failures {
		fmt.Fprintf(&text, "%s:%d: %q: %s\n", path, e.Line, e.Text, e.Failure)
	}
	for _, d := range r.Dependents {
		for _, problem := range d.AfterErrors {
			fmt.Fprintf(&text, "%s would not compile: %s\n", d.Name, problem)
		}
		for _, e := range d.Examples {
			if e.Failure != "" {
				fmt.Fprintf(&text, "%s:%d would fail: %q: %s\n", d.Name, e.Line, e.Text, e.Failure)
			}
		}
		if d.Lost+d.Changed+d.Gained > 0 {
			fmt.Fprintf(&text, "%s would lose %d, change %d and gain %d of %s\n", d.Name, d.Lost, d.Changed, d.Gained, core.Counted(d.Compared, "text"))
		}
	}
	return text.String()
}
