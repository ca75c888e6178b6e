package lattice

import (
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/text/words"
)

func (x *Lexer) indexLiterals() {
	x.literal = make([]literal, len(x.terminals))
	x.indexTable(false)
	if slices.ContainsFunc(x.terminals, func(t Terminal) bool { return t.Unaccented }) {
		x.indexTable(true)
	} else if len(x.literals) > 0 {
		x.indexLoneLiterals(x.literals[0])
	}
}

// indexTable gathers the literals that ignore accents, or else the others.
func (x *Lexer) indexTable(unaccented bool) {
	table := literalTable{phrase.New(len(x.terminals)), make([]int32, 0, len(x.terminals))}
	table.Unaccented = unaccented
	var folder chars.Folder
	for i := len(x.terminals) - 1; i >= 0; i-- { // backwards, so that the chains ascend
		t := &x.terminals[i]
		if t.Kind != Literal || t.Unaccented != unaccented {
			continue
		}
		id := table.Add(table.Fold(&folder, t.Text))
		if int(id) == len(table.first) {
			table.first = append(table.first, -1)
		}
		x.literal[i].next, table.first[id] = table.first[id], int32(i)
		if t.Exact {
			x.literal[i].exact = string(t.fold(&folder, t.Text))
		}
	}
	if table.Len() == 0 {
		return
	}
	table.Seal()
	x.literals = append(x.literals, table)
	for c := range x.starts {
		if table.MayStart(byte(c)) {
			x.starts[c] |= startsLiteral
		}
	}
}

// indexLoneLiterals finds the bytes, mostly punctuation, that are a literal and begin no longer one.
func (x *Lexer) indexLoneLiterals(table literalTable) {
	var longer [256]bool
	for id := range int32(table.Len()) {
		if key := table.Key(id); len(key) > 1 {
			longer[key[0]] = true
		}
	}
	for c := range byte(utf8.RuneSelf) {
		key := []byte{chars.Lower[c]}
		id := table.Find(phrase.Empty.Bytes(key), key)
		if id < 0 || key[0] == 0 || longer[key[0]] {
			continue
		}
		x.starts[c] |= startsLoneLiteral
		for t := table.first[id]; t >= 0; t = x.literal[t].next {
			if exact := x.literal[t].exact; exact == "" || exact == string(rune(c)) {
				x.lone[c] = append(x.lone[c], t)
			}
		}
	}
}

func (l *Lattice) addLiterals(p int32) {
	x := l.lexer
	for _, table := range x.literals {
		if !table.MayBegin(l.Text, int(l.Start[p]), int(l.End[p+1])) {
			continue
		}
		for _, h := range l.Phrases(table.Table, p) {
			for t := table.first[h.Phrase]; t >= 0; t = x.literal[t].next {
				if exact := x.literal[t].exact; exact != "" {
					if text := l.Between(p, h.To); text != exact && string(x.terminals[t].fold(&l.folder, text)) != exact {
						continue
					}
				}
				l.Edges = append(l.Edges, Edge{Terminal: t, From: p, To: h.To})
			}
		}
	}
}

func (x *Lexer) gatherWords() *words.Vocabulary {
	var texts []string
	for _, t := range x.terminals {
		if t.Kind == Literal {
			texts = append(texts, t.Text)
		}
	}
	return words.NewVocabulary(texts)
}

var folders = sync.Pool{New: func() any { return new(chars.Folder) }}

// Fold returns the form in which a literal that heeds accents is compared.
func Fold(literal string, exact bool) string { return Terminal{Text: literal, Exact: exact}.Key(false) }

// Key returns the form in which a literal is compared, where each character is a token or elsewhere.
// Literals with equal keys, and equal Exact and Unaccented, match the same texts.
func (t Terminal) Key(characters bool) string {
	f := folders.Get().(*chars.Folder)
	defer folders.Put(f)
	if characters {
		return string(verbatimRunes(f, t))
	}
	if folded := t.fold(f, t.Text); string(folded) != t.Text {
		return string(folded)
	}
	return t.Text
}

// fold returns a text as the literal sees it.
func (t *Terminal) fold(f *chars.Folder, text string) []byte {
	if t.Unaccented {
		return f.Unaccent(f.Fold(text, t.Exact))
	}
	return f.Fold(text, t.Exact)
}
