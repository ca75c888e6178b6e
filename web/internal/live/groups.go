package live

// A request may sort rows into groups, to which the page can then narrow the table.
// A group's name is its kind, a colon and a key that says what its rows have in
// common. So when groups are found again, a name still means the same thing.

import (
	"context"
	"errors"
	"maps"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// group is some rows of a dataset, in no fixed order. It never changes.
type group struct {
	name string
	data *dataset
	rows []int32
}

func groupName(kind, key string) string { return kind + ":" + key }

// setGroups replaces the groups of one kind. byKey holds rows of data.
func (s *session) setGroups(ctx context.Context, data *dataset, kind string, byKey map[string][]int32) {
	s.change(ctx, func() {
		if s.data != data {
			return
		}
		maps.DeleteFunc(s.groups, func(name string, _ *group) bool { return strings.HasPrefix(name, groupName(kind, "")) })
		for key, rows := range byKey {
			s.groups[groupName(kind, key)] = &group{groupName(kind, key), data, rows}
		}
	})
}

// watchedGroup returns the group that the watch names, or nil if it names none. One that an
// edit has dissolved keeps its rows, which then show what the edit did. The caller holds s.mu.
func (s *session) watchedGroup() *group {
	name, last := s.watch.Group, s.group
	switch {
	case name == "":
		return nil
	case s.groups[name] != nil:
		return s.groups[name]
	case last != nil && last.name == name && last.data == s.data:
		return last
	case last != nil && last.name == name && last.data.name == protocol.SamplesData && s.data.name == protocol.SamplesData:
		return last.among(s.data)
	}
	return &group{name: name, data: s.data}
}

// among finds the group's texts in other data.
func (g *group) among(data *dataset) *group {
	texts := map[string]bool{}
	for _, row := range g.rows {
		texts[g.data.rows[row]] = true
	}
	return &group{g.name, data, listing{data: data}.where(func(row int) bool { return texts[data.rows[row]] })}
}

// groupLine makes a group of the rows that use a line of the grammar, and returns its name.
func (s *session) groupLine(ctx context.Context, c call, r protocol.LineRequest) (string, error) {
	if !c.run.isSettled() || c.run.build.revision != r.Revision {
		return "", errors.New("the rows are being parsed again; try once the counts are back")
	}
	key := strconv.Itoa(r.Line)
	s.setGroups(ctx, c.data, "line", map[string][]int32{key: c.run.rowsUsing(r.Line)})
	return groupName("line", key), nil
}
