package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core/corpus"
)

func TestUnmarkCountsCodePoints(t *testing.T) {
	want := markedRow{"é 東京 x", []corpus.Span{{Field: "City", Start: 2, End: 4}}}
	if diff := cmp.Diff(want, unmark("é «City 東京» x")); diff != "" {
		t.Error(diff)
	}
}

func TestTestRowsAreNotLearnedFrom(t *testing.T) {
	rows := make([]markedRow, 1000)
	for i := range rows {
		rows[i].Text = strings.Repeat("x", i)
	}
	trial, uses := newTrial(rows, 20, 1), map[string]int{}
	for _, r := range append(trial.marked[:20:20], trial.test...) {
		uses[r.Text]++
	}
	for _, text := range trial.unmarked {
		uses[text]++
	}
	for i, r := range rows {
		if uses[r.Text] != 1 {
			t.Errorf("row %d is used %d times", i, uses[r.Text])
		}
	}
}
