package lattice

import (
	"sync"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/text/words"
)

func (x *Lexer) indexLiterals() {
	x.literals = phrase.New(len(x.terminals))
	x.literal = make([]literal, len(x.terminals))
	x.firstLiteral = make([]int32, 0, len(x.terminals))
	var folder chars.Folder
	for i := len(x.terminals) - 1; i >= 0; i-- { // backwards, so that the chains ascend
		t := &x.terminals[i]
		if t.Kind != Literal {
			continue
		}
		id := x.literals.Add(folder.Fold(t.Text, false))
		if int(id) == len(x.firstLiteral) {
			x.firstLiteral = append(x.firstLiteral, -1)
		}
		x.literal[i].next, x.firstLiteral[id] = x.firstLiteral[id], int32(i)
		if t.Exact {
			x.literal[i].exact = foldString(&folder, t.Text, true)
		}
	}
	x.literals.Seal()
	for c := range x.starts {
		if x.literals.Len() > 0 && x.literals.MayStart(byte(c)) {
			x.starts[c] |= startsLiteral
		}
	}
	x.indexLoneLiterals()
}

// indexLoneLiterals finds the bytes, mostly punctuation, that are a literal and begin no longer one.
func (x *Lexer) indexLoneLiterals() {
	var longer [256]bool
	for id := range int32(x.literals.Len()) {
		if key := x.literals.Key(id); len(key) > 1 {
			longer[key[0]] = true
		}
	}
	for c := range byte(utf8.RuneSelf) {
		key := []byte{chars.Lower[c]}
		id := x.literals.Find(phrase.Empty.Bytes(key), key)
		if id < 0 || key[0] == 0 || longer[key[0]] {
			continue
		}
		x.starts[c] |= startsLoneLiteral
		for t := x.firstLiteral[id]; t >= 0; t = x.literal[t].next {
			if exact := x.literal[t].exact; exact == "" || exact == string(rune(c)) {
				x.lone[c] = append(x.lone[c], t)
			}
		}
	}
}

func (l *Lattice) addLiterals(p int32) {
	x := l.lexer
	for _, h := range l.Phrases(x.literals, p) {
		for t := x.firstLiteral[h.Phrase]; t >= 0; t = x.literal[t].next {
			if exact := x.literal[t].exact; exact != "" {
				if text := l.Between(p, h.To); text != exact && string(l.folder.Fold(text, true)) != exact {
					continue
				}
			}
			l.Edges = append(l.Edges, Edge{Terminal: t, From: p, To: h.To})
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

// Fold returns the form in which a literal is compared. Literals with equal
// folds, and equal Exact, match the same texts.
func Fold(literal string, exact bool) string {
	f := folders.Get().(*chars.Folder)
	defer folders.Put(f)
	return foldString(f, literal, exact)
}

func foldString(f *chars.Folder, s string, exact bool) string {
	if folded := f.Fold(s, exact); string(folded) != s {
		return string(folded)
	}
	return s
}
