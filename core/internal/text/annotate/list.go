package annotate

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/names"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// ReadList reads a list: one entry a line, or CSV or TSV with a name column and
// perhaps a value or url column. Errors name the file and the line.
func ReadList(name string, data []byte) (Source, error) {
	list, err := names.ReadList(name, data)
	if err != nil {
		return nil, err
	}
	return listSource{list: list}, nil
}

type listSource struct {
	list       *names.List
	unaccented bool
}

// IgnoringAccents returns a source that finds the entries of a list or an entity table with or without their accents.
// Any other source is returned as it is.
func IgnoringAccents(source Source) Source {
	switch s := source.(type) {
	case listSource:
		s.unaccented = true
		s.list.Unaccented()
		return s
	case entitySource:
		s.unaccented = true
		s.table.Unaccented()
		return s
	}
	return source
}

func (s listSource) annotate(f *Finder) {
	f.findNames(&s.list.Index, s.unaccented, func(from, to, row int32) {
		f.add(Fragment{From: from, To: to, Ref: row})
	})
}

func (s listSource) value(_ *Finder, e Fragment) any { return s.list.Values[e.Ref] }

// findNames reports each row of an index whose name is in the text, in order.
func (f *Finder) findNames(index *names.Index, unaccented bool, found func(from, to, row int32)) {
	sought := index
	if unaccented {
		sought = index.Unaccented()
	}
	for p := range f.row.Last() {
		if !f.row.CanStart(p) || !sought.Phrases.MayStart(f.row.Text[f.row.Start[p]]) {
			continue
		}
		for _, h := range f.row.Phrases(sought.Phrases, p) {
			f.rows = sought.AppendRows(f.rows[:0], h.Phrase)
			if unaccented {
				f.spellings(index, f.row.Between(p, h.To))
			}
			for _, row := range f.rows {
				found(p, h.To, row)
			}
		}
		if !f.row.Meter.Scan(1) {
			return
		}
	}
}

// spellings replaces the phrases in f.rows, which differ only in accents, by their rows.
// If one has just the accents of the text, it alone is meant.
func (f *Finder) spellings(index *names.Index, text string) {
	n, written := len(f.rows), f.folder.Fold(text, false)
	if i := slices.IndexFunc(f.rows, func(id int32) bool { return bytes.Equal(index.Phrases.Key(id), written) }); i >= 0 {
		f.rows[0], f.rows, n = f.rows[i], f.rows[:1], 1
	}
	for i := range n {
		f.rows = index.AppendRows(f.rows, f.rows[i])
	}
	f.rows = slices.Delete(f.rows, 0, n)
	slices.Sort(f.rows)
}

// Entities is a table of typed entities. It is safe for concurrent use.
type Entities struct{ table *names.Entities }

// ReadEntities reads CSV or TSV with the columns name, url and type. Errors name the file and the line.
func ReadEntities(name string, data []byte) (*Entities, error) {
	table, err := names.ReadEntities(name, data)
	if err != nil {
		return nil, err
	}
	return &Entities{table}, nil
}

// Types lists the table's types, in order of first use.
func (e *Entities) Types() []string { return slices.Clone(e.table.Types) }

// Type returns the annotator for the entities of one type.
func (e *Entities) Type(name string) (Source, bool) {
	kind, ok := e.table.Numbers[name]
	if !ok {
		return nil, false
	}
	return entitySource{entityTable{table: e.table}, kind}, true
}

// entityTable is a table, and how its names are matched.
type entityTable struct {
	table      *names.Entities
	unaccented bool
}

type entitySource struct {
	entityTable
	kind int32
}

func (s entitySource) annotate(f *Finder) {
	span, known := f.mentioned[s.entityTable]
	if !known {
		span = f.findMentions(s.entityTable)
	}
	mentions := f.mentions[span.From:span.To]
	i, _ := slices.BinarySearchFunc(mentions, s.kind, func(e Fragment, kind int32) int { return cmp.Compare(s.table.Rows[e.Ref].Type, kind) })
	for ; i < len(mentions) && s.table.Rows[mentions[i].Ref].Type == s.kind; i++ {
		f.add(mentions[i])
	}
}

func (s entitySource) value(_ *Finder, e Fragment) any {
	row := s.table.Rows[e.Ref]
	return map[string]any{"name": row.Name, "url": row.URL, "type": s.table.Types[row.Type]}
}

func (entitySource) keys() []string { return []string{"name", "url", "type"} }

// findMentions adds a table's entities to f.mentions, ordered by type, so that it is searched once for all its types.
func (f *Finder) findMentions(t entityTable) tokenize.Span {
	table, first := t.table, len(f.mentions)
	add := func(from, to, row int32) {
		if f.row.Meter.HoldFragments(len(f.mentions) + 1) {
			f.mentions = append(f.mentions, Fragment{From: from, To: to, Ref: row})
		}
	}
	f.findLinks(table, add)
	linked := len(f.mentions)
	f.findNames(&table.Index, t.unaccented, func(from, to, row int32) {
		// A link says which entity its text means.
		if _, isLink := slices.BinarySearchFunc(f.mentions[first:linked], Fragment{From: from, To: to}, compareSpans); !isLink {
			add(from, to, row)
		}
	})
	slices.SortFunc(f.mentions[first:], func(a, b Fragment) int {
		return cmp.Or(cmp.Compare(table.Rows[a.Ref].Type, table.Rows[b.Ref].Type), compareFragments(a, b))
	})
	if f.mentioned == nil {
		f.mentioned = map[entityTable]tokenize.Span{}
	}
	f.mentioned[t] = tokenize.Span{From: int32(first), To: int32(len(f.mentions))}
	return f.mentioned[t]
}

func (f *Finder) findLinks(table *names.Entities, found func(from, to, row int32)) {
	for _, link := range f.row.Links() {
		start := chars.Skip(f.row.Text[:link.End], int(link.Start), chars.Space)
		if start == int(link.End) {
			continue
		}
		if from, to, ok := f.row.Align(int32(start), int32(chars.SkipBack(f.row.Text, int(link.End), chars.Space))); ok {
			f.rows = table.AppendLinked(f.rows[:0], link.Href)
			for _, row := range f.rows {
				found(from, to, row)
			}
			if !f.row.Meter.Scan(len(link.Href) + len(f.rows)) {
				return
			}
		}
	}
}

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
