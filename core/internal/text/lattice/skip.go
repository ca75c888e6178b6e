package lattice

// A comment is text that @skip matches. It counts as white space between terminals,
// but is text inside one, so only the parse can tell where the comments are.
//
// The lattice therefore keeps all tokens, and terminals are matched as if there
// were no comments. Then each position where a comment begins gives up its own
// edges for those that follow the comment. An edge that passes over the position,
// such as a quoted string, is not affected. Positions that only a comment's own
// tokens lead to lose their edges.
//
// A whole text may then end at any position that only comments follow. There is
// more than one only if a terminal runs over the start of a last comment; see Ends.

import (
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// skipper is one @skip. Unlike a terminal it takes the match that Go prefers, and not the longest.
type skipper struct {
	first *[256]bool
	re    *rex.Preferred
}

func newSkipper(expr string) (skipper, error) {
	compiled, err := compileRegexp(expr)
	if err != nil {
		return skipper{}, err
	}
	re, err := rex.Prefer(expr, true)
	return skipper{&compiled.first, re}, err
}

// end returns the end of the match that starts at text[at], or else at.
func (s *skipper) end(text string, at int, meter *work.Meter) int {
	if s.first[text[at]] {
		if found := s.re.From(text, at, meter.Scan); found != nil {
			return found[1]
		}
	}
	return at
}

// skipping is a lattice's working memory for comments.
type skipping struct {
	reached []reach // by position
	spare   []Edge
	ends    []int32
	cut     bool // EndAt has cut the row, and spare holds the edges of the whole row
}

// reach tells how a position can be reached from the start of the text.
type reach uint8

const (
	bySearch    reach = 1 << iota // over tokens, edges and comments
	byTerminals                   // over edges and comments alone
)

// skipComments rewrites the edges that link has made.
func (l *Lattice) skipComments() {
	last := l.Last()
	l.Past = append(l.Past[:0], make([]int32, last+1)...)
	l.reached = append(l.reached[:0], make([]reach, last+1)...)
	l.reached[0] = bySearch | byTerminals
	edges := l.spare[:0]
	for p := range last + 1 {
		from := l.From(p) // before First[p] changes; later positions still have their old ones
		l.First[p] = int32(len(edges))
		if l.reached[p] == 0 {
			continue
		}
		past := l.findPast(p)
		if past == last {
			if l.reached[p]&byTerminals != 0 {
				l.ends = append(l.ends, p)
			}
			continue
		}
		if past > p {
			from = l.From(past)
		}
		l.reached[past+1] |= bySearch
		for _, e := range from {
			e.From = p
			edges = work.Push(edges, e)
			l.reached[e.To] |= l.reached[p]
		}
		if !l.Meter.HoldFragments(len(edges)) {
			return
		}
	}
	l.First[last+1] = int32(len(edges))
	l.Edges, l.spare = edges, l.Edges
	slices.Reverse(l.ends)
}

// findPast returns the position after the comments that begin at p, and notes it in Past.
func (l *Lattice) findPast(p int32) int32 {
	past := p
	var passed []int32
	for l.Past[past] == 0 {
		next := l.commentEnd(past)
		if next == past {
			break
		}
		passed, past = append(passed, past), next
	}
	past = l.Skipped(past)
	for _, q := range passed {
		l.Past[q] = past
	}
	return past
}

// commentEnd returns the position after one comment that begins at p, or else p.
// A comment may begin and end in white space, but not inside a token or across a block's edge.
func (l *Lattice) commentEnd(p int32) int32 {
	if l.IsWall(p) {
		return p
	}
	for at := int(l.End[p]); at <= int(l.Start[p]); {
		_, size := utf8.DecodeRuneInString(l.Text[at:])
		next := at + size
		for i := range l.lexer.skippers {
			end := int32(l.lexer.skippers[i].end(l.Text, at, l.Meter))
			if end <= l.Start[p] {
				next = max(next, int(end))
				continue
			}
			q := int32(sort.Search(len(l.Start), func(q int) bool { return l.Start[q] >= end }))
			if l.End[q] <= end && !l.Crosses(p, q) {
				return q
			}
		}
		at = next
	}
	return p
}

// Ends lists the positions at which a parse of the whole text may end, the furthest first.
// It is empty if there is no @skip.
func (l *Lattice) Ends() []int32 { return l.ends }

// EndAt makes one of Ends the last position.
func (l *Lattice) EndAt(end int32) {
	if end == l.Last() {
		return
	}
	if !l.cut {
		l.Edges, l.spare, l.cut = l.spare, l.Edges, true
	}
	l.Cut(end)
	l.Edges, l.First = l.Edges[:0], l.First[:end+2]
	rest := l.spare
	for p := range end + 2 {
		l.First[p] = int32(len(l.Edges))
		for ; len(rest) > 0 && rest[0].From == p; rest = rest[1:] {
			if rest[0].To <= end {
				l.Edges = append(l.Edges, rest[0])
			}
		}
	}
	l.Meter.Spend(len(l.spare) / 4)
}

// ReadUpTo returns the first position from to on that a search reaches from a position
// before it, over tokens and comments. It is past to if that lies inside a comment.
func (l *Lattice) ReadUpTo(from, to int32) int32 {
	if len(l.Past) == 0 {
		return to
	}
	for from < to {
		from = l.Skipped(from) + 1
	}
	return from
}

// Tokens returns the texts of the tokens between two positions, less those of comments.
func (l *Lattice) Tokens(from, to int32) []string {
	if len(l.Past) == 0 {
		return l.AppendTokens(nil, from, to)
	}
	var texts []string
	covered := from // by a terminal, so no comment
	for p := from; p < to; p++ {
		here := p
		if past := l.Skipped(p); past > p && past < to && covered <= p {
			texts, from, p = l.AppendTokens(texts, from, p), past, past
		}
		for _, e := range l.From(here) {
			if e.To <= to {
				covered = max(covered, e.To)
			}
		}
	}
	return l.AppendTokens(texts, from, to)
}
