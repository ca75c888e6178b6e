package rex

import (
	"regexp/syntax"
	"slices"
	"unicode"
)

// Ends tells how the matches of an expression can start and end, as if all its assertions held.
// A solid character is one that is not white space.
type Ends struct {
	Empty, Some          bool // a match can have no character; it can have some
	Solid, Blank         bool // it can hold a solid character; a space or a tab
	SolidStart, SolidEnd bool
}

// EndsOf describes an expression. One that is not valid matches nothing.
func EndsOf(expr string) Ends {
	re, err := syntax.Parse(expr, syntax.Perl)
	if err != nil {
		return Ends{}
	}
	return endsOf(re)
}

// endsOf recurses on an expression, whose nesting Go bounds.
func endsOf(re *syntax.Regexp) Ends {
	switch re.Op {
	case syntax.OpNoMatch:
		return Ends{}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return endsOfClass(0, unicode.MaxRune)
	case syntax.OpCharClass:
		return endsOfClass(re.Rune...)
	case syntax.OpAlternate:
		var all Ends
		for _, sub := range re.Sub {
			all = all.or(endsOf(sub))
		}
		return all
	}
	all := Ends{Empty: true}
	for _, r := range re.Rune {
		all = all.then(endsOfClass(r, r))
	}
	for _, sub := range re.Sub {
		all = all.then(endsOf(sub))
	}
	all.Empty = all.Empty || re.Op == syntax.OpStar || re.Op == syntax.OpQuest || re.Op == syntax.OpRepeat && re.Min == 0
	return all
}

func endsOfClass(ranges ...rune) (e Ends) {
	for r := range slices.Chunk(ranges, 2) {
		e.Some, e.Blank = true, e.Blank || r[0] <= ' ' && ' ' <= r[1] || r[0] <= '\t' && '\t' <= r[1]
		for char := r[0]; char <= r[1] && !e.Solid; char++ {
			e.Solid = !unicode.IsSpace(char)
		}
	}
	e.SolidStart, e.SolidEnd = e.Solid, e.Solid
	return e
}

func (e Ends) or(f Ends) Ends {
	return Ends{e.Empty || f.Empty, e.Some || f.Some, e.Solid || f.Solid, e.Blank || f.Blank, e.SolidStart || f.SolidStart, e.SolidEnd || f.SolidEnd}
}

func (e Ends) then(f Ends) Ends {
	both := e.or(f)
	both.Empty, both.SolidStart, both.SolidEnd = e.Empty && f.Empty, e.SolidStart || e.Empty && f.SolidStart, f.SolidEnd || f.Empty && e.SolidEnd
	return both
}
