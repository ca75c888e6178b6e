package regex

// The parser reads Go's syntax, and what Python, PCRE and JavaScript add to it. Where they
// read one spelling differently, it reads it as Go does. It stops at the first fault, and
// recurses only into groups, which the nesting limit bounds.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// flags are those in force at a place.
type flags struct{ fold, lines, dotAll, verbose, ungreedy, unicode bool }

// set switches the flag that a letter stands for, and reports whether there is one.
func (f *flags) set(letter rune, on bool) bool {
	if letter == 'a' {
		letter, on = 'u', !on
	}
	i := strings.IndexRune("imsxUu", letter)
	if i >= 0 {
		*[]*bool{&f.fold, &f.lines, &f.dotAll, &f.verbose, &f.ungreedy, &f.unicode}[i] = on
	}
	return i >= 0
}

type parser struct {
	*syntax.Translation
	flags
	src        string // up to the pattern's end
	pos        int
	maxNesting int
	python     bool // the pattern is known to be Python's
	quoting    bool // between \Q and \E
	groups     []*node
	unseen     []*node            // the groups that would capture inside a look-around
	sets       map[string]charSet // by spelling
	ranges     int                // in the classes so far, roughly
	usesASCII  bool               // it has \d, \w, \s or \b without the flag u
}

func (p *parser) rest() string { return p.src[p.pos:] }

func (p *parser) from(start int) syntax.Span { return syntax.Span{Start: start, End: p.pos} }

func (p *parser) accept(text string) bool {
	ok := strings.HasPrefix(p.rest(), text)
	if ok {
		p.pos += len(text)
	}
	return ok
}

// take reads what an anchored expression matches, and returns its groups, or nil.
func (p *parser) take(re *regexp.Regexp) []string {
	m := re.FindStringSubmatch(p.rest())
	if m != nil {
		p.pos += len(m[0])
	}
	return m
}

func (p *parser) next() rune {
	r, size := utf8.DecodeRuneInString(p.rest())
	p.pos += size
	return r
}

// fail reports a fault in the text from start on, which the format's first verb quotes, and ends the reading.
func (p *parser) fail(start int, format string, args ...any) *node {
	if !p.Failed() {
		p.Fail(p.from(start), format, append([]any{clip.Brief(p.src[start:p.pos])}, args...)...)
	}
	p.pos = len(p.src)
	return sequence()
}

func (p *parser) pattern() *node {
	root := p.choice(0)
	if start := p.pos; p.accept(")") {
		p.fail(start, `%s closes nothing; to match the sign, write \)`)
	}
	return root
}

func (p *parser) choice(depth int) *node {
	start := p.pos
	n := &node{op: opChoice, items: []*node{p.sequence(depth)}}
	for p.accept("|") {
		n.items = append(n.items, p.sequence(depth))
	}
	if len(n.items) == 1 {
		return n.items[0]
	}
	n.at = p.from(start)
	return n
}

func (p *parser) sequence(depth int) *node {
	n := sequence()
	for p.skipBlanks(); p.rest() != "" && (p.quoting || p.src[p.pos] != '|' && p.src[p.pos] != ')'); p.skipBlanks() {
		start := p.pos
		item := p.atom(depth)
		if item == nil {
			continue
		}
		item.at = p.from(start)
		if item = p.repeat(item); item.op == opSequence {
			n.items = append(n.items, item.items...)
		} else {
			n.items = append(n.items, item)
		}
	}
	simplifyBoundaries(n.items)
	if len(n.items) == 1 {
		return n.items[0]
	}
	return n
}

// simplifyBoundaries turns a \b beside what must be a word character into a look at its other side.
func simplifyBoundaries(items []*node) {
	const near = 16 // items; looking further would make a long sequence quadratic
	for i, n := range items {
		if n.op != opBoundary || n.negated {
			continue
		}
		isWord := func(side []*node, last bool) bool {
			return !sequence(side...).mayBeEmpty() && sequence(side...).outer(last).filter(n.items[0].set, false) == nil
		}
		ahead := isWord(items[i+1:min(i+1+near, len(items))], false)
		if ahead || isWord(items[max(i-near, 0):i], true) {
			n.op, n.negated, n.behind = opLook, true, ahead
		}
	}
}

var (
	comment = regexp.MustCompile(`^\(\?#[^)]*\)`)
	blank   = regexp.MustCompile(`^(?:[ \t-\r]+|#[^\r\n]*)`)
	count   = regexp.MustCompile(`^(?:[?*+]|\{(\d+)(,?)(\d*)\}|\{(,)(\d+)\})`)
)

// skipBlanks moves past what matches nothing: comments, \Q and \E, and white space in verbose mode.
func (p *parser) skipBlanks() {
	for {
		switch {
		case p.quoting && p.accept(`\E`):
			p.quoting = false
		case p.quoting:
			return
		case p.accept(`\Q`):
			p.quoting = true
		case p.take(comment) == nil && (!p.verbose || p.take(blank) == nil):
			return
		}
	}
}

// repeat applies the operator that follows an item, if any does.
func (p *parser) repeat(item *node) *node {
	p.skipBlanks()
	start := p.pos
	if p.quoting {
		return item
	}
	m := p.take(count)
	if m == nil {
		return item
	}
	n := &node{op: opRepeat, items: []*node{item}, max: syntax.Unbounded}
	n.min, _ = strconv.Atoi(m[1]) // A number that is too large reads as the largest.
	switch {
	case m[0] == "?":
		n.max = 1
	case m[0] == "+":
		n.min = 1
	case m[4] != "" && !p.python:
		return p.fail(start, `%s is a count in Python, and plain text elsewhere; write {0,%s}, or \{ to match the sign`, clip.Brief(m[5]))
	case m[3]+m[5] != "":
		n.max, _ = strconv.Atoi(m[3] + m[5])
	case m[1] != "" && m[2] == "":
		n.max = n.min
	}
	switch {
	case len(m[1]) > 1 && m[1][0] == '0' || len(m[3]) > 1 && m[3][0] == '0':
		return p.fail(start, `%s is plain text in Go, and a count elsewhere; leave out the leading zero, or write \{ to match the sign`)
	case max(n.min, n.max) > syntax.MaxCount:
		return p.fail(start, "the count %s is over the limit of %d; repeat with + or *, and test the length in an @if", syntax.MaxCount)
	case n.max != syntax.Unbounded && n.max < n.min:
		return p.fail(start, "in %s, the smaller count must come first")
	}
	possessive := p.accept("+")
	n.lazy = !possessive && p.accept("?") != p.ungreedy
	n.at = p.from(item.at.Start)
	switch none := (&node{op: opLook, negated: true, items: n.items, at: n.at}); {
	case !possessive:
		return n
	case item.op == opChar && n.max == syntax.Unbounded:
		return sequence(n, none)
	case item.op == opChar && n.min == 0 && n.max == 1:
		return &node{op: opChoice, items: []*node{item, none}, at: n.at}
	}
	return p.fail(start, "the possessive repeat %s cannot be carried over; without its last + it can give text back, which is often the same")
}

// atom reads one item. It returns nil for a change of flags.
func (p *parser) atom(depth int) *node {
	start := p.pos
	if !p.quoting && p.take(count) != nil {
		return p.fail(start, `%s has nothing before it to repeat; to match the sign, put \ before it`)
	}
	switch r := p.next(); {
	case r == '\n' || r == '\r':
		return p.fail(start, `%sa pattern has one line; join several patterns with |, start with (?x) to lay one out, or write \n to match a line end`)
	case p.quoting:
		return p.literal(r)
	case r == '(':
		return p.group(start, depth+1)
	case r == '[':
		return p.class(start)
	case r == '\\':
		return p.escape(start)
	case r == '.' && p.dotAll:
		return p.char(start, "(?s:.)")
	case r == '.':
		return p.char(start, ".")
	case (r == '^' || r == '$') && p.lines:
		return &node{op: opLook, negated: true, behind: r == '^', items: []*node{p.char(start, ".")}, spelling: "(?m:" + string(r) + ")"}
	case r == '^' || r == '$':
		if r == '$' && p.python {
			p.Warn(p.from(start), `$ matches only at the very end here, but in Python also before a last line end; write \n?\Z to allow one`)
		}
		return anchor(r == '^')
	default:
		return p.literal(r)
	}
}

// anchor returns the assertion for the start of the text, or its end.
func anchor(start bool) *node {
	n := &node{op: opLook, negated: true, behind: start, items: []*node{{op: opChar, set: anyChar, spelling: "(?s:.)"}}, spelling: "$"}
	if start {
		n.spelling = "^"
	}
	return n
}

func (p *parser) literal(r rune) *node {
	return &node{op: opChar, literal: true, set: caseOrbit(r, p.fold), folded: p.fold && unicode.SimpleFold(r) != r, spelling: spellRune(r)}
}

var (
	groupName  = regexp.MustCompile(`^\?(?:P?<([^>=!][^>]*)>|'([^']+)')`)
	lookAround = regexp.MustCompile(`^\?(<?)([=!])`)
	flagChange = regexp.MustCompile(`^\?([a-zA-Z]*)(?:-([a-zA-Z]+))?([:)])`)
	validName  = regexp.MustCompile(`^[\pL\pN_]+$`)
)

// foreignGroups are what can follow ( in other engines, and has no counterpart in a grammar.
var foreignGroups = []struct {
	opening *regexp.Regexp
	message string
}{
	{regexp.MustCompile(`^\?P=\w*\)?`), backReference},
	{regexp.MustCompile(`^\?(?:R|[+-]?\d+|&\w+|P>\w+)\)`), "the recursion %s cannot be carried over; leave it out, and then let the rule name itself"},
	{regexp.MustCompile(`^\?>`), "the atomic group %s cannot be carried over; (?: can give text back, which is often the same"},
	{regexp.MustCompile(`^\?\([^)]*\)?`), "the conditional %s cannot be carried over; write the two cases as alternatives"},
	{regexp.MustCompile(`^\?\|`), "the branch reset %s cannot be carried over; write (?: and give the groups names"},
	{regexp.MustCompile(`^\*[A-Za-z][^)]*\)`), "the verb %s cannot be carried over; leave it out"},
}

const backReference = "the back-reference %s cannot be carried over; repeat the group's pattern under another name, and then compare the two in an @if"

// group reads what follows (.
func (p *parser) group(start, depth int) *node {
	if depth > p.maxNesting {
		p.Exceed(p.from(start), "nesting is deeper than the limit of %d (--max-nesting)", p.maxNesting)
		return p.fail(start, "%s")
	}
	for _, foreign := range foreignGroups {
		if p.take(foreign.opening) != nil {
			return p.fail(start, foreign.message)
		}
	}
	outside := p.flags
	var n *node
	if m := p.take(lookAround); m != nil {
		n = &node{op: opLook, behind: m[1] != "", negated: m[2] == "!"}
	} else if m := p.take(groupName); m != nil {
		n = &node{op: opGroup, name: m[1] + m[2]}
		if !validName.MatchString(n.name) {
			return p.fail(start, "in %s, a group's name holds only letters, digits and _")
		}
	} else if m := p.take(flagChange); m != nil {
		for i, letter := range m[1] + m[2] {
			if !p.set(letter, i < len(m[1])) {
				return p.fail(start, "in %s, the flag %c cannot be carried over; the flags are i, m, s, x, U, u and a", letter)
			}
		}
		if m[3] == ")" {
			return nil
		}
	} else if p.accept("?") {
		p.next()
		return p.fail(start, `%s starts no kind of group; to match the sign, write \(`)
	} else {
		n = &node{op: opGroup}
	}
	opened, before := p.pos, len(p.groups)
	if n != nil && n.op == opGroup {
		p.groups = append(p.groups, n)
	}
	if len(p.groups) > maxGroups {
		return p.fail(start, "%s is a group beyond the limit of %d; write (?: for those that need not capture", maxGroups)
	}
	inner := p.choice(depth)
	p.flags = outside
	switch {
	case !p.accept(")"):
		p.pos = opened
		return p.fail(start, `%s is not closed; add ), or write \( to match the sign`)
	case n == nil:
		return inner
	case n.op == opLook:
		return p.look(n, inner, p.groups[before:])
	}
	n.items = []*node{inner}
	return n
}

// look completes a look-around.
func (p *parser) look(n, inner *node, groups []*node) *node {
	for _, g := range groups {
		if g.op == opGroup && g.name != "" && !n.negated && !p.Failed() {
			p.Fail(g.at, "the group %s lies in a look-around, where nothing can be captured; move it out, or write (?:", g.name)
		} else if g.op == opGroup && !n.negated {
			p.unseen = append(p.unseen, g)
		}
		g.op = opSequence
	}
	for inner.op == opSequence && len(inner.items) == 1 {
		inner = inner.items[0]
	}
	switch {
	case inner.isAssertion() && n.negated:
		return inner.opposite()
	case inner.isAssertion():
		return inner
	}
	n.items = []*node{inner}
	return n
}

// nameGroups numbers the groups if none has a name. Otherwise those without one only group.
func (p *parser) nameGroups() {
	named := slices.ContainsFunc(p.groups, func(g *node) bool { return g.name != "" })
	for i, g := range p.groups {
		switch {
		case !named:
			g.name = "group" + strconv.Itoa(i+1)
		case g.name == "":
			g.op = opSequence
		}
	}
	if !named && len(p.unseen) > 0 {
		p.Warn(p.unseen[0].at, "%s lies in a look-around, where nothing is captured", p.unseen[0].name)
	}
}
