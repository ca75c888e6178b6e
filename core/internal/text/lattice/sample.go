package lattice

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
		if written := s.list.Values[s.list.AppendRows(nil, id)[0]]; Fold(written, false) == folded {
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
	u, ok := s.(*union)
	if !ok {
		return []Source{s}
	}
	var parts []Source
	for _, part := range u.parts {
		parts = append(parts, Parts(part)...)
	}
	return parts
}
