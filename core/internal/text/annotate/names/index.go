// Package names reads uploaded lists and entity tables, and indexes them by
// folded name and by link address.
package names

import (
	"sync"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// Index gives the rows of each phrase, in the order of the file.
type Index struct {
	Phrases *phrase.Table
	chains  []chain // by phrase
	links   []link

	unaccented *unaccented
}

type unaccented struct {
	once sync.Once
	Index
}

// chain holds a phrase's first row itself, since most have no other.
type chain struct {
	link
	last int32 // in links, or -1
}

type link struct{ row, next int32 }

func newIndex(n int) Index {
	return Index{Phrases: phrase.New(n), chains: make([]chain, 0, n), unaccented: new(unaccented)}
}

// Unaccented returns an index by the phrases without their accents, whose rows are the phrases of x.
// It is built when it is first needed.
func (x *Index) Unaccented() *Index {
	u := x.unaccented
	u.once.Do(func() {
		u.Index = newIndex(x.Phrases.Len())
		u.Phrases.Unaccented = true
		var folder chars.Folder
		for id := range int32(x.Phrases.Len()) {
			u.add(u.Phrases.Add(folder.Unaccent(x.Phrases.Key(id))), id)
		}
		u.Phrases.Seal()
	})
	return &u.Index
}

// add files a row under a phrase that Phrases.Add has just returned.
func (x *Index) add(id, row int32) {
	added := link{row: row, next: -1}
	if int(id) == len(x.chains) {
		x.chains = append(x.chains, chain{added, -1})
		return
	}
	c, at := &x.chains[id], int32(len(x.links))
	x.links = append(x.links, added)
	if c.last < 0 {
		c.next = at
	} else {
		x.links[c.last].next = at
	}
	c.last = at
}

// AppendRows appends the rows of a phrase.
func (x *Index) AppendRows(rows []int32, id int32) []int32 {
	for l := x.chains[id].link; ; l = x.links[l.next] {
		rows = append(rows, l.row)
		if l.next < 0 {
			return rows
		}
	}
}

// distinct files rows in an Index, leaving out those that repeat the identity of an earlier row of their phrase.
type distinct[T comparable] struct {
	index    *Index
	identity func(row int32) T
	later    map[laterRow[T]]bool // all but the first row of each phrase, so it stays small
}

type laterRow[T comparable] struct {
	phrase   int32
	identity T
}

func newDistinct[T comparable](index *Index, identity func(row int32) T) distinct[T] {
	return distinct[T]{index, identity, map[laterRow[T]]bool{}}
}

func (d distinct[T]) add(key []byte, row int32) {
	x := d.index
	id := x.Phrases.Add(key)
	if int(id) < len(x.chains) {
		r := laterRow[T]{id, d.identity(row)}
		if d.later[r] || d.identity(x.chains[id].row) == r.identity {
			return
		}
		d.later[r] = true
	}
	x.add(id, row)
}
