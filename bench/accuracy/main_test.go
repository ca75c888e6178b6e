package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core/corpus"
)

func TestOnlyOddRowsAreHeldOut(t *testing.T) {
	s := scorer{folder: t.TempDir(), judged: map[[2]string][]*corpus.Judgement{}}
	const rows = `{"text": "drei", "spans": [{"value": 3}]}
		{"text": "vier und x", "spans": [{"value": 4}, {"value": 10}]}`
	if err := os.WriteFile(filepath.Join(s.folder, "n_de.jsonl"), []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	unable := extractor{"Unable", func(context.Context, set, []row) ([][]span, error) { return nil, errors.ErrUnsupported }}
	lines := []line{{"German", []set{{"n_de", "number", judgeAmounts}}}}
	columns, err := s.columns(t.Context(), table{lines: lines}, []extractor{{"Espalier", espalier}, unable})
	if err != nil {
		t.Fatal(err)
	}
	const want = `| Set | Values | Espalier | Espalier on the development rows |
| --- | ---: | ---: | ---: |
| German | 2 | 66.7 (100.0 / 50.0) | 100.0 |
`
	if diff := cmp.Diff(want, markdown(columns)); diff != "" {
		t.Error(diff)
	}
}
