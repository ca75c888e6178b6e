package regex

// At each fork of an expression, an engine takes the first way that leads to a match. A grammar
// takes all ways, and keeps the longest match. A fork is contested if that can change the result:
// on some text both ways match, and the later way ends further on, or at the same place with
// other captures. Only such a way needs a guard.
//
// To find them, the two ways are run side by side through a Thompson automaton, over all texts
// at once. That visits pairs of states, so it is at most quadratic. A look-around at more than one
// character is taken to hold, which may find contests that are none, and misses none.

import (
	"encoding/binary"
	"fmt"
	resyntax "regexp/syntax"
	"slices"
	"strconv"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const (
	maxStates = 100_000
	maxWork   = 5_000_000 // steps of one analysis
)

// state reads a character, tests one, or marks the edge of a group; then it goes on by any of its ways.
type state struct {
	char, look *node
	mark       string
	ways       []int
}

// matched is the state in which a match ends.
const matched = 0

// move is a way to read the next character, or to end a match before it.
type move struct {
	on    charSet
	marks string
	to    int
}

// pair is two ways on one text.
type pair struct {
	early, late    int
	before         int  // the kind of the last character
	moved, differs bool // they have read something; their captures differ
}

type automaton struct {
	states []state
	forks  map[int]*node
	kinds  []charSet // characters that no look behind tells apart
	moves  map[[2]int][]move
	safe   map[pair]bool
	work   int
}

// findContests marks the contested forks. It reports false if the expression is too large for that.
func findContests(root *node) bool {
	a := &automaton{states: []state{{}}, forks: map[int]*node{}, kinds: []charSet{anything}, moves: map[[2]int][]move{}, safe: map[pair]bool{}}
	a.build(root, matched)
	for at, s := range a.states {
		n := a.forks[at]
		switch {
		case n == nil:
		case n.op == opRepeat:
			n.contested = n.contested || a.contest(s.ways[0], s.ways[1])
		default:
			a.findRivals(n, s.ways)
		}
	}
	return a.work <= maxWork
}

func (a *automaton) findRivals(n *node, ways []int) {
	if n.rivals == nil {
		n.rivals = map[int][]int{}
	}
	for late := 0; late < len(ways) && a.work <= maxWork; late++ {
		for early := range late {
			if i, known := slices.BinarySearch(n.rivals[late], early); !known && a.contest(ways[early], ways[late]) {
				n.rivals[late] = slices.Insert(n.rivals[late], i, early)
			}
		}
	}
}

func (a *automaton) add(s state) int {
	a.states, a.work = append(a.states, s), a.work+maxWork/maxStates
	return len(a.states) - 1
}

// build adds the states of n, to be followed by next, and returns the first.
func (a *automaton) build(n *node, next int) int {
	a.work++
	switch {
	case a.work > maxWork:
	case n.op == opChar:
		return a.add(state{char: n, ways: []int{next}})
	case n.op == opSequence:
		for _, item := range slices.Backward(n.items) {
			next = a.build(item, next)
		}
	case n.op == opChoice:
		var ways []int
		for _, item := range n.items {
			ways = append(ways, a.build(item, next))
		}
		next = a.add(state{ways: ways})
		a.forks[next] = n
	case n.op == opGroup:
		id := strconv.Itoa(n.at.Start)
		next = a.build(n.items[0], a.add(state{mark: ")" + id, ways: []int{next}}))
		return a.add(state{mark: "(" + id, ways: []int{next}})
	case n.op == opRepeat:
		return a.buildRepeat(n, next)
	case n.op == opBoundary:
		side := func(wordBehind bool) int {
			behind, ahead := &node{op: opLook, items: n.items, behind: true, negated: !wordBehind}, &node{op: opLook, items: n.items, negated: wordBehind != n.negated}
			return a.build(sequence(behind, ahead), next)
		}
		return a.add(state{ways: []int{side(true), side(false)}})
	case n.looksAtChar():
		if n.behind {
			a.splitKinds(n.items[0].set)
		}
		return a.add(state{look: n, ways: []int{next}})
	}
	return next
}

func (a *automaton) buildRepeat(n *node, exit int) int {
	next, rounds := exit, n.max-n.min
	if n.max == syntax.Unbounded {
		rounds = 1
	}
	for i := 0; i < rounds && a.work <= maxWork; i++ {
		fork := a.add(state{})
		if n.max == syntax.Unbounded {
			next = fork
		}
		ways := []int{a.build(n.items[0], next), exit}
		if n.lazy {
			slices.Reverse(ways)
		}
		a.states[fork].ways, a.forks[fork], next = ways, n, fork
	}
	for i := 0; i < n.min && a.work <= maxWork; i++ {
		next = a.build(n.items[0], next)
	}
	return next
}

func (a *automaton) splitKinds(by charSet) {
	var kinds []charSet
	for _, kind := range a.kinds {
		for _, in := range []bool{true, false} {
			if part := a.filter(kind, by, in); part != nil {
				kinds = append(kinds, part)
			}
		}
	}
	a.kinds = kinds
}

// filter is charSet.filter, paid for.
func (a *automaton) filter(s, t charSet, in bool) charSet {
	a.work += 1 + (len(s)+len(t))/32
	return s.filter(t, in)
}

// movesFrom lists what a state can do after a kind of character.
func (a *automaton) movesFrom(start, before int) []move {
	moves, known := a.moves[[2]int{start, before}]
	if known {
		return moves
	}
	type visit struct {
		state        int
		marks, looks string
	}
	seen := map[visit]bool{}
	var walk func(v visit, next charSet)
	walk = func(v visit, next charSet) {
		if seen[v] || next == nil || a.work > maxWork {
			return
		}
		seen[v], a.work = true, a.work+8+(len(v.marks)+len(v.looks))/16
		s := &a.states[v.state]
		switch {
		case v.state == matched:
			moves = append(moves, move{next, v.marks, matched})
		case s.char != nil:
			moves = append(moves, move{a.filter(next, s.char.set, true), v.marks, v.state})
			return
		case s.look != nil && s.look.behind:
			if s.look.items[0].set.has(a.kinds[before][0]) == s.look.negated {
				return
			}
		case s.look != nil:
			next, v.looks = a.filter(next, s.look.items[0].set, !s.look.negated), fmt.Sprint(v.looks, " ", v.state)
		}
		for _, way := range s.ways {
			walk(visit{way, v.marks + s.mark, v.looks}, next)
		}
	}
	walk(visit{state: start}, anything)
	a.moves[[2]int{start, before}] = moves
	return moves
}

// contest reports whether the later of two ways can change the result.
func (a *automaton) contest(early, late int) bool {
	var todo []pair
	for before := range a.kinds {
		todo = append(todo, pair{early: early, late: late, before: before})
	}
	for i := 0; i < len(todo) && a.work <= maxWork; i++ {
		if !a.step(todo[i], &todo) {
			for _, p := range todo {
				delete(a.safe, p)
			}
			return true
		}
	}
	return false
}

// step adds the new pairs that p leads to. It reports false at a contest.
func (a *automaton) step(p pair, todo *[]pair) bool {
	lateMoves := a.movesFrom(p.late, p.before)
	for _, e := range a.movesFrom(p.early, p.before) {
		for _, l := range lateMoves {
			on, differs := a.filter(e.on, l.on, true), p.differs || e.marks != l.marks
			switch {
			case a.work > maxWork:
				return true
			case on == nil:
			case e.to == matched && (l.to != matched || p.moved && differs):
				return false
			case l.to != matched:
				for before, kind := range a.kinds {
					next := pair{a.states[e.to].ways[0], a.states[l.to].ways[0], before, true, differs}
					met := next.early == next.late && !differs // From there on, other forks decide.
					if !met && a.filter(on, kind, true) != nil && !a.safe[next] {
						a.safe[next], *todo, a.work = true, append(*todo, next), a.work+8
					}
				}
			}
		}
	}
	return true
}

// firstIsLongest reports whether the match that Go prefers for an expression is certainly its longest.
// It builds the states of a DFA over Go's own program. Each lists its threads by preference, and knows
// how many of them Go would still run: those before one that has matched. No other may match.
func firstIsLongest(re *resyntax.Regexp) bool {
	type threads struct {
		pcs    []uint32
		alive  int
		before rune
	}
	prog, _ := resyntax.Compile(re.Simplify()) // which never fails
	sides := []rune{-1, '\n', 'a', ' '}
	var todo []threads
	for _, before := range sides {
		todo = append(todo, threads{[]uint32{uint32(prog.Start)}, 1, before})
	}
	samples, seen, visited, work := samplesOf(prog), map[string]bool{}, make([]int, len(prog.Inst)), 0
	for round := 1; len(todo) > 0; todo = todo[1:] {
		for _, r := range samples {
			now, next, ended, lost := todo[0], threads{before: ' '}, false, false
			var walk func(pc uint32, alive bool)
			walk = func(pc uint32, alive bool) {
				if visited[pc] == round {
					return
				}
				visited[pc], work = round, work+1
				switch inst := &prog.Inst[pc]; inst.Op {
				case resyntax.InstMatch:
					ended, lost = true, !alive
				case resyntax.InstAlt, resyntax.InstAltMatch:
					walk(inst.Out, alive)
					walk(inst.Arg, alive)
				case resyntax.InstCapture, resyntax.InstNop, resyntax.InstEmptyWidth:
					if inst.Op != resyntax.InstEmptyWidth || inst.MatchEmptyWidth(now.before, r) {
						walk(inst.Out, alive)
					}
				default:
					if inst.Op != resyntax.InstFail && r >= 0 && inst.MatchRune(r) {
						next.pcs = append(next.pcs, inst.Out)
						if alive && !ended {
							next.alive++
						}
					}
				}
			}
			for i, pc := range now.pcs {
				walk(pc, i < now.alive)
			}
			round++
			if lost || work > maxWork {
				return false
			}
			if r == '\n' {
				next.before = r
			} else if resyntax.IsWordChar(r) {
				next.before = 'a'
			}
			key, _ := binary.Append(fmt.Append(nil, next.alive, next.before, ":"), binary.LittleEndian, next.pcs)
			if len(next.pcs) > 0 && !seen[string(key)] {
				seen[string(key)], todo = true, append(todo, next)
			}
		}
	}
	return true
}

// samplesOf returns the end of the text, and a character from each range that a program tells apart.
func samplesOf(prog *resyntax.Prog) []rune {
	samples := []rune{-1, 0, '\n', '\n' + 1, '0', '9' + 1, 'A', 'Z' + 1, '_', '_' + 1, 'a', 'z' + 1}
	known := map[*rune]bool{} // the copies that a count makes share their runes
	for _, inst := range prog.Inst {
		switch {
		case len(inst.Rune) == 1:
			samples = append(samples, caseOrbit(inst.Rune[0], true)...)
		case len(inst.Rune) > 1 && !known[&inst.Rune[0]]:
			known[&inst.Rune[0]] = true
			for i, r := range inst.Rune {
				samples = append(samples, r+rune(i%2))
			}
		}
	}
	slices.Sort(samples)
	return slices.Compact(samples)
}
