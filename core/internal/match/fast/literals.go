package fast

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// trie finds the literals of a text, by their folded bytes. It is a double array: the child
// of a cell for a byte is cells[base+label], if that names the cell as its parent. Cell 0 is the root.
type trie struct {
	cells      []cell
	words      []word // 0 is none
	longest    int
	unaccented bool // some literal ignores accents
}

type cell struct{ base, parent, word int32 }

// word is a folded text, and the literals that fold to it.
type word struct {
	key       string
	terminals []int32
	shorter   int32 // the longest word that begins this one

	// tail is how many more tokens a look-behind's literal may have, if its last token is this word or begins it.
	tail int32
}

// labels maps an ASCII byte to the label of its folded form, which is that byte plus 1. Other bytes map to 0.
var labels = func() (t [256]uint8) {
	for c := range byte(wide) {
		t[c] = c + 1
		switch {
		case chars.ByByte[c] == chars.Space:
			t[c] = ' ' + 1
		case chars.Lower[c] != 0:
			t[c] = chars.Lower[c] + 1
		}
	}
	return t
}()

func (p *Program) indexLiterals() {
	all, own := make([]word, len(p.terminals)), make([]int32, len(p.terminals))
	for i, t := range p.g.Terminals {
		if p.terminals[i].kind != opLiteral {
			continue
		}
		if t.Exact {
			p.terminals[i].exact, t.Exact = t.Key(false), false
		}
		own[i], all[i] = int32(i), word{key: t.Key(false), terminals: own[i : i+1 : i+1]}
		p.longest, p.unaccented = max(p.longest, len(all[i].key)), p.unaccented || t.Unaccented
	}
	all = slices.DeleteFunc(p.studyBehinds(all), func(w word) bool { return w.key == "" })
	slices.SortFunc(all, func(a, b word) int { return strings.Compare(a.key, b.key) })
	p.words = make([]word, 1, len(all)+1)
	for _, w := range all {
		if last := &p.words[len(p.words)-1]; len(p.words) > 1 && last.key == w.key {
			last.terminals, last.tail = append(last.terminals, w.terminals...), max(last.tail, w.tail)
		} else {
			p.words = append(p.words, w)
		}
		for _, t := range w.terminals {
			p.terminals[t].word = int32(len(p.words) - 1)
		}
	}
	p.cells = []cell{{parent: none}}
	p.place(0, 1, int32(len(p.words)))
	bases := map[byte]bool{} // é may be typed as e and a mark
	for _, w := range p.words[1:] {
		if parts := norm.NFD.PropertiesString(w.key).Decomposition(); parts != nil {
			bases[labels[parts[0]]] = true
		}
	}
	for c, label := range labels {
		p.keyOf[c] = int32(p.groupOf[c])
		switch first := p.cells[p.cells[0].base+int32(label)]; {
		case p.cuts.Characters:
		case c >= wide || label == ' '+1 || bases[label]:
			p.keyOf[c] = neverKey
		case first.parent != 0:
		case p.simple && chars.ByByte[c] == chars.Punct && first.word != 0 && !p.beginsLonger(first.word):
			p.keyOf[c] |= first.word << wordShift
		default:
			p.keyOf[c] = neverKey
		}
	}
}

func (t *trie) beginsLonger(w int32) bool {
	return int(w)+1 < len(t.words) && strings.HasPrefix(t.words[w+1].key, t.words[w].key)
}

// place builds the cells of some words, which are sorted.
func (t *trie) place(root, from, to int32) {
	type job struct{ cell, from, to, depth, shorter int32 }
	var children []int32 // where each one's words begin
	free := int32(1)     // the search for room never goes back, so building is linear
	for todo := []job{{cell: root, from: from, to: to}}; len(todo) > 0; {
		j := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if j.from < j.to && len(t.words[j.from].key) == int(j.depth) {
			w := &t.words[j.from]
			w.shorter, w.tail = j.shorter, max(w.tail, t.words[j.shorter].tail)
			t.cells[j.cell].word, j.shorter = j.from, j.from
			j.from++
		}
		label := func(w int32) int32 { return int32(t.words[w].key[j.depth]) + 1 }
		children = children[:0]
		for w := j.from; w < j.to; w++ {
			if w == j.from || label(w) != label(w-1) {
				children = append(children, w)
			}
		}
		base := int32(0)
		if len(children) > 0 {
			base = max(0, free-label(children[0]))
		}
		for ; ; base++ {
			for len(t.cells) <= int(base)+256 {
				t.cells = append(t.cells, cell{parent: none})
			}
			if !slices.ContainsFunc(children, func(w int32) bool { return t.cells[base+label(w)].parent != none }) {
				break
			}
		}
		if len(children) > 0 {
			free = base + label(children[0]) + 1
		}
		t.cells[j.cell].base = base
		for i, w := range children {
			end := j.to
			if i+1 < len(children) {
				end = children[i+1]
			}
			t.cells[base+label(w)].parent = j.cell
			todo = append(todo, job{base + label(w), w, end, j.depth + 1, j.shorter})
		}
	}
}

// findLiteral returns the key of the token at text[start], and the end of its word.
func (m *Machine) findLiteral(start int) (key, end int32) {
	text, cells, group, at, found := m.text, m.cells, int32(m.groupOf[m.text[start]]), int32(0), int32(0)
	i := start
	for i < len(text) {
		label := labels[text[i]]
		next := cells[at].base + int32(label)
		if cells[next].parent != at {
			if text[i] >= wide || i+1 < len(text) && text[i+1] >= wide { // é may be typed as e and a mark
				return m.findFolded(int32(start), group), 0
			}
			break
		}
		at = next
		for i++; label == ' '+1 && i < len(text) && labels[text[i]] == label; {
			i++
		}
		if w := cells[at].word; w != 0 && (i == len(text) || m.cuts.Between(text[i-1], text[i]) == tokenize.Cut || m.cut(i)) {
			found, end = w, int32(i)
		}
	}
	m.left -= (i - start) / (4 * bytesPerStep)
	return found<<wordShift | group, end
}

// findFolded is findLiteral for text that has to be folded, which it does token by token.
func (m *Machine) findFolded(start, group int32) int32 {
	found := m.longestFolded(start, false)
	if m.unaccented {
		if other := m.longestFolded(start, true); found == 0 {
			found = other
		} else if other != 0 && other != found {
			return anyKey
		}
	}
	if found == 0 {
		return group
	}
	return found<<wordShift | unsure | group
}

func (m *Machine) longestFolded(start int32, unaccented bool) (found int32) {
	at := int32(0)
	m.foldTokens(start, unaccented, func(piece []byte, _ int32) bool {
		for _, c := range piece {
			next := m.cells[at].base + int32(c) + 1
			if m.cells[next].parent != at {
				return false
			}
			at = next
		}
		if w := m.cells[at].word; w != 0 {
			found = w
		}
		return true
	})
	return found
}

var oneSpace = []byte{' '}

// foldTokens visits each token from text[start] on, folded and with its end. White space between two is visited as one space, with the end 0.
func (m *Machine) foldTokens(start int32, unaccented bool, visit func(piece []byte, end int32) bool) {
	for ; int(start) < len(m.text) && m.left >= 0; m.left-- {
		end := m.tokenEnd(start)
		if int(end-start) > tokenize.MaxShrink*m.longest || !visit(m.fold(m.text[start:end], false, unaccented), end) {
			return
		}
		if start = m.skip(end); start > end && !visit(oneSpace, 0) {
			return
		}
	}
}

func (m *Machine) fold(text string, keepCase, unaccented bool) []byte {
	folded := m.folder.Fold(text, keepCase)
	if unaccented {
		return m.folder.Unaccent(folded)
	}
	return folded
}

// literalEnd returns the end of a literal that starts at text[start], or 0.
func (m *Machine) literalEnd(terminal, start int32) (found int32) {
	t, unaccented := &m.terminals[terminal], m.g.Terminals[terminal].Unaccented
	key := m.words[t.word].key
	rest := key
	m.foldTokens(start, unaccented, func(piece []byte, end int32) bool {
		if len(piece) > len(rest) || rest[:len(piece)] != string(piece) {
			return false
		}
		rest, found = rest[len(piece):], end
		return rest != ""
	})
	if rest != "" || found == 0 {
		return 0
	}
	text := m.text[start:found]
	if len(text) > tokenize.MaxShrink*len(key) && !chars.IsASCII(text) {
		m.giveUp() // Whether so many marks are passed over depends on the grammar's other literals.
	}
	// Tokens that fold to a literal one by one may fold to something else together.
	if !chars.IsASCII(text) && string(m.fold(text, false, unaccented)) != key || t.exact != "" && string(m.fold(text, true, unaccented)) != t.exact {
		return 0
	}
	return found
}
