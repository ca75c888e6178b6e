package words

import "math/bits"

// trie holds words with their costs, as one hash table of the steps from a node by a letter.
type trie struct {
	steps []step // a node is the index of the step that leads to it; 0 is the root
}

type step struct {
	from   int32
	letter rune    // 0 in a free slot
	cost   float32 // of the word that ends here; 0 if none does
}

// newTrie returns a trie with room for this many distinct prefixes.
func newTrie(prefixes int) trie {
	return trie{steps: make([]step, 2<<bits.Len(uint(prefixes+1)))}
}

// slot returns where the step from a node by a letter is, or would go.
func (t trie) slot(node int32, letter rune) int32 {
	mask := uint32(len(t.steps) - 1)
	i := uint32((uint64(node)<<21|uint64(letter))*0x9E3779B97F4A7C15>>32) & mask
	for i == 0 || t.steps[i].letter != 0 && (t.steps[i].from != node || t.steps[i].letter != letter) {
		i = (i + 1) & mask
	}
	return int32(i)
}

// add records a word, at the lower cost if it is there already.
func (t trie) add(word []rune, cost float32) {
	node := int32(0)
	for _, letter := range word {
		next := t.slot(node, letter)
		t.steps[next].from, t.steps[next].letter = node, letter
		node = next
	}
	if s := &t.steps[node]; s.cost == 0 || cost < s.cost {
		s.cost = cost
	}
}

// prefixes yields the length and the cost of each word that letters starts with.
func (t trie) prefixes(letters []rune) func(yield func(int, float32) bool) {
	return func(yield func(int, float32) bool) {
		node := int32(0)
		for i, letter := range letters {
			node = t.slot(node, letter)
			if s := t.steps[node]; s.letter == 0 || s.cost != 0 && !yield(i+1, s.cost) {
				return
			}
		}
	}
}
