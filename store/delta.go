package store

import (
	"encoding/json"
	"errors"
	"slices"
	"unicode/utf8"
)

// piece is a run of the base's lines, or else one line of its own.
type piece struct {
	From  int    `json:"from,omitempty"`
	Count int    `json:"count,omitempty"`
	Line  string `json:"line,omitempty"`
}

// smallText is the size up to which a text is not worth a delta.
const smallText = 4 << 10

// unchanged is the delta of lines that are the base itself.
const unchanged = "="

// deltaOf tells how to make lines from base, in time linear in both. It returns "" unless that saves room.
func deltaOf(lines, base []string) string {
	first := make(map[string]int, len(base))
	for i, line := range slices.Backward(base) {
		first[line] = i
	}
	pieces, size := []piece{}, 0
	for _, line := range lines {
		if !utf8.ValidString(line) { // JSON would change it
			return ""
		}
		size += len(line) + 1
		if n := len(pieces) - 1; n >= 0 && pieces[n].Count > 0 {
			if next := pieces[n].From + pieces[n].Count; next < len(base) && base[next] == line {
				pieces[n].Count++
				continue
			}
		}
		if from, found := first[line]; found {
			pieces = append(pieces, piece{From: from, Count: 1})
		} else {
			pieces = append(pieces, piece{Line: line})
		}
	}
	delta, _ := json.Marshal(pieces) // numbers and strings always marshal
	if size <= smallText || len(delta) > size/2 {
		return ""
	}
	return string(delta)
}

var errDamagedDelta = errors.New("the stored copy of a replaced draft is damaged")

// applyDelta undoes deltaOf.
func applyDelta(delta string, base []string) ([]string, error) {
	if delta == unchanged {
		return base, nil
	}
	var pieces []piece
	if json.Unmarshal([]byte(delta), &pieces) != nil {
		return nil, errDamagedDelta
	}
	lines := make([]string, 0, len(base))
	for _, p := range pieces {
		switch {
		case p.Count == 0:
			lines = append(lines, p.Line)
		case p.From < 0 || p.Count < 0 || p.Count > len(base)-p.From:
			return nil, errDamagedDelta
		default:
			lines = append(lines, base[p.From:p.From+p.Count]...)
		}
	}
	return lines, nil
}
