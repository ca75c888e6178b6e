package lattice

import (
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// An expression runs from every token's start, so `.+` would take time in the
// square of the text's length. But two runs that reach one position in one state
// end alike. So a long run leaves its state at some positions, and a later run
// that meets it there stops, and takes the earlier one's end.
const (
	trailEvery = 32  // positions
	trailWork  = 256 // of leaving a state, so that the limit on work bounds their memory too
)

type trailKey struct{ terminal, position int32 }

// trail is the state in which a run passed a position.
type trail struct {
	state *rex.State
	end   *int32 // the position where the run's longest match ends
}

// regexpSet is some of a grammar's regular expressions.
type regexpSet struct {
	dfas    []*rex.DFA   // by terminal; nil for one that is not in the set, and if none is
	byFirst [256][]int32 // the terminals, by a token's first byte
}

func (x *Lexer) addRegexp(terminal int32, deferrable bool) error {
	re, err := compileRegexp(x.terminals[terminal].Text)
	if err != nil {
		return err
	}
	part := &x.eager
	if deferrable {
		part = &x.deferred
	}
	for _, set := range []*regexpSet{&x.regexps, part} {
		if set.dfas == nil {
			set.dfas = make([]*rex.DFA, len(x.terminals))
		}
		set.dfas[terminal] = re.dfa
		for c, starts := range re.first {
			if starts {
				set.byFirst[c] = append(set.byFirst[c], terminal)
			}
		}
	}
	return nil
}

// addRegexps adds, for each expression of a set, its longest match from p to a token's end.
func (l *Lattice) addRegexps(set *regexpSet, p int32) {
	if l.sifted != set {
		l.sifted, l.sieve = set, rex.NewSieve(set.dfas)
	}
	terminals, cost := l.sieve.Sift(l.Text, int(l.Start[p]), int(l.End[p+1]))
	l.Meter.Scan(cost)
	if byFirst := set.byFirst[l.Text[l.Start[p]]]; len(byFirst) < len(terminals) {
		terminals = byFirst // the sieve is full
	}
	for _, terminal := range terminals {
		if end := l.longestMatch(terminal, p); end > p {
			l.Edges = append(l.Edges, Edge{Terminal: terminal, From: p, To: end})
		}
	}
}

// longestMatch returns the position where the longest match from p ends, or p.
func (l *Lattice) longestMatch(terminal, p int32) int32 {
	dfa, at, longest := l.lexer.regexps.dfas[terminal], int(l.Start[p]), p
	state := dfa.Start(l.Text, at)
	var end *int32
	for q := p + 1; ; q++ {
		for state != nil && at < int(l.End[q]) {
			var read, cost int
			state, read, cost = dfa.Run(state, l.Text[at:l.End[q]], work.ScanChunk)
			at += read
			if !l.Meter.Scan(cost) {
				return p
			}
		}
		if state == nil {
			break
		}
		if state.Accepts(l.Text, at) && l.CanEnd(q) {
			longest = q
		}
		if l.IsWall(q) {
			break
		}
		if q%trailEvery != 0 || q-p < trailEvery {
			continue
		}
		key := trailKey{terminal, q}
		if earlier, ok := l.trails[key]; ok && earlier.state.Equal(state) {
			if *earlier.end > q {
				longest = *earlier.end
			}
			break
		}
		if end == nil {
			end = new(int32)
		}
		if l.trails == nil {
			l.trails = map[trailKey]trail{}
		}
		l.trails[key] = trail{state, end}
		l.Meter.Scan(trailWork)
	}
	if end != nil {
		*end = longest
	}
	return longest
}

type compiledRegexp struct {
	dfa   *rex.DFA
	first [256]bool
}

// regexpCache keeps expressions, and the states built for them, from one keystroke to the next.
var regexpCache = sync.OnceValue(func() *lru.Cache[string, *compiledRegexp] {
	cache, _ := lru.New[string, *compiledRegexp](256) // fails only for a size below 1
	return cache
})

// DFA returns the automaton of an expression for which a Lexer could be made.
func DFA(expr string) *rex.DFA {
	re, _ := compileRegexp(expr)
	return re.dfa
}

func compileRegexp(expr string) (*compiledRegexp, error) {
	if re, ok := regexpCache().Get(expr); ok {
		return re, nil
	}
	dfa, err := rex.Compile(expr)
	if err != nil {
		return nil, err
	}
	re := &compiledRegexp{dfa: dfa}
	for c := range re.first {
		re.first[c] = dfa.MayStart(byte(c))
	}
	regexpCache().Add(expr, re)
	return re, nil
}
