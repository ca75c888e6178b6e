// Package rex runs a regular expression as a lazily built DFA that the caller
// steps through a text. Package regexp tells only where one match ends; a
// lattice needs every end, to pick the last that is also a token's end.
package rex

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"
)

// maxCacheBytes bounds the states that one DFA keeps. Past it, new states are
// built for one step and dropped, which is slower and gives the same answers.
const maxCacheBytes = 1 << 20

// DFA is a compiled expression. It is safe for concurrent use.
type DFA struct {
	prog *syntax.Prog
	alphabet
	asserts bool // the expression has ^, $, \b or the like
	starts  [sides]*State

	mu     sync.Mutex // guards what follows
	states map[string]*State
	bytes  int
	seen   []bool
	stack  []uint32
	key    []byte
}

// side is what an assertion can know of the character on one side of a place.
type side uint8

const (
	edge side = iota
	newline
	word
	other
	sides
)

var sideRunes = [sides]rune{edge: -1, newline: '\n', word: 'a', other: ' '}

func sideOf(r rune) side {
	switch {
	case r == '\n':
		return newline
	case syntax.IsWordChar(r):
		return word
	}
	return other
}

// State is the set of places in the expression that the text so far leads to.
type State struct {
	work    int                     // of a step from it
	next    []atomic.Pointer[State] // by class; nil in a state that is not kept
	pcs     []uint32
	before  side
	accepts uint8 // a bit for each side that may follow a match
}

var dead = new(State)

// Compile parses an expression in Go's syntax.
func Compile(expr string) (*DFA, error) {
	re, err := syntax.Parse(expr, syntax.Perl)
	if err != nil {
		return nil, err
	}
	return CompileSyntax(re)
}

// CompileSyntax is Compile for an expression that is parsed already.
func CompileSyntax(re *syntax.Regexp) (*DFA, error) {
	prog, err := syntax.Compile(re.Simplify())
	if err != nil {
		return nil, err
	}
	d := &DFA{prog: prog, alphabet: newAlphabet(prog), states: map[string]*State{}, seen: make([]bool, len(prog.Inst))}
	d.asserts = slices.ContainsFunc(prog.Inst, func(i syntax.Inst) bool { return i.Op == syntax.InstEmptyWidth })
	for s := range sides {
		d.starts[s] = d.state([]uint32{uint32(prog.Start)}, s)
	}
	return d, nil
}

// MayStart reports whether a match that is not empty may start with the byte c.
func (d *DFA) MayStart(c byte) bool {
	if c >= utf8.RuneSelf {
		return true
	}
	for _, s := range d.starts {
		if d.step(s, d.ascii[c]) != dead {
			return true
		}
	}
	return false
}

// An expression with more states than the cache holds has wide ones. A step from
// such a state is charged as if it had to be built, whether it is cached or not.
const (
	wideState = 8 // instructions
	buildWork = 8 // for each of them
)

// Start returns the state for a match that starts at text[i].
func (d *DFA) Start(text string, i int) *State { return d.starts[sideBefore(text, i)] }

func sideBefore(text string, i int) side {
	if i == 0 {
		return edge
	}
	return sideOf(rune(text[i-1]))
}

// Run steps over text, and stops early once its work has reached a budget. It
// returns the new state, or nil if no match can go on; the bytes read; and a
// measure of the work, which does not depend on what is cached.
func (d *DFA) Run(s *State, text string, budget int) (next *State, read, work int) {
	for read < len(text) && work < budget {
		var class int32
		if c := text[read]; c < utf8.RuneSelf {
			class = d.ascii[c]
			read++
		} else {
			r, size := utf8.DecodeRuneInString(text[read:])
			class = d.classOf(r)
			read += size
		}
		work += s.work
		if s = d.step(s, class); s == dead {
			return nil, read, work
		}
	}
	return s, read, work
}

// Equal reports whether two states of one DFA are the same, cached or not.
func (s *State) Equal(t *State) bool {
	return s == t || s.before == t.before && slices.Equal(s.pcs, t.pcs)
}

// Accepts reports whether a match ends in this state, before text[i].
func (s *State) Accepts(text string, i int) bool {
	if s.accepts == 0 {
		return false
	}
	after := edge
	if i < len(text) {
		after = sideOf(rune(text[i]))
	}
	return s.accepts&(1<<after) != 0
}

func (d *DFA) step(s *State, class int32) *State {
	if s.next != nil {
		if next := s.next[class].Load(); next != nil {
			return next
		}
	}
	return d.buildStep(s, class)
}

func (d *DFA) buildStep(s *State, class int32) *State {
	d.mu.Lock()
	defer d.mu.Unlock()
	r := d.samples[class]
	var pcs []uint32
	d.closure(s, sideOf(r), func(inst *syntax.Inst) {
		if inst.Op != syntax.InstMatch && inst.MatchRune(r) {
			pcs = append(pcs, inst.Out)
		}
	})
	next := dead
	if len(pcs) > 0 {
		slices.Sort(pcs)
		next = d.state(slices.Compact(pcs), sideOf(r))
	}
	if s.next != nil && (next == dead || next.next != nil) {
		s.next[class].Store(next)
	}
	return next
}

// state finds or makes the state for pcs.
func (d *DFA) state(pcs []uint32, before side) *State {
	if !d.asserts {
		before = other
	}
	d.key = appendKey(d.key[:0], pcs, before)
	if s := d.states[string(d.key)]; s != nil {
		return s
	}
	s := &State{pcs: pcs, before: before, work: len(pcs)}
	if len(pcs) > wideState {
		s.work *= buildWork
	}
	for after := range sides {
		d.closure(s, after, func(inst *syntax.Inst) {
			if inst.Op == syntax.InstMatch {
				s.accepts |= 1 << after
			}
		})
		if !d.asserts {
			s.accepts *= 1<<sides - 1
			break
		}
	}
	if d.bytes < maxCacheBytes {
		d.bytes += 128 + 6*len(pcs) + 8*len(d.samples)
		s.next = make([]atomic.Pointer[State], len(d.samples))
		d.states[string(d.key)] = s
	}
	return s
}

func appendKey(key []byte, pcs []uint32, before side) []byte {
	key = binary.AppendUvarint(append(key, byte(before)), uint64(len(pcs)))
	for _, pc := range pcs {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	return key
}

// closure visits the instructions that read a character or end a match, and that s reaches without reading.
func (d *DFA) closure(s *State, after side, visit func(*syntax.Inst)) {
	holds := syntax.EmptyOpContext(sideRunes[s.before], sideRunes[after])
	queue := d.stack[:0]
	push := func(pc uint32) {
		if !d.seen[pc] {
			d.seen[pc] = true
			queue = append(queue, pc)
		}
	}
	for _, pc := range s.pcs {
		push(pc)
	}
	for i := 0; i < len(queue); i++ {
		switch inst := &d.prog.Inst[queue[i]]; inst.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			push(inst.Out)
			push(inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			push(inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^holds == 0 {
				push(inst.Out)
			}
		case syntax.InstFail:
		default:
			visit(inst)
		}
	}
	for _, pc := range queue {
		d.seen[pc] = false
	}
	d.stack = queue
}
