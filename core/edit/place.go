package edit

// The line at the cursor is seldom whole, so what surrounds the cursor is detected
// from the text before it and not from the syntax tree.

import (
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

type region int

const (
	inProse region = iota // a comment, a string or a literal, where nothing is offered
	inHead
	inBrackets
	inExpression
	inExampleKey
	inRoot    // a name after @root or @export
	inCapture // the name after @capture
	inOperand // any other word of a directive
	inClauseKeyword
	inDirectiveKeyword
)

// isWordRune reports whether a character belongs to a word that is completed in the region.
func (in region) isWordRune(r rune) bool {
	switch in {
	case inHead, inBrackets:
		return syntax.IsNameRune(r)
	case inRoot, inCapture, inOperand:
		return syntax.IsNameRune(r) || r == '/' || r == '@'
	}
	return isIdentifierRune(r)
}

// place tells what surrounds a place in the text.
type place struct {
	in    region
	rule  *syntax.Rule // of inBrackets and inExpression; nil if the line has no name
	words []string     // of inOperand: the directive's whole words so far, less the @
}

func (d *Document) placeAt(at int) place {
	start := lineStart(d.source, at)
	var rule *syntax.Rule
	for i := range d.file.Rules {
		if r := &d.file.Rules[i]; r.Span.Start <= at && start <= r.Span.End {
			rule, start = r, r.Span.Start
		}
	}
	line := strings.TrimLeftFunc(d.source[start:at], syntax.IsSpace)
	if directive, ok := strings.CutPrefix(line, "@"); ok {
		return placeInDirective(directive)
	}
	if name, ok := strings.CutPrefix(line, "["); ok && (name == "" || syntax.IsName(name)) {
		return place{in: inHead}
	}
	return place{in: regionInRule(line), rule: rule}
}

func placeInDirective(line string) place {
	words := strings.FieldsFunc(line+"x", syntax.IsSpace) // x completes the word at the cursor
	switch {
	case len(words) == 1 && !strings.ContainsFunc(line, syntax.IsSpace):
		return place{in: inDirectiveKeyword}
	case len(words) == 2 && (words[0] == "example" || words[0] == "reject") && words[1][0] == '[' && syntax.IsName(words[1][1:]):
		return place{in: inHead}
	case words[0] == "example":
		if open, ok := openBrackets(line); ok && open == "{" {
			if before := strings.TrimRightFunc(strings.TrimRightFunc(line, isIdentifierRune), syntax.IsSpace); strings.HasSuffix(before, "{") || strings.HasSuffix(before, ",") {
				return place{in: inExampleKey}
			}
		}
	case strings.ContainsAny(line, `#"`):
	case len(words) == 2 && words[0] == "root", words[0] == "export":
		return place{in: inRoot}
	case len(words) == 2 && words[0] == "capture":
		return place{in: inCapture}
	default:
		return place{in: inOperand, words: words[:len(words)-1]}
	}
	return place{}
}

// regionInRule tells where the start of a rule ends.
func regionInRule(line string) region {
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '#':
			i = lineEnd(line, i) // a group may go on below its comment
			if i == len(line) {
				return inProse
			}
		case c == '"' || c == '`':
			i = stringEnd(line, i)
			if i == len(line) {
				return inProse
			}
		case c == '@' || strings.HasPrefix(line[i:], "=>"):
			return regionInClauses(line[i:])
		}
	}
	if strings.HasSuffix(strings.TrimRightFunc(line, func(r rune) bool { return r == ':' || syntax.IsNameRune(r) }), "[") {
		return inBrackets
	}
	return inProse
}

func regionInClauses(clauses string) region {
	open, ok := openBrackets(clauses)
	before := strings.TrimRightFunc(clauses, isIdentifierRune)
	switch {
	case !ok, strings.HasSuffix(before, "."), strings.HasSuffix(strings.TrimRight(before, " "), "@confidence("):
		return inProse
	case open == "" && strings.HasSuffix(before, "@"):
		return inClauseKeyword
	case open != "" || strings.Contains(clauses, "=>"):
		return inExpression
	}
	return inProse
}

// openBrackets returns the brackets that are open at the end of an expression's
// start. It fails if that lies in a string or a comment.
func openBrackets(text string) (string, bool) {
	var open []byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '(', '[', '{':
			open = append(open, c)
		case ')', ']', '}':
			open = open[:max(len(open)-1, 0)]
		case '"', '\'', '`':
			i = stringEnd(text, i)
		case '#', '/':
			if c == '#' && len(open) == 0 || strings.HasPrefix(text[i:], "//") {
				i = lineEnd(text, i)
			}
		}
		if i == len(text) {
			return "", false
		}
	}
	return string(open), true
}

// stringEnd returns the place of the quote that ends the string at start, or len(text).
func stringEnd(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		if text[i] == text[start] {
			return i
		}
		if text[i] == '\\' && text[start] != '`' {
			i++
		}
	}
	return len(text)
}
