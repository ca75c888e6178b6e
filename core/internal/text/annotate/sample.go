package annotate

import (
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Sample returns a name from a list or an entity table. pick chooses a number
// below its argument. Any other source has no sample.
func Sample(s Source, pick func(n int) int) (string, bool) {
	switch s := s.(type) {
	case listSource:
		phrases := s.list.Phrases
		if phrases.Len() == 0 {
			return "", false
		}
		id := int32(pick(phrases.Len()))
		folded := string(phrases.Key(id))
		written := s.list.Values[s.list.AppendRows(nil, id)[0]]
		if string(new(chars.Folder).Fold(written, false)) == folded {
			return written, true
		}
		return folded, true
	case entitySource:
		rows := s.table.Rows
		for i, first := 0, pick(len(rows)); i < len(rows); i++ {
			if row := rows[(first+i)%len(rows)]; row.Type == s.kind {
				return row.Name, true
			}
		}
	}
	return "", false
}

// Parts returns the sources that a Union joins, or else the source itself.
func Parts(s Source) []Source {
	if u, ok := s.(*union); ok {
		return u.parts
	}
	return []Source{s}
}
