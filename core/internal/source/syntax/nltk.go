package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// leastConfidence stands for a probability of 0, which NLTK allows.
const leastConfidence = 1e-300

type nltkParser struct {
	scanner
	above Word // the last rule's name
}

// ParseNLTK reads a grammar in the notation of NLTK's .cfg and .pcfg files.
// Each alternative becomes a Rule, %start a root Directive, and a probability
// the rule's Confidence. As in NLTK, a production that is written twice counts once.
func ParseNLTK(source string) *File {
	p := nltkParser{scanner: newScanner(source)}
	p.file.NLTK = true
	for p.take(IsSpace); p.pos < len(source); p.nextLine() {
		switch p.peek() {
		case '#':
		case '%':
			p.directive()
		default:
			p.production()
		}
	}
	p.file.Rules = distinct(p.file.Rules)
	return p.finish()
}

// distinct keeps the first of equal productions, with the highest of their probabilities.
func distinct(rules []Rule) []Rule {
	first, kept := make(map[string]int, len(rules)), rules[:0]
	var key []byte
	for _, rule := range rules {
		key = append(key[:0], rule.Name.Text...)
		rule.Pattern.Walk(func(p *Pattern) { key = append(append(key, '\n', byte(p.Kind)), p.Text...) })
		if i, seen := first[string(key)]; seen && !rule.Broken && !kept[i].Broken {
			kept[i].Confidence = max(kept[i].Confidence, rule.Confidence)
			continue
		}
		rule.Continued = rule.Continued && len(kept) > 0 && kept[len(kept)-1].Name.Text == rule.Name.Text
		first[string(key)] = len(kept)
		kept = append(kept, rule)
	}
	return kept
}

// skipGap skips white space, and line ends after a backslash.
func (p *nltkParser) skipGap() {
	for p.skipBlanks(); p.peek() == '\\'; p.skipBlanks() {
		start := p.pos
		p.pos++
		if p.skipBlanks(); !isLineEnd(p.peek()) {
			p.pos = start
			return
		}
		p.accept("\r")
		p.accept("\n")
	}
}

// nltkNameByte marks the ASCII characters of names, but for "-", which may start an arrow.
var nltkNameByte = func() (set [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		set[c] = isAlphanumeric(c) || strings.ContainsRune("/^<>", c)
	}
	return set
}()

func (p *nltkParser) name() Word {
	start := p.pos
	for {
		rest, n := p.src[p.pos:], 0
		for n < len(rest) && nltkNameByte[rest[n]] {
			n++
		}
		p.pos += n
		if p.peek() == '-' && !p.at("->") {
			p.pos++
		} else if p.peek() < utf8.RuneSelf || p.take(isAlphanumeric).Text == "" {
			return p.word(start)
		}
	}
}

func (p *nltkParser) directive() {
	start := p.pos
	p.pos++
	p.skipGap()
	keyword := p.name()
	p.skipGap()
	name := p.name()
	p.skipGap()
	if keyword.Text != "start" || name.Text == "" || !p.atEnd() {
		p.skipLine()
		p.fail(p.trimmed(start).Span, "NLTK's only directive is %%start, with one name, as in %%start S")
		return
	}
	// As in NLTK, the last one holds.
	p.file.Directives = []Directive{{Span: Span{start, name.Span.End}, Keyword: "root", Value: name}}
}

func (p *nltkParser) production() {
	start := p.pos
	continued := p.above.Text != "" && p.accept("|")
	if !continued {
		p.above = p.name()
		if p.skipGap(); p.above.Text == "" || !p.accept("->") {
			p.failProduction(start)
			return
		}
	}
	for p.alternative(start, continued); p.accept("|"); {
		p.alternative(p.pos-1, true)
	}
}

func (p *nltkParser) failProduction(start int) {
	features := p.above.Text != "" && p.peek() == '['
	p.skipLine()
	span := p.trimmed(start).Span
	if features {
		p.fail(span, "feature grammars cannot be read; write each rule as S -> NP 'word'")
	} else {
		p.fail(span, "a rule in NLTK's notation is a name, -> and what it derives, as in S -> NP 'word'")
	}
	if p.above.Text != "" {
		p.file.Rules = append(p.file.Rules, Rule{Span: span, Name: p.above, Broken: true, Confidence: 1})
	}
}

func (p *nltkParser) alternative(start int, continued bool) {
	rule := Rule{Span: p.from(start), Name: p.above, Continued: continued, Confidence: 1}
	errors, items := p.errors, p.from(p.pos)
	for p.skipGap(); !p.atEnd() && p.peek() != '|'; p.skipGap() {
		switch p.peek() {
		case '[':
			rule.Confidence = p.probability()
		case '"', '\'':
			p.terminal()
		default:
			p.nonterminal()
		}
		rule.Span.End = p.pos
	}
	if n := len(p.stack); n > 0 {
		items = Span{p.stack[0].Span.Start, p.stack[n-1].Span.End}
	}
	rule.Pattern, rule.Broken = p.join(Sequence, 0, items), p.errors > errors
	p.file.Rules = append(p.file.Rules, rule)
}

func (p *nltkParser) nonterminal() {
	if name := p.name(); name.Text != "" {
		p.push(Pattern{Kind: Name, Span: name.Span, Text: name.Text})
		return
	}
	at := p.here()
	p.fail(at, "%q cannot stand here; a terminal goes in quotes", p.src[at.Start:at.End])
	p.skipLine()
}

// terminal reads a quoted word, in which NLTK knows no escapes.
func (p *nltkParser) terminal() {
	start, quote := p.pos, p.peek()
	for p.pos++; p.peek() != quote; p.pos++ {
		if isLineEnd(p.peek()) {
			p.fail(p.from(start), "the quote is not closed on its line; add %c", quote)
			return
		}
	}
	p.pos++
	text := p.src[start+1 : p.pos-1]
	if strings.TrimFunc(text, IsSpace) == "" {
		p.report(Problem{Span: p.from(start), Code: CodeSyntax, Warning: true}, "an empty terminal is read as nothing; leave it out")
		return
	}
	p.push(Pattern{Kind: Literal, Span: p.from(start), Text: text})
}

func (p *nltkParser) probability() float64 {
	start := p.pos
	p.pos++
	text := p.take(func(r rune) bool { return r != ']' && r != '\n' && r != '\r' }).Text
	c, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if !p.accept("]") || err != nil || !(c >= 0 && c <= 1) {
		p.fail(p.from(start), "brackets hold a probability from 0 to 1, as in [0.4]; feature grammars cannot be read")
		return 1
	}
	return max(c, leastConfidence)
}
