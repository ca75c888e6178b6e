package lattice

import "github.com/espalier-ide/espalier/core/internal/text/rex"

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

// addRegexps adds, for each expression, its longest match from p to a token's end.
func (l *Lattice) addRegexps(p int32) {
	first := l.Text[l.Start[p]]
	for _, re := range l.lexer.regexps {
		if re.first[first] == 0 {
			continue
		}
		if end := l.longestMatch(re, p); end > p {
			l.Edges = append(l.Edges, Edge{Terminal: re.terminal, From: p, To: end})
		}
	}
}

// longestMatch returns the position where the longest match from p ends, or p.
func (l *Lattice) longestMatch(re regexpTerminal, p int32) int32 {
	at, longest := int(l.Start[p]), p
	state := re.dfa.Start(l.Text, at)
	var end *int32
	for q := p + 1; ; q++ {
		for state != nil && at < int(l.End[q]) {
			var read, work int
			state, read, work = re.dfa.Run(state, l.Text[at:l.End[q]], checkEvery)
			at += read
			if !l.spend(work) {
				return p
			}
		}
		if state == nil {
			break
		}
		if state.Accepts(l.Text, at) && l.flags[q]&noEnd == 0 {
			longest = q
		}
		if l.flags[q]&wall != 0 {
			break
		}
		if q%trailEvery != 0 || q-p < trailEvery {
			continue
		}
		key := trailKey{re.terminal, q}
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
		l.work += trailWork
	}
	if end != nil {
		*end = longest
	}
	return longest
}
