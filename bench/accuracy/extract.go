package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

var peersDir = filepath.Join("bench", "peers")

// extractor finds the matches in each row. For a task or a language that it does not know, it returns errors.ErrUnsupported.
type extractor struct {
	name    string
	extract func(ctx context.Context, s set, rows []row) ([][]span, error)
}

// anyTime is the task of finding dates and times, with relative ones resolved against the row's reference time.
const anyTime = "time"

// grammarFor names the standard grammar for a task.
func grammarFor(task string) string {
	if task == anyTime {
		return "std/date"
	}
	return "std/" + task
}

var peers = []extractor{
	peer("Recognizers-Text", "recognizers", "weight", "date", anyTime, "duration", "number", "money", "measure"),
	peer("…with fractions respelled", "respelled", "weight"),
	peer("chrono", "chrono", "date", anyTime),
}

func espalier(ctx context.Context, s set, rows []row) ([][]span, error) {
	source, _ := core.Standard(grammarFor(s.task))
	g, err := core.Compile(ctx, source, core.Options{Locale: s.language()})
	if err != nil {
		return nil, err
	}
	spans := make([][]span, len(rows))
	for i, r := range rows {
		now, err := core.ParseNow(r.Now)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", i+1, err)
		}
		result := g.Parse(ctx, r.Text, core.ParseOptions{Now: now})
		if result.Message != "" {
			return nil, fmt.Errorf("row %d: %s", i+1, result.Message)
		}
		for _, m := range result.Matches {
			// Through JSON, so that values have the types of the labels and of the peers' results.
			found := span{Start: m.Start, End: m.End}
			if err := json.Unmarshal(g.AppendValue(nil, m.Value), &found.Value); err != nil {
				return nil, err
			}
			spans[i] = append(spans[i], found)
		}
	}
	return spans, nil
}

var datePattern = regexp.MustCompile(`\b(?:(?:(\d\d?) )?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*(?: (\d\d?))?,? )?(1\d{3}|20\d\d)\b`)

// oneLine finds dates with one regular expression. Its score shows how easy a set is.
func oneLine(_ context.Context, s set, rows []row) ([][]span, error) {
	if s.task != "date" {
		return nil, errors.ErrUnsupported
	}
	spans := make([][]span, len(rows))
	for i, r := range rows {
		for _, at := range datePattern.FindAllStringIndex(r.Text, -1) {
			groups := datePattern.FindStringSubmatch(r.Text[at[0]:at[1]])
			day, month, value := cmp.Or(groups[1], groups[3]), groups[2], groups[4]
			if parsed, err := time.Parse("Jan", month); err == nil {
				value += parsed.Format("-01")
			}
			if day != "" {
				value += fmt.Sprintf("-%02s", day)
			}
			start, end := utf8.RuneCountInString(r.Text[:at[0]]), utf8.RuneCountInString(r.Text[:at[1]])
			spans[i] = append(spans[i], span{Start: start, End: end, Value: value})
		}
	}
	return spans, nil
}

func buildPeers(ctx context.Context) error {
	return exec.CommandContext(ctx, "npm", "run", "--silent", "--prefix", peersDir, "build").Run()
}

// lacksLanguage is the exit status of a driver whose peer cannot do a task in a language.
const lacksLanguage = 4

func peer(name, driver string, tasks ...string) extractor {
	return extractor{name, func(ctx context.Context, s set, rows []row) (spans [][]span, err error) {
		if !slices.Contains(tasks, s.task) {
			return nil, errors.ErrUnsupported
		}
		input, err := json.Marshal(rows)
		if err != nil {
			return nil, err
		}
		cmd := exec.CommandContext(ctx, "node", filepath.Join(peersDir, "dist", "extract.js"), driver, s.task, s.language())
		cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
		output, err := cmd.Output()
		if cmd.ProcessState.ExitCode() == lacksLanguage {
			return nil, errors.ErrUnsupported
		} else if err != nil {
			return nil, err
		}
		err = json.Unmarshal(output, &spans)
		return spans, err
	}}
}
