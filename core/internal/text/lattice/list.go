package lattice

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/names"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// ReadList reads a list: one entry a line, or CSV or TSV with a name column and
// perhaps a value or url column. Errors name the file and the line.
func ReadList(name string, data []byte) (Source, error) {
	list, err := names.ReadList(name, data)
	if err != nil {
		return nil, err
	}
	return listSource{list}, nil
}

type listSource struct{ list *names.List }

func (s listSource) annotate(l *Lattice, terminal int32) {
	l.findNames(&s.list.Index, func(from, to, row int32) {
		l.annotateEdge(Edge{Terminal: terminal, From: from, To: to, ref: row})
	})
}

func (s listSource) value(_ *Lattice, e Edge) any { return s.list.Values[e.ref] }

// findNames reports each row of an index whose name is in the text, in order.
func (l *Lattice) findNames(index *names.Index, found func(from, to, row int32)) {
	for p := range l.Last() {
		if l.flags[p]&noStart != 0 || !index.Phrases.MayStart(l.Text[l.Start[p]]) {
			continue
		}
		l.hits = l.appendPhrases(l.hits[:0], index.Phrases, p)
		for _, h := range l.hits {
			l.rows = index.AppendRows(l.rows[:0], h.phrase)
			for _, row := range l.rows {
				found(p, h.to, row)
			}
		}
		if !l.spend(1) {
			return
		}
	}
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
	kind := slices.Index(e.table.Types, name)
	if kind < 0 {
		return nil, false
	}
	return entitySource{e.table, int32(kind)}, true
}

type entitySource struct {
	table *names.Entities
	kind  int32
}

func (s entitySource) annotate(l *Lattice, terminal int32) {
	if l.mentioned != s.table {
		l.findMentions(s.table)
	}
	for _, e := range l.mentions {
		if s.table.Rows[e.ref].Type == s.kind {
			e.Terminal = terminal
			l.annotateEdge(e)
		}
	}
}

func (s entitySource) value(_ *Lattice, e Edge) any {
	row := s.table.Rows[e.ref]
	return map[string]any{"name": row.Name, "url": row.URL, "type": s.table.Types[row.Type]}
}

func (entitySource) keys() []string { return []string{"name", "url", "type"} }

// findMentions sets l.mentions to the entities of every type, so that a table is searched once for all its types.
func (l *Lattice) findMentions(table *names.Entities) {
	l.mentioned, l.mentions = table, l.mentions[:0]
	add := func(from, to, row int32) {
		if len(l.mentions) >= l.maxEdges {
			l.fail(ErrTooLarge)
			return
		}
		l.mentions = append(l.mentions, Edge{From: from, To: to, ref: row})
	}
	if l.lexer.html {
		l.findLinks(table, add)
	}
	linked := len(l.mentions)
	l.findNames(&table.Index, func(from, to, row int32) {
		// A link says which entity its text means.
		if _, isLink := slices.BinarySearchFunc(l.mentions[:linked], Edge{From: from, To: to}, compareSpans); !isLink {
			add(from, to, row)
		}
	})
	if linked > 0 {
		slices.SortFunc(l.mentions, compareEdges)
	}
}

func (l *Lattice) findLinks(table *names.Entities, found func(from, to, row int32)) {
	for _, link := range l.page.Links {
		start := chars.Skip(l.Text[:link.End], int(link.Start), chars.Space)
		if start == int(link.End) {
			continue
		}
		if from, to, ok := l.align(int32(start), int32(chars.SkipBack(l.Text, int(link.End), chars.Space))); ok {
			l.rows = table.AppendLinked(l.rows[:0], link.Href)
			for _, row := range l.rows {
				found(from, to, row)
			}
			if !l.spend(len(link.Href) + len(l.rows)) {
				return
			}
		}
	}
}
