package relearn

import (
	"fmt"
	"slices"
)

// section is a run of lines on one topic, with the comments above them.
type section struct {
	key   string // its topic, and how many sections before it have that
	lines []line
}

func sectionsOf(lines []line) (sections []section) {
	topics := make([]string, len(lines))
	heading := slices.IndexFunc(lines, func(l line) bool { return !l.Comment })
	for i := len(lines) - 1; i >= 0; i-- {
		topics[i] = lines[i].topic()
		if lines[i].Comment && i > heading && i+1 < len(lines) && !lines[i+1].gap {
			topics[i] = topics[i+1]
		}
	}
	seen := map[string]int{}
	for i, topic := range topics {
		if i == 0 || topic != topics[i-1] {
			sections = append(sections, section{key: fmt.Sprint(topic, seen[topic])})
			seen[topic]++
		}
		last := &sections[len(sections)-1]
		last.lines = append(last.lines, lines[i])
	}
	return sections
}

// weave puts each fresh section in the place of the old one with its key, or else after the fresh one before it.
func (m *merger) weave(fresh []line) []line {
	if len(m.own) == 0 {
		return fresh
	}
	old := sectionsOf(m.old)
	known := map[string]bool{}
	for _, s := range old {
		known[s.key] = true
	}
	instead, after, last := map[string][]line{}, map[string][]line{}, ""
	if len(old) > 0 && old[0].lines[0].Comment {
		last = old[0].key
	}
	for _, s := range sectionsOf(fresh) {
		if known[s.key] {
			instead[s.key], last = s.lines, s.key
		} else {
			after[last] = append(after[last], s.lines...)
		}
	}
	var waiting []line
	lines := after[""]
	for i, s := range old {
		lines, waiting = append(lines, m.refill(s.lines, instead[s.key])...), append(waiting, after[s.key]...)
		// A paragraph waits for the end of a block of rules.
		inBlock := i+1 < len(old) && s.lines[len(s.lines)-1].Rule != nil && !old[i+1].lines[0].gap
		if len(waiting) > 0 && (!inBlock || !waiting[0].gap) {
			lines, waiting = append(lines, waiting...), nil
		}
	}
	return lines
}

// refill puts fresh lines in the places of a section's learned ones, and the rest at its end.
func (m *merger) refill(old, fresh []line) (lines []line) {
	if len(fresh) > 0 {
		fresh[0].gap = false
	}
	for _, l := range old {
		if l.own || m.kept[l.fingerprint()] {
			lines = append(lines, l)
		} else if len(fresh) > 0 {
			lines, fresh = append(lines, fresh[0]), fresh[1:]
		}
	}
	lines = append(lines, fresh...)
	if len(lines) > 0 {
		lines[0].gap = old[0].gap
	}
	return lines
}
