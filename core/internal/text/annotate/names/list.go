package names

import (
	"cmp"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// List is an uploaded list.
type List struct {
	Index
	Values []string // by row: its value, else its url, else its name
}

// ReadList reads one entry a line, or CSV or TSV with a name column and perhaps a value or url column.
func ReadList(file string, data []byte) (*List, error) {
	r, err := openRows(file, data, false)
	if err != nil {
		return nil, err
	}
	name, value, url := max(r.column("name"), 0), r.column("value"), r.column("url")
	n := r.estimate()
	list := &List{Index: newIndex(n), Values: make([]string, 0, n)}
	rows := newDistinct(&list.Index, func(row int32) string {
		if value < 0 && url < 0 {
			return "" // two spellings of a bare name are one entry
		}
		return list.Values[row]
	})
	var folder chars.Folder
	for {
		if ok, err := r.read(); err != nil {
			return nil, err
		} else if !ok {
			break
		}
		key := folder.Fold(r.field(name), false)
		if len(key) == 0 {
			if r.header != nil {
				return nil, r.errorf("the name is empty")
			}
			continue
		}
		list.Values = append(list.Values, cmp.Or(r.field(value), r.field(url), r.field(name)))
		rows.add(key, int32(len(list.Values)-1))
	}
	list.Phrases.Seal()
	return list, nil
}
