package names

import (
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Entities is a table of typed entities, with a row for each name and type.
type Entities struct {
	Index
	Rows    []Entity
	Types   []string         // in order of first use
	Numbers map[string]int32 // each type's place in Types

	indexAddresses sync.Once
	addresses      Index
}

// Entity is one row of Entities.
type Entity struct {
	Name, URL string
	Type      int32
}

// ReadEntities reads CSV or TSV with the columns name, url and type.
func ReadEntities(file string, data []byte) (*Entities, error) {
	r, err := openRows(file, data, true)
	if err != nil {
		return nil, err
	}
	for _, column := range []string{"url", "type"} {
		if r.column(column) < 0 {
			return nil, r.errorf("the header has no column %q; an entity table needs name, url and type", column)
		}
	}
	name, url, types := r.column("name"), r.column("url"), r.column("type")
	n := r.estimate()
	t := &Entities{Index: newIndex(n), Rows: make([]Entity, 0, n), Numbers: map[string]int32{}}
	rows := newDistinct(&t.Index, t.identity)
	var folder chars.Folder
	for {
		if ok, err := r.read(); err != nil {
			return nil, err
		} else if !ok {
			break
		}
		key, before := folder.Fold(r.field(name), false), len(t.Rows)
		if len(key) == 0 {
			return nil, r.errorf("the name is empty")
		}
		for kind := range strings.SplitSeq(r.field(types), ",") {
			// A type is written as a name in a grammar, where it cannot hold a space.
			if kind = strings.ReplaceAll(strings.TrimSpace(kind), " ", "_"); kind == "" {
				continue
			}
			if _, known := t.Numbers[kind]; !known {
				t.Numbers[kind] = int32(len(t.Types))
				t.Types = append(t.Types, kind)
			}
			row := int32(len(t.Rows))
			t.Rows = append(t.Rows, Entity{r.field(name), r.field(url), t.Numbers[kind]})
			rows.add(key, row)
			if short := withoutQualifier(key); short != nil {
				rows.add(short, row)
			}
		}
		if len(t.Rows) == before {
			return nil, r.errorf("%.80q has no type", r.field(name))
		}
	}
	t.Phrases.Seal()
	return t, nil
}

// identity is equal for the rows that name one entity of one type, such as a title and its redirects.
func (t *Entities) identity(row int32) Entity {
	e := t.Rows[row]
	if e.URL != "" {
		e.Name = ""
	}
	return e
}

// withoutQualifier returns "dear boy" for "dear boy (song)", and nil for a name that has no qualifier.
func withoutQualifier(name []byte) []byte {
	depth := 0
	for i := len(name) - 1; i > 1; i-- {
		switch name[i] {
		case ')':
			depth++
		case '(':
			if depth--; depth == 0 && name[i-1] == ' ' {
				return name[:i-1]
			}
		}
		if depth <= 0 {
			break
		}
	}
	return nil
}
