package learn

// The engine's tokens are too small to learn from: 80126-4976 and O'Neill are three each.
// A word is a run of tokens that no mark gives a reason to cut.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

type word struct {
	span          // tokens
	text   string // as written
	folded string
}

// kind is what a character is.
type kind uint8

const (
	sign kind = iota
	digit
	lower
	upper
	caseless
	han
	hiragana
	katakana
)

func kindOf(r rune) kind {
	switch {
	case unicode.IsLower(r):
		return lower
	case unicode.IsUpper(r):
		return upper
	case unicode.IsNumber(r):
		return digit
	case r < utf8.RuneSelf || !unicode.IsLetter(r) && !unicode.IsMark(r):
		return sign
	case unicode.Is(unicode.Han, r):
		return han
	case unicode.Is(unicode.Hiragana, r):
		return hiragana
	case unicode.Is(unicode.Katakana, r) || r == 'ー':
		return katakana
	}
	return caseless
}

func firstKind(text string) kind {
	r, _ := utf8.DecodeRuneInString(text)
	return kindOf(r)
}

// broad does not tell the letters of an alphabet apart.
func (k kind) broad() kind {
	if k == upper || k == caseless {
		return lower
	}
	return k
}

func isSign(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
}

func isSpace(r rune) bool {
	class, _ := chars.At(string(r), 0)
	return class == chars.Space
}

func containsSpace(text string) bool { return strings.ContainsFunc(text, isSpace) }

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsNumber) }

// joint is a way in which tokens touch: a sign, maybe between two of one kind, or two kinds with no sign.
type joint struct {
	sign        string
	left, right kind
}

// signJoint returns the joint that token i is, which must be a sign.
func (r *row) signJoint(i int) joint {
	j := joint{sign: r.token(i)}
	if r.touching(i) && r.touching(i+1) {
		if left, right := firstKind(r.token(i-1)).broad(), firstKind(r.token(i+1)).broad(); left == right {
			j.left, j.right = left, right
		}
	}
	return j
}

// joints returns what holds token i to the one before it.
func (r *row) joints(i int) (joints []joint) {
	if !r.touching(i) {
		return nil
	}
	left, right := firstKind(r.token(i-1)), firstKind(r.token(i))
	if left == sign {
		joints = append(joints, r.signJoint(i-1))
	}
	if right == sign {
		joints = append(joints, r.signJoint(i))
	}
	switch {
	case joints != nil:
		return joints
	case left.broad() != right.broad():
		return []joint{{left: min(left.broad(), right.broad()), right: max(left.broad(), right.broad())}}
	}
	return []joint{{left: left, right: right}}
}

// cuts holds the joints that marks have at an edge, and those that they have inside.
type cuts struct{ edge, inside tally[joint] }

func learnCuts(marked []*row) *cuts {
	c := &cuts{}
	for _, r := range marked {
		for _, m := range r.marks {
			// Of two signs at an edge, the outer one is to blame.
			if joints := r.joints(m.from); joints != nil {
				c.edge.add(joints[0], 1)
			}
			if joints := r.joints(m.to); joints != nil {
				c.edge.add(joints[len(joints)-1], 1)
			}
			for i := m.from + 1; i < m.to; i++ {
				for _, j := range r.joints(i) {
					c.inside.add(j, 1)
				}
			}
		}
	}
	return c
}

func (c *cuts) holds(j joint) bool {
	switch {
	case c.edge.count[j] > 0:
		return false
	case j.sign == "":
		return j.right <= caseless || j.left == katakana
	case j.left == digit && strings.Contains(".,:/-", j.sign), j.left == lower && strings.Contains("-'’_", j.sign):
		return true
	}
	return c.inside.count[j] > 0 && !strings.Contains(`,;()[]"`, j.sign)
}

func (c *cuts) split(r *row, folder *chars.Folder) {
	for from, to := 0, 1; from < len(r.tokens); to++ {
		if joints := r.joints(to); joints == nil || !every(joints, c.holds) {
			text := r.textOf(span{from, to})
			r.words, from = append(r.words, word{span: span{from, to}, text: text, folded: string(folder.Fold(text, false))}), to
		}
	}
}

// wordPattern returns a regular expression for about the words that split makes.
func (c *cuts) wordPattern() string {
	body, between := `\pL\pN`, ""
	if !c.holds(joint{left: digit, right: lower}) {
		body = `\pL`
	}
	for _, j := range distinct(slices.Concat([]joint{{"-", lower, lower}, {"'", lower, lower}}, c.inside.keys)) {
		switch {
		case !c.holds(j) || width(j.sign) != 1:
		case j.left == sign && c.inside.count[j] >= 3:
			body += inClass(j.sign)
		case j.left == lower:
			between += inClass(j.sign)
		}
	}
	if between == "" {
		return "[" + body + "]+"
	}
	return fmt.Sprintf("[%s]+([%s][%[1]s]+)*", body, between)
}

// inRegexp escapes a text for a regular expression in backticks.
func inRegexp(text string) string {
	var b strings.Builder
	for _, r := range regexp.QuoteMeta(text) {
		if r == '`' || r != ' ' && !unicode.IsGraphic(r) {
			fmt.Fprintf(&b, `\x{%x}`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// inClass escapes one character for a place between square brackets.
func inClass(sign string) string {
	switch {
	case strings.Contains(`-^[]\`, sign):
		return `\` + sign
	case strings.Contains(".+*?(){}|$", sign):
		return sign
	}
	return inRegexp(sign)
}

// run is some characters of one kind, or one sign.
type run struct {
	kind   kind
	text   string
	length int
}

// runsOf splits a text into runs. Letters of both cases make one run, whose kind is caseless.
func runsOf(text string) (runs []run) {
	for at, r := range text {
		k, n := kindOf(r), len(runs)-1
		_, size := utf8.DecodeRuneInString(text[at:])
		if n < 0 || runs[n].kind.broad() != k.broad() || k == sign && (r != ' ' || runs[n].text[0] != ' ') {
			runs = append(runs, run{k, text[at : at+size], 1})
			continue
		}
		if runs[n].kind != k {
			runs[n].kind = caseless
		}
		runs[n].text, runs[n].length = text[at-len(runs[n].text):at+size], runs[n].length+1
	}
	return runs
}

// outline returns a text's runs without their lengths or letter case, as 9-a for 12-AB.
func outline(text string) string {
	var b strings.Builder
	for _, r := range runsOf(text) {
		if r.kind == sign {
			b.WriteString(strings.TrimSpace(r.text))
		} else {
			b.WriteByte(" 9aaahgk"[r.kind])
		}
		if r.text[0] == ' ' {
			b.WriteByte(' ')
		}
	}
	return b.String()
}

// letterCase returns "lowercase", "capitalized", "capitals", "initial" or "mixed", or "" for a text without such letters.
func letterCase(text string) string {
	uppers, lowers, leads := 0, 0, false
	for _, r := range text {
		switch kindOf(r) {
		case upper:
			leads = leads || uppers+lowers == 0
			uppers++
		case lower:
			lowers++
		}
	}
	switch {
	case uppers+lowers == 0:
		return ""
	case uppers == 0:
		return "lowercase"
	case uppers == 1 && lowers == 0:
		return "initial"
	case lowers == 0:
		return "capitals"
	case uppers == 1 && leads:
		return "capitalized"
	}
	return "mixed"
}

// commonPattern returns a regular expression for texts that have the same runs, or "" if they
// do not. With counted, it says how long a run is, where that is always the same.
func commonPattern(texts []string, counted bool) string {
	if first := outline(texts[0]); !every(texts, func(text string) bool { return outline(text) == first }) {
		return ""
	}
	all := mapped(texts, runsOf)
	if !every(all, func(runs []run) bool { return len(runs) == len(all[0]) }) {
		return ""
	}
	var b strings.Builder
	for i, r := range all[0] {
		fixed, plain := counted, true
		for _, runs := range all {
			fixed, plain = fixed && runs[i].length == r.length, plain && chars.IsASCII(runs[i].text)
			if runs[i].kind != r.kind {
				r.kind = caseless
			}
		}
		switch {
		case strings.TrimSpace(r.text) == "":
			b.WriteString(`\s+`)
			continue
		case r.kind == sign:
			b.WriteString(inRegexp(r.text))
			continue
		case plain:
			b.WriteString([]string{digit: `\d`, lower: "[a-z]", upper: "[A-Z]", caseless: "[A-Za-z]"}[r.kind])
		default:
			b.WriteString([]string{digit: `\pN`, lower: `\p{Ll}`, upper: `\p{Lu}`, caseless: `[\pL\pM]`, han: `\p{Han}`, hiragana: `\p{Hiragana}`, katakana: `[\p{Katakana}ー]`}[r.kind])
		}
		if !fixed || r.length > 64 {
			b.WriteByte('+')
		} else if r.length > 1 {
			fmt.Fprintf(&b, "{%d}", r.length)
		}
	}
	return b.String()
}
