package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// checkReport is the part of the API's report that push shows.
type checkReport struct {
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

// publish publishes the very revision that was pushed, after the check that the editor makes too.
func (p *pusher) publish(ctx context.Context, file *pushed) error {
	grammar, pushed := "POST "+file.route(), ifMatch(file.revision)
	var report checkReport
	if err := p.client.call(ctx, grammar+"/check", pushed, nil, &report); err != nil {
		return err
	}
	if report.Unchanged {
		fmt.Fprintf(p.con.out, "%s: unchanged since version %d\n", file.name, report.Latest)
		return nil
	}
	fmt.Fprint(p.con.err, report.findings(file))
	if report.NeedsOverride && !p.Override {
		fmt.Fprintf(p.con.err, "%s: not published; --override publishes it all the same\n", file.name)
		return exitStatus(exitGrammar)
	}
	var published struct{ Version int }
	request := map[string]any{"message": p.Message, "override": p.Override, "checked": report.Checked}
	if err := p.client.call(ctx, grammar+"/versions", pushed, request, &published); err != nil {
		return err
	}
	fmt.Fprintf(p.con.out, "%s: published version %d\n", file.name, published.Version)
	return nil
}

func (r *checkReport) findings(file *pushed) string {
	var text strings.Builder
	for _, warning := range r.Warnings {
		fmt.Fprintf(&text, "%s: warning: %s\n", file.name, warning)
	}
	for _, e := range r.Failures {
		fmt.Fprintf(&text, "%s:%d: %q: %s\n", file.path, e.Line, e.Text, e.Failure)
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
			fmt.Fprintf(&text, "%s would lose %d, change %d and gain %d of %s\n", d.Name, d.Lost, d.Changed, d.Gained, counted(int64(d.Compared), "text"))
		}
	}
	return text.String()
}
