package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// runReport is what run says on standard error when it is done.
type runReport struct {
	table.Summary
	workers          int
	compile, elapsed time.Duration
}

// printWarnings prints the first few of a grammar's warnings. An unused rule changes no result, so it is left to check.
func printWarnings(con *console, g *core.Grammar, source string) {
	const most = 3
	warnings := slices.DeleteFunc(g.Warnings(), func(d core.Diagnostic) bool { return d.Severity != "warning" || d.Code == "unused" })
	for _, d := range warnings[:min(len(warnings), most)] {
		fmt.Fprintln(con.err, d)
	}
	if len(warnings) > most {
		con.note(fmt.Sprintf("%s; to see all, run: espalier check %s", core.Counted(len(warnings)-most, "more warning"), source))
	}
}

func (r runReport) printSummary(con *console, output, format string) {
	line := fmt.Sprintf("%s, %s matched", core.Counted(r.Rows, "row"), grouped(r.Matched))
	if r.Rows > 0 {
		line += fmt.Sprintf(" (%.1f%%)", float64(1000*r.Matched/r.Rows)/10) // rounded down, so that 100% is all
	}
	if r.Guesses > 0 {
		line += fmt.Sprintf(", %s of them guessed by the catch-all", grouped(r.Guesses))
	}
	line += fmt.Sprintf(", in %.2f s", r.elapsed.Seconds())
	if r.Rows >= 1000 {
		line += fmt.Sprintf(" (%s rows/s)", grouped(int64(float64(r.Rows)/r.elapsed.Seconds())))
	}
	if output != "" {
		line += fmt.Sprintf("; wrote %s as %s", output, format)
	}
	fmt.Fprintln(con.err, line)
}

func (r runReport) printProblems(con *console) {
	var counts []string
	if r.Limited > 0 {
		counts = append(counts, core.Counted(r.Limited, "row")+" reached a limit")
	}
	if r.Failed > 0 {
		counts = append(counts, core.Counted(r.Failed, "row")+" failed")
	}
	if len(counts) > 0 {
		con.note(strings.Join(counts, " and ") + "; first, " + r.Problem)
	}
	if r.ValidatorErrors > 0 {
		con.note(fmt.Sprintf("a validator failed to evaluate %s, and so was false; first, %s", core.Counted(r.ValidatorErrors, "time"), r.ValidatorError))
	}
}

// obstacle is a core.Obstacle as --stats gives it.
type obstacle struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Reason string `json:"reason"`
}

// obstacleOf returns what keeps whole files of a run off the fast path, or nil.
func obstacleOf(ctx context.Context, g *core.Grammar, in *inputs, opts *core.ParseOptions) *obstacle {
	if !opts.AllowsFastPath() {
		return &obstacle{Reason: "one of --engine, --filter, --leo, --trees and --overlap all turns it off"}
	}
	if g.FastPath() == nil && slices.ContainsFunc(in.files, func(file *inputFile) bool { return file.format == "html" }) {
		page, _ := g.ForHTML(ctx) // an error has been reported with the rows
		g = cmp.Or(page, g)
	}
	return (*obstacle)(g.FastPath())
}

// fastShare returns the share of the parsed texts that took the fast path.
func (r runReport) fastShare() float64 {
	var parsed int64
	for _, texts := range r.Engines {
		parsed += texts
	}
	return float64(r.Engines[core.FastEngine]) / float64(max(parsed, 1))
}

func (r runReport) printStats(con *console, notFast *obstacle) {
	_ = json.NewEncoder(con.err).Encode(struct { // there is nowhere to report a failure
		Rows            int64            `json:"rows"`
		Matched         int64            `json:"matched"`
		Guesses         int64            `json:"guesses"`
		NoMatch         int64            `json:"no_match"`
		Limit           int64            `json:"limit"`
		Error           int64            `json:"error"`
		Compile         float64          `json:"compile_s"`
		Parse           float64          `json:"parse_s"`
		Total           float64          `json:"total_s"`
		Workers         int              `json:"workers"`
		FastShare       float64          `json:"fast_share"`
		NotFast         *obstacle        `json:"not_fast,omitempty"`
		Engine          string           `json:"engine"`
		Filter          string           `json:"filter"`
		Engines         map[string]int64 `json:"engines"`
		Filters         map[string]int64 `json:"filters"`
		Steps           int64            `json:"steps"`
		ValidatorErrors int64            `json:"validator_errors"`
		ValidatorError  string           `json:"validator_error,omitempty"`
	}{
		r.Rows, r.Matched, r.Guesses, r.Rows - r.Matched - r.Limited - r.Failed, r.Limited, r.Failed,
		r.compile.Seconds(), r.ParseTime.Seconds(), r.elapsed.Seconds(), r.workers, r.fastShare(), notFast,
		commonest(r.Engines), commonest(r.Filters), r.Engines, r.Filters, r.Steps, r.ValidatorErrors, r.ValidatorError,
	})
}

func commonest(counts map[string]int64) (best string) {
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		if counts[name] > counts[best] {
			best = name
		}
	}
	return best
}

// progress shows how far a run has come: as a bar where the inputs' size tells,
// and else as a count. A short run shows nothing.
type progress struct {
	in   *inputs
	bar  *progressbar.ProgressBar
	next time.Time
}

const progressEvery = 200 * time.Millisecond

func newProgress(con *console, in *inputs) *progress {
	size := in.size
	if size == 0 {
		size = -1
	}
	return &progress{in: in, next: time.Now().Add(progressEvery), bar: progressbar.NewOptions64(size,
		progressbar.OptionSetWriter(con.err), progressbar.OptionSetWidth(24), progressbar.OptionSetSpinnerChangeInterval(0))}
}

func (p *progress) update(s table.Summary) {
	if now := time.Now(); now.After(p.next) {
		p.next = now.Add(progressEvery)
		_ = p.bar.Set64(min(p.in.read.Load(), max(p.in.size-1, 0))) // a full bar would stop for good
		p.bar.Describe(core.Counted(s.Rows, "row") + ", " + grouped(s.Matched) + " matched")
	}
}

func (p *progress) clear() { _ = p.bar.Clear() }
