// Package abnf translates ABNF (RFC 5234 and RFC 7405) into .esp, token by token,
// so that its names, comments and line breaks stay. Each code point is a token, and
// a regular expression stands only for one of them, so the language is the same.
package abnf

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// coreRules are those of RFC 5234, appendix B. None names another, so a grammar can redefine any one alone.
var coreRules = map[string]string{
	"ALPHA": "`[A-Za-z]`", "BIT": "`[01]`", "CHAR": "`[\\x01-\\x7F]`", "CR": `"\r"`, "CRLF": `"\r\n"`,
	"CTL": "`[\\x00-\\x1F\\x7F]`", "DIGIT": "`[0-9]`", "DQUOTE": `"\""`, "HEXDIG": "`[0-9A-Fa-f]`", "HTAB": `"\t"`,
	"LF": `"\n"`, "LWSP": "(\"\\r\\n\"? `[ \\t]`)*", "OCTET": "`[\\x00-\\xFF]`", "SP": `" "`, "VCHAR": "`[\\x21-\\x7E]`",
	"WSP": "`[ \\t]`",
}

// rule is a name, in whatever letter case it is written.
type rule struct {
	name  string
	at    syntax.Span // its first definition, or the first use of a core rule
	base  *definition // the one with =, if any
	uses  []*rule
	holes []hole
	parts int // how many helpers its definitions have
}

// hole is a part of a rule that the text does not define: prose, or a name without a rule.
type hole struct {
	at      syntax.Span
	message string
}

// definition is a name, = or =/, and elements.
type definition struct {
	tokens         []token
	rule           *rule
	lines, helpers []line // as .esp: itself, and the rules made for its large counts
}

type line struct {
	text string
	at   syntax.Span
}

type reader struct {
	*syntax.Translation
	maxNesting int
	rules      map[string]*rule // by their names in capitals
	order      []*rule

	highByte *syntax.Span // the first value that looks like a byte above ASCII
	wide     bool         // some value is above any byte

	// The definition being read.
	*definition
	rest   []token
	failed bool
}

// Translate returns ABNF as .esp. The root is the first rule unless one is named.
func Translate(source, root string, maxNesting int) (*syntax.File, error) {
	r := &reader{Translation: syntax.NewTranslation(source), maxNesting: maxNesting, rules: map[string]*rule{}}
	tokens := scan(source)
	definitions := r.split(tokens)
	for _, d := range definitions {
		r.declare(d)
	}
	for _, d := range definitions {
		if d.rule != nil {
			r.read(d)
		}
	}
	if start := r.root(root); start != nil {
		r.write(start, r.kept(start, root != ""), definitions, tokens[len(tokens)-1])
	}
	return r.Finish(maxNesting)
}

// split finds the definitions. One starts wherever a line starts with a name and =, however far it is indented.
func (r *reader) split(tokens []token) (all []*definition) {
	var open *definition
	stray, depth := false, 0
	for i, t := range tokens[:len(tokens)-1] {
		switch {
		case t.isName() && tokens[i+1].startsWith("=") && (i == 0 || t.startsLine()):
			open, stray, depth = &definition{}, false, 0
			all = append(all, open)
		case stray:
			continue
		case open == nil, t.startsLine() && t.indent() <= open.tokens[0].indent() && depth == 0 && !t.startsWith("/=") && !tokens[i-1].startsWith("/="):
			r.Fail(t.at, "this line is no rule; write name = elements, indent it to continue the rule above, or start it with ; to make it a comment")
			stray = true
			continue
		case t.startsWith("(["):
			depth++
		case t.startsWith(")]"):
			depth--
		}
		open.tokens = tokens[i-len(open.tokens) : i+1]
	}
	return all
}

// citesCore matches the prose with which RFCs list the core rules that they use.
var citesCore = regexp.MustCompile(`^<.*[245]234.*>$`)

// declare gives a definition its rule, unless it adds nothing.
func (r *reader) declare(d *definition) {
	name, body := d.tokens[0], d.tokens[2:]
	key := strings.ToUpper(name.text)
	if coreRules[key] != "" && len(body) == 1 && citesCore.MatchString(body[0].text) {
		return
	}
	own := r.rules[key]
	if own == nil {
		own = r.add(name.text, name.at)
	}
	switch {
	case d.tokens[1].text == "=/":
		d.rule = own
	case own.base == nil:
		d.rule, own.base = own, d
	case !slices.EqualFunc(own.base.tokens[2:], body, func(a, b token) bool { return a.text == b.text }):
		r.Fail(name.at, "%s is already defined on line %d, and letter case does not tell names apart; rename one, or add alternatives with =/", clip.Brief(name.text), r.Line(own.base.tokens[0].at))
	}
}

func (r *reader) add(name string, at syntax.Span) *rule {
	added := &rule{name: name, at: at}
	if name == "Break" { // which .esp reserves
		added.name = "BREAK"
	}
	r.rules[strings.ToUpper(name)], r.order = added, append(r.order, added)
	return added
}

// root returns the rule to start from, or nil after a fault.
func (r *reader) root(name string) *rule {
	switch start := r.rules[strings.ToUpper(name)]; {
	case start != nil:
		return start
	case len(r.order) == 0:
		if !r.Failed() {
			r.Fail(syntax.Span{}, "there is no rule; write one as name = elements")
		}
		return nil
	case name != "":
		var names []string
		for _, known := range r.order {
			names = append(names, known.name)
		}
		r.Fail(syntax.Span{}, "there is no rule %s to start from; did you mean %s?", clip.Brief(name), clip.Brief(cmp.Or(syntax.Nearest(name, names), names[0])))
		return nil
	}
	r.warnOfSmallRoot()
	return r.order[0]
}

// warnOfSmallRoot finds a grammar that is written from the bottom up, whose first rule is only a part.
func (r *reader) warnOfSmallRoot() {
	const maxTried = 50 // each costs a walk of the grammar
	used := map[*rule]bool{}
	for _, user := range r.order {
		for _, u := range user.uses {
			used[u] = used[u] || u != user
		}
	}
	first := r.order[0]
	best, most, tried := first, 2*len(first.reach()), 0
	for _, top := range r.order {
		if used[top] || tried == maxTried {
			continue
		}
		tried++
		if n := len(top.reach()); n > most {
			best, most = top, n
		}
	}
	if best != first {
		r.Warn(first.at, "the root is the first rule, %s, though %s uses far more of the grammar; choose one with --root or @root", clip.Brief(first.name), clip.Brief(best.name))
	}
}

// reach returns the rules that this one needs, and itself.
func (start *rule) reach() map[*rule]bool {
	seen := map[*rule]bool{start: true}
	for todo := []*rule{start}; len(todo) > 0; todo = todo[1:] {
		for _, u := range todo[0].uses {
			if !seen[u] {
				seen[u], todo = true, append(todo, u)
			}
		}
	}
	return seen
}

// kept tells which rules to write, and reports their holes. That is all of them, unless some have holes and a root was chosen.
func (r *reader) kept(start *rule, chosen bool) func(*rule) bool {
	for _, each := range r.order {
		if each.base == nil && each.core() == "" {
			each.holes = append(each.holes, hole{each.at, "=/ adds to a rule, but " + clip.Brief(each.name) + " has none; add the rule that it extends, or write ="})
		}
	}
	needed, partial := start.reach(), false
	for _, each := range r.order {
		for _, h := range each.holes {
			switch {
			case needed[each]:
				r.Fail(h.at, "%s", h.message)
			case !chosen:
				r.Fail(h.at, "%s, or choose a root that does not need it (--root)", h.message)
			case !partial:
				r.Warn(h.at, "the rules that %s does not need are left out, since some have prose or undefined names", clip.Brief(start.name))
				partial = true
			}
		}
	}
	return func(each *rule) bool { return each != nil && (!partial || needed[each]) }
}

// core returns the pattern of a core rule that the grammar does not redefine, or "".
func (each *rule) core() string {
	if each.base != nil {
		return ""
	}
	return coreRules[strings.ToUpper(each.name)]
}

func (r *reader) write(start *rule, kept func(*rule) bool, definitions []*definition, end token) {
	if r.highByte != nil && !r.wide {
		r.Warn(*r.highByte, "values from %%x80 to %%xFF match the characters U+0080 to U+00FF, not the bytes of UTF-8; to match other characters too, raise %%xFF to %%x10FFFF")
	}
	r.Write(start.at, "@tokenizer characters\n@root "+start.name+"\n")
	for i, d := range definitions {
		next := end
		if i+1 < len(definitions) {
			next = definitions[i+1].tokens[0]
		}
		if i == 0 {
			_, above := comments("\n" + d.tokens[0].gap)
			r.Write(d.tokens[0].at, strings.Join(above, "\n"))
		}
		if !kept(d.rule) {
			continue
		}
		trailing, below := comments(next.gap)
		d.lines[len(d.lines)-1].text += trailing
		for _, l := range append(d.lines, d.helpers...) {
			r.Write(l.at, l.text)
		}
		for _, text := range below {
			r.Write(next.at, text)
		}
	}
	heading := "\n# Core rules of RFC 5234.\n"
	for _, each := range r.order {
		if kept(each) && each.core() != "" {
			r.Write(each.at, heading+"["+each.name+"] = "+each.core())
			heading = ""
		}
	}
}
