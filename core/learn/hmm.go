package learn

// The hidden Markov model knows what each state's words are like, and can learn from unmarked rows.
// A word is a few paths from general to particular, such as letters → long → rare → ends in "ed" → "chopped".
// The chance of each step along a path is counted in the state, backs off to the field, and then to the corpus.

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// depths is how many kinds of step the paths have.
const depths = 9

// trait is a node of the paths. Trait 0 is their root.
type trait struct {
	parent int32
	depth  int
	count  float32 // in all rows
}

type traits struct {
	all    []trait
	number map[traitName]int32
	ofRow  map[*row][][]int32 // by word
}

type traitName struct {
	parent int32
	depth  int
	name   string
}

func findTraits(rows []*row) *traits {
	t := &traits{all: make([]trait, 1), number: map[traitName]int32{}, ofRow: map[*row][][]int32{}}
	var frequency tally[string]
	for _, r := range rows {
		for _, w := range r.words {
			frequency.add(w.folded, 1)
		}
	}
	for _, r := range rows {
		style, covering := letterCase(r.text), r.coveringClasses()
		for i, w := range r.words {
			var ids []int32
			path := func(depth int, names ...string) {
				parent := t.add(traitName{0, depth, "root"})
				for k, name := range names {
					parent = t.add(traitName{parent, depth + k, name})
					ids = append(ids, parent)
				}
			}
			path(0, wordPath(w, frequency.count[w.folded], frequency.total)...)
			if c := letterCase(w.text); c != "" && style != "capitals" && style != "lowercase" {
				path(5, c)
			}
			path(6, r.spacing(w))
			path(7, covering[i])
			path(8, r.key(i))
			t.ofRow[r] = append(t.ofRow[r], ids)
		}
	}
	return t
}

func (t *traits) add(name traitName) int32 {
	id, seen := t.number[name]
	if !seen {
		id = int32(len(t.all))
		t.number[name], t.all = id, append(t.all, trait{parent: name.parent, depth: name.depth})
	}
	t.all[id].count++
	return id
}

func wordPath(w word, count, total float64) []string {
	form, length := outline(w.folded), utf8.RuneCountInString(w.folded)
	switch {
	case isSign(w.folded):
		return []string{"sign", "", "", "", w.folded}
	case form == "9":
		return []string{"digits", strconv.Itoa(min(length, 7)), "", "", w.folded}
	case hasDigit(w.folded):
		return []string{"code", form[:min(len(form), 8)], "", "", w.folded}
	case length <= 3:
		form += strconv.Itoa(length)
	}
	rarity := "rare"
	if count >= max(6, total/500) {
		rarity = "common"
	} else if count >= 3 {
		rarity = "usual"
	}
	return []string{"letters", form, rarity, suffix(w.folded, 2), w.folded}
}

func suffix(text string, n int) string {
	runes := []rune(text)
	return string(runes[max(0, len(runes)-n):])
}

func (r *row) spacing(w word) string {
	return strconv.FormatBool(r.touching(w.from)) + strconv.FormatBool(r.touching(w.to))
}

// key returns the word that word i is the value of, as in size=4 or "size": 4, or "".
func (r *row) key(i int) string {
	signs := ""
	for i--; i >= 0 && isSign(r.words[i].text) && len(signs) < 4; i-- {
		signs += r.words[i].text
	}
	if i < 0 || !strings.ContainsAny(signs, ":=：") {
		return ""
	}
	return r.words[i].folded
}

// coveringClasses names, for each word, the class of the longest known piece that holds it.
func (r *row) coveringClasses() []string {
	names, lengths := make([]string, len(r.words)), make([]int, len(r.words))
	for _, k := range r.known {
		for i := r.wordAt(k.from); i < len(r.words) && r.words[i].to <= k.to; i++ {
			if k.to-k.from > lengths[i] {
				names[i], lengths[i] = k.class.name, k.to-k.from
				if k.class.value == number {
					names[i] = "number"
				}
			}
		}
	}
	return names
}

type hmm struct {
	*chain
	*traits
	inState, inGroup []float32 // by trait and state; by trait and group
	// How readily each state and group takes what it has not seen, by depth: the weight of the back-off.
	stateOpen, groupOpen [depths][]float32

	steps    []float32 // those of the marked rows
	follows  []float32 // by field and field: how likely the second is to be next, judging by order alone
	groupOf  []int
	ofGroups []float32
}

func newHMM(c *chain, t *traits, marked []*row) *hmm {
	groups := c.fields + 1
	h := &hmm{
		chain: c, traits: t, inState: make([]float32, len(t.all)*c.states), inGroup: make([]float32, len(t.all)*groups),
		steps: make([]float32, len(c.moves)), ofGroups: make([]float32, groups), follows: likelySuccessors(marked, c.fields),
	}
	for s := range c.states {
		h.groupOf = append(h.groupOf, c.group(s))
	}
	beliefs := make([][]belief, len(marked))
	for i, r := range marked {
		path := c.path(r)
		for w, s := range path {
			beliefs[i] = append(beliefs[i], belief{int32(w), int32(s), 1})
		}
		c.eachStep(path, func(step int) { h.steps[step]++ })
		h.count(r, beliefs[i], 1)
	}
	h.chooseOpenness(marked, beliefs)
	return h
}

// likelySuccessors favours the fields that are common, and that come later in the rows which have both.
func likelySuccessors(marked []*row, fields int) []float32 {
	n := fields + 1
	count, later := make([]float32, n), make([]float32, n*n)
	for _, r := range marked {
		seen := make([]bool, n)
		for _, m := range r.marks {
			for f := range fields {
				if seen[f] {
					later[f*n+m.field]++
				}
			}
			seen[m.field] = true
			count[m.field]++
		}
	}
	count[fields] = float32(len(marked))
	follows := make([]float32, n*n)
	for f := range n {
		for g := range n {
			share := (later[f*n+g] + 0.3) / (later[f*n+g] + later[g*n+f] + 0.6)
			if f == g {
				share = (later[f*n+f] + 0.1) / (count[f] + 1)
			}
			follows[f*n+g] = (count[g] + 1) * share
		}
	}
	return follows
}

// count adds what is believed of a row's words to the counts, or with a negative weight takes it back.
func (h *hmm) count(r *row, beliefs []belief, weight float32) {
	words, groups := h.ofRow[r], h.fields+1
	for _, b := range beliefs {
		s, add, previous := int(b.state), weight*b.p, int32(0)
		note := func(id int32) {
			inState, inGroup := &h.inState[int(id)*h.states+s], &h.inGroup[int(id)*groups+h.groupOf[s]]
			*inState, *inGroup = max(*inState+add, 0), max(*inGroup+add, 0)
		}
		for _, id := range words[b.word] {
			if parent := h.all[id].parent; parent != previous {
				note(parent)
			}
			note(id)
			previous = id
		}
	}
}

// chooseOpenness takes the weights under which the marked rows are likeliest, when each is left out in turn.
func (h *hmm) chooseOpenness(marked []*row, beliefs [][]belief) {
	const usual, reluctance = 3, 0.4 // the weight without evidence; the log-likelihood that it takes to go one factor from it
	factors := []float32{1.0 / 9, 1.0 / 3, 1, 3, 9}
	groups := h.fields + 1
	choose := func(open *[depths][]float32, n int, chance func(id int32, s int, open float32) (int, float32)) {
		scores := make([]float64, depths*n*len(factors))
		for i, r := range marked {
			h.count(r, beliefs[i], -1)
			for _, b := range beliefs[i] {
				for _, id := range h.ofRow[r][b.word] {
					for k, factor := range factors {
						at, p := chance(id, int(b.state), usual*factor)
						scores[(h.all[id].depth*n+at)*len(factors)+k] += math.Log(float64(p))
					}
				}
			}
			h.count(r, beliefs[i], 1)
		}
		for at := range depths * n {
			best, top := 0, math.Inf(-1)
			for k := range factors {
				if score := scores[at*len(factors)+k] - reluctance*float64((k-2)*(k-2)); score > top {
					best, top = k, score
				}
			}
			open[at/n] = append(open[at/n], usual*factors[best])
		}
	}
	inGroup := func(id int32, s int, open float32) (int, float32) {
		g, parent := h.groupOf[s], int(h.all[id].parent)
		return g, (h.inGroup[int(id)*groups+g] + open*h.all[id].count/h.all[parent].count) / (h.inGroup[parent*groups+g] + open)
	}
	choose(&h.groupOpen, groups, inGroup)
	choose(&h.stateOpen, h.states, func(id int32, s int, open float32) (int, float32) {
		_, p := inGroup(id, s, h.groupOpen[h.all[id].depth][h.groupOf[s]])
		return s, (h.inState[int(id)*h.states+s] + open*p) / (h.inState[int(h.all[id].parent)*h.states+s] + open)
	})
}

// weigh sets each weight to how much likelier the state makes the word than the corpus does.
func (h *hmm) weigh(r *row, weights []float32) {
	n, groups := h.states, h.fields+1
	for i, ids := range h.ofRow[r] {
		w := weights[i*n : (i+1)*n]
		for s := range w {
			w[s] = 1
		}
		for _, id := range ids {
			t, parent := h.all[id], int(h.all[id].parent)
			usual := t.count / h.all[parent].count
			if usual == 1 {
				continue
			}
			for g, open := range h.groupOpen[t.depth] {
				h.ofGroups[g] = (h.inGroup[int(id)*groups+g] + open*usual) / (h.inGroup[parent*groups+g] + open)
			}
			counts, totals, opens, groupOf := h.inState[int(id)*n:][:n], h.inState[parent*n:][:n], h.stateOpen[t.depth][:n], h.groupOf[:n]
			for s, open := range opens {
				w[s] *= (counts[s] + open*h.ofGroups[groupOf[s]]) / ((totals[s] + open) * usual)
			}
		}
	}
}

// setMoves turns the steps of the marked rows, and those expected in others, into the chance of each move.
func (h *hmm) setMoves(expected []float32) {
	n, groups := h.states, h.fields+1
	count := func(s, t int) float32 { return h.steps[h.step(s, t)] + expected[h.step(s, t)] }
	entered, paired := make([]float32, n), make([]float32, groups*groups) // from other fields; however wide the gap
	for f := range groups {
		for _, s := range []int{roles*f + only, roles*f + after} {
			for _, t := range h.next[s] {
				if t := int(t); t%roles != first {
					entered[t] += count(s, t)
					if t%roles != after {
						paired[f*groups+t/roles] += count(s, t)
					}
				}
			}
		}
	}
	// guess is the back-off of a step, in any unit that is the same for all the steps from one state.
	guess := func(s, t int) float32 {
		f, g := s/roles, t/roles
		if s%roles != only && s%roles != last && s%roles != after {
			return 1
		}
		var seen, likely float32
		for k := range groups {
			seen, likely = seen+paired[f*groups+k], likely+h.follows[f*groups+k]
		}
		if t%roles == after {
			return 0.3
		}
		p := (paired[f*groups+g] + 2*h.follows[f*groups+g]/likely) / (seen + 2)
		if t == h.edge {
			return p
		}
		direct := (entered[roles*g+only] + 0.5) / (entered[roles*g+only] + entered[roles*g+before] + 1)
		if t%roles == before {
			return p * (1 - direct)
		}
		return p * direct
	}
	const open = 5
	root := h.inState[int(h.number[traitName{0, 0, "root"}])*n:]
	for s, next := range h.next {
		var seen, guessed float32
		for _, t := range next {
			if t := int(t); t%roles != first {
				seen, guessed = seen+count(s, t), guessed+guess(s, t)
			}
		}
		for _, t := range next {
			t := int(t)
			p := (count(s, t) + open*guess(s, t)/guessed) / (seen + open)
			if role := t % roles; role <= first && t != h.edge {
				p *= (root[t] + 0.3) / (root[t-role+only] + root[t-role+first] + 0.6)
			}
			h.moves[s*n+t] = p
		}
	}
}
