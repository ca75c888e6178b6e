package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/espalier-ide/espalier/core"
)

var peersDir = filepath.Join("bench", "peers")

// extractor finds the matches in each text. For a task that it does not know, it returns errors.ErrUnsupported.
type extractor struct {
	name    string
	extract func(ctx context.Context, task string, texts []string) ([][]span, error)
}

var peers = []extractor{
	peer("Recognizers-Text", "recognizers", "weight", "date", "number", "money", "measure"),
	peer("…with fractions respelled", "respelled", "weight"),
	peer("chrono", "chrono", "date"),
}

func espalier(ctx context.Context, task string, texts []string) ([][]span, error) {
	source, _ := core.Standard("std/" + task)
	g, err := core.Compile(ctx, source, core.Options{Locale: "en"})
	if err != nil {
		return nil, err
	}
	spans := make([][]span, len(texts))
	for i, text := range texts {
		result := g.Parse(ctx, text, core.ParseOptions{})
		if result.Message != "" {
			return nil, fmt.Errorf("row %d: %s", i+1, result.Message)
		}
		for _, m := range result.Matches {
			// Through JSON, so that values have the types of the labels and of the peers' results.
			s := span{Start: m.Start, End: m.End}
			if err := json.Unmarshal(g.AppendValue(nil, m.Value), &s.Value); err != nil {
				return nil, err
			}
			spans[i] = append(spans[i], s)
		}
	}
	return spans, nil
}

func buildPeers(ctx context.Context) error {
	return exec.CommandContext(ctx, "npm", "run", "--silent", "--prefix", peersDir, "build").Run()
}

func peer(name, driver string, tasks ...string) extractor {
	return extractor{name, func(ctx context.Context, task string, texts []string) (spans [][]span, err error) {
		if !slices.Contains(tasks, task) {
			return nil, errors.ErrUnsupported
		}
		input, err := json.Marshal(texts)
		if err != nil {
			return nil, err
		}
		cmd := exec.CommandContext(ctx, "node", filepath.Join(peersDir, "dist", "extract.js"), driver, task)
		cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
		output, err := cmd.Output()
		if err != nil {
			return nil, err
		}
		err = json.Unmarshal(output, &spans)
		return spans, err
	}}
}
