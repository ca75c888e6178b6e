// Package regex translates a regular expression into .esp rules that find the same matches,
// with the same captures, as Go's regexp.
//
// Each code point is a token, each class is a terminal, and each group is a rule. That is the
// same language, but an engine also prefers one match to another: the first alternative, and
// the greedy or the lazy way. So wherever that decides the result (contest.go), the later way
// gets a guard, !`…`, which fails if the earlier way and all that follows it would match
// (write.go). Nothing is left to how a grammar ranks its trees, but that the longest match wins.
package regex

import (
	"cmp"
	"fmt"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// The limits on an expression.
const (
	MaxBytes  = 256 << 10
	maxGroups = 1000
	maxRanges = 2_000_000 // that Go has to build for its classes
)

const tooLarge = "from %s on, the expression is too large to be written as rules"

// Translate returns a regular expression as .esp. root names the rule for the whole.
// The mode "full" anchors the expression at both ends; with "" it searches unless it is anchored.
func Translate(source, root, mode string, maxNesting int) (*syntax.File, error) {
	t := syntax.NewTranslation(source)
	p := &parser{Translation: t, maxNesting: maxNesting, sets: map[string]charSet{}}
	p.unwrap(source)
	whole := syntax.Span{Start: p.pos, End: len(p.src)}
	switch {
	case len(source) > MaxBytes:
		t.Exceed(syntax.Span{}, "the expression has %d bytes, over the limit of %d; put a long list of words in a file, with @annotator", len(source), MaxBytes)
	case p.rest() == "":
		t.Fail(whole, "there is no regular expression")
	case strings.ContainsFunc(root, func(r rune) bool { return !syntax.IsNameRune(r) }):
		t.Fail(syntax.Span{}, "the root %q is no name; use letters, digits, _, - and .", clip.Brief(root))
	default:
		if n := p.pattern(); !t.Failed() {
			p.nameGroups()
			p.translate(n, whole, root, mode)
		}
	}
	return t.Finish(maxNesting)
}

var (
	filledLines  = regexp.MustCompile(`^\x{FEFF}?(?:[ \t]*[\r\n])*((?s:.*?))(?:[\r\n][ \t]*)*$`)
	pythonString = regexp.MustCompile(`(?s)^\s*(?:(?:\w+\s*=\s*)?re\.compile\(\s*)?[rR](?:"""(.*)"""|'''(.*)'''|"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)')` +
		`(?:\s*,\s*(?:flags\s*=\s*)?((?:re\.[A-Z]+[\s|]*)+))?[\s,]*\)?\s*$`)
	startsVerbose = regexp.MustCompile(`^\(\?\w*x\w*\)`)
	pythonFlags   = map[string]rune{"IGNORECASE": 'i', "MULTILINE": 'm', "DOTALL": 's', "VERBOSE": 'x', "ASCII": 'a', "UNICODE": 'u'}
	slashes       = regexp.MustCompile(`^/((?:[^/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+)/([dgimsuvxy]*)$`)
)

// unwrap finds the pattern in a file: all of it but the blank lines around it, or what Python's quotes or JavaScript's slashes hold.
func (p *parser) unwrap(source string) {
	if len(source) > MaxBytes {
		return
	}
	filled := filledLines.FindStringSubmatchIndex(source)
	p.src, p.pos = source[:filled[3]], filled[2]
	text, start := p.rest(), p.pos
	if m := pythonString.FindStringSubmatchIndex(text); m != nil {
		i := 2 + slices.IndexFunc(m[2:], func(at int) bool { return at >= 0 })
		p.python, p.unicode = true, true
		for _, name := range strings.Split(text[max(m[10], 0):max(m[11], 0)], "re.")[1:] {
			name = strings.TrimRight(name, "| \t\r\n")
			if letter := cmp.Or(pythonFlags[name], rune(name[0]|0x20)); len(name) > 1 && pythonFlags[name] == 0 || !p.set(letter, true) {
				p.Fail(syntax.Span{Start: start + m[10], End: start + m[11]}, "the flag re.%s cannot be carried over", clip.Brief(name))
			}
		}
		p.src, p.pos = p.src[:start+m[i+1]], start+m[i]
	} else if m := slashes.FindStringSubmatch(text); m != nil {
		p.unslash(m[1], m[2])
	} else if before, _, _ := strings.Cut(text, "re.compile("); before != text && !strings.Contains(before, `\`) {
		p.Fail(p.from(start), `only re.compile(r"…") with one raw string and flags such as re.I can be read; give the pattern alone`)
	} else if text != strings.Trim(text, " \t") && !startsVerbose.MatchString(text) {
		p.Warn(syntax.Span{Start: start, End: len(p.src)}, "the white space at the start or end of the pattern must match too; if that is not meant, remove it")
	}
}

// unslash reads /pattern/flags. Without a flag or an anchor, that may as well be a pattern for a path.
func (p *parser) unslash(pattern, letters string) {
	at := syntax.Span{Start: p.pos, End: len(p.src)}
	switch {
	case letters == "" && !strings.HasPrefix(pattern, "^") && !strings.HasSuffix(pattern, "$"):
		p.Warn(at, "the slashes at both ends are matched as text; if they only enclose the pattern, remove them")
		return
	case strings.ContainsAny(letters, "vy"):
		p.Fail(at, "the flags v and y cannot be carried over; leave them out")
	case letters != "":
		p.Warn(at, `/%s is read as flags, and the slashes only enclose the pattern; to match them, start with \/`, clip.Brief(letters))
	}
	for _, letter := range letters {
		if letter != 'u' { // which leaves JavaScript's \w and \d as they are
			p.set(letter, true)
		}
	}
	p.pos++
	p.src = p.src[:p.pos+len(pattern)]
}

func (p *parser) translate(n *node, whole syntax.Span, root, mode string) {
	if mode == "" && n.anchored(true) && n.anchored(false) {
		mode = "full"
	}
	mode = cmp.Or(mode, "search")
	all, k := n, (*rest)(nil)
	if mode == "full" { // which says what the outer anchors did
		n = withoutAnchors(n)
		all, k = sequence(anchor(true), n, anchor(false)), k.after(anchor(false))
	} else if !p.warnOfEmpty(n, whole) {
		return
	}
	all.at = whole
	w := &writer{byText: map[[2]string]string{}, groups: map[string]bool{}, numbers: map[string]int{}}
	w.taken = map[string]bool{"Break": true} // which .esp reserves
	for _, g := range p.groups {
		w.groups[g.name] = true
		if g.name == root && root != "" {
			p.Fail(g.at, "the root names the whole expression, but %s is a group; choose another name, or convert it and then start from that rule", root)
		}
	}
	top := rule{name: w.freeName(cmp.Or(root, "Match"), false), at: whole}
	if loop := n.find(func(n *node) bool { return n.op == opRepeat && n.max == syntax.Unbounded && n.items[0].mayBeEmpty() }); loop != nil {
		w.refuse(loop, "%s repeats what can be empty, and engines differ on where that stops; make each round take a character")
	} else if !findContests(all) {
		w.refuse(all, tooLarge)
	}
	top.pattern = w.pattern(n, k)
	if w.obstacle != nil {
		w.rules, top.pattern = nil, p.inOnePiece(n, mode, w.obstacle)
	} else if g := repeatedGroup(n); g != nil {
		p.Warn(g.at, "%s is captured in every round of its repeat, where a regular expression keeps only the last", g.name)
	}
	p.writeHeader(whole, mode)
	w.sortRules()
	p.writeRules(top, w.rules)
}

// withoutAnchors returns n less the ^ that it starts with and the $ that it ends with.
func withoutAnchors(n *node) *node {
	items := []*node{n}
	if n.op == opSequence {
		items = n.items
	}
	if len(items) > 0 && items[0].isEdge(true) {
		items = items[1:]
	}
	if last := len(items) - 1; last >= 0 && items[last].isEdge(false) {
		items = items[:last]
	}
	return sequence(items...)
}

// warnOfEmpty tells that a search finds no empty match. It reports false if there can be no other.
func (p *parser) warnOfEmpty(n *node, whole syntax.Span) bool {
	if _, most := n.lengths(); most == 0 {
		p.Fail(whole, "the expression matches only empty text, which a search never reports; add what it should take, such as .*")
		return false
	}
	if n.mayBeEmpty() {
		p.Warn(whole, "the expression can match empty text, which a search never reports, so a row with no other match has the status no_match")
	}
	return true
}

// repeatedGroup returns the first group that a match can pass through more than once, or nil.
func repeatedGroup(n *node) (group *node) {
	n.find(func(n *node) bool {
		if n.op == opRepeat && n.max != 0 && n.max != 1 {
			group = n.find(func(n *node) bool { return n.op == opGroup })
		}
		return group != nil
	})
	return group
}

// inOnePiece returns the whole expression as one terminal, whose groups are labels, if that means the same.
// Otherwise it reports the obstacle to writing it as rules.
func (p *parser) inOnePiece(n *node, mode string, o *obstacle) syntax.Pattern {
	why := fmt.Sprintf(o.message, clip.Brief(p.src[o.at.Start:o.at.End]))
	text, lacks := n.spell(true)
	re, err := resyntax.Parse(text, resyntax.Perl)
	// Whether the terminal may be absent must not depend on an assertion.
	if lacks != nil || err != nil || text == "" || mode == "full" && n.mayBeEmpty() != n.neverFails() || mode != "full" && !n.anchored(false) && !firstIsLongest(re) {
		p.Fail(o.at, "%s", why)
		return nothing()
	}
	p.Warn(o.at, "the expression stays in one piece, with its groups as labels: %s", why)
	whole := syntax.Pattern{Kind: syntax.Regexp, Text: text}
	if n.mayBeEmpty() {
		return repeated(whole, 0, 1)
	}
	return whole
}

func (p *parser) writeHeader(whole syntax.Span, mode string) {
	p.Write(whole, "# From the regular expression:")
	for line := range strings.Lines(syntax.WithLineEnds(strings.Trim(p.src[whole.Start:], "\r\n"), "\n")) {
		p.Write(whole, "#   "+strings.TrimSuffix(line, "\n"))
	}
	if p.usesASCII {
		p.Write(whole, `# \d, \w, \s and \b know only ASCII. For Python's meaning, convert it with (?u) in front.`)
	}
	p.Write(whole, "\n@tokenizer characters\n@case sensitive\n@mode "+mode)
}

func (p *parser) writeRules(top rule, rules []rule) {
	for _, r := range rules {
		switch r.group {
		case "":
		case r.name:
			p.Write(r.at, "@capture "+r.name)
		default:
			p.Write(r.at, "@capture "+r.name+" as "+r.group)
		}
	}
	if len(rules) > 0 && rules[0].group == "" { // Without a @capture, the assertions would be captured.
		p.Write(top.at, "@capture "+top.name)
	}
	p.Write(top.at, "")
	for _, r := range append([]rule{top}, rules...) {
		p.Write(r.at, r.String())
	}
}
