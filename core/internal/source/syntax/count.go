package syntax

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const digits = "0123456789"

// countLength returns the length of the {3}, {1,3} or {2,} that text starts with, or 0.
func countLength(text string) int {
	rest := strings.TrimLeft(text[1:], digits)
	if len(rest) == len(text)-1 {
		return 0
	}
	if after, ok := strings.CutPrefix(rest, ","); ok {
		rest = strings.TrimLeft(after, digits)
	}
	if !strings.HasPrefix(rest, "}") {
		return 0
	}
	return len(text) - len(rest) + 1
}

// count reads the count that starts here.
func (p *parser) count() (least, most int16) {
	start := p.pos
	p.pos += countLength(p.src[start:])
	from, to, ranged := strings.Cut(p.src[start+1:p.pos-1], ",")
	low, _ := strconv.Atoi(from) // A number that is too large reads as the largest.
	high, _ := strconv.Atoi(to)
	switch {
	case !ranged:
		high = low
	case to == "":
		high = Unbounded
	}
	switch written := p.word(start); {
	case max(low, high) > MaxCount:
		p.report(Problem{Span: written.Span, Code: CodeLimit}, "a count is at most %d; repeat with + or *, and test the length in an @if", MaxCount)
	case high == 0 && low == 0:
		p.fail(written.Span, "%s repeats nothing; remove it with what it follows, or write %s to match this text", clip.Brief(written.Text), Quote(clip.Brief(written.Text)))
	case high != Unbounded && high < low:
		p.mend(written.Span, fmt.Sprintf("{%d,%d}", high, low), "the smaller count comes first, as in {%d,%d}", high, low)
	default:
		return int16(low), int16(high)
	}
	return 1, 1
}

// Count returns the count of a Repeat as it is written: {3}, {1,3} or {2,}.
func (p *Pattern) Count() string {
	switch p.Max {
	case p.Min:
		return fmt.Sprintf("{%d}", p.Min)
	case Unbounded:
		return fmt.Sprintf("{%d,}", p.Min)
	}
	return fmt.Sprintf("{%d,%d}", p.Min, p.Max)
}

var countAttempt = regexp.MustCompile(`\{(,\d+\}|\d+,)$`)

// falseCount returns the end of a bare word that was probably meant as a count: {,3}, or the {1, of {1, 3}.
func falseCount(word string) string {
	if !strings.Contains(word, "{") {
		return ""
	}
	return countAttempt.FindString(word)
}

func (p *parser) warnFalseCount(word Word) {
	if attempt := falseCount(word.Text); attempt != "" {
		p.report(Problem{Span: word.Span, Code: CodeQuotes, Warning: true},
			"%s is read as a literal; a count starts with a number and has no spaces, as in {0,3}. If the text is meant, write %s", clip.Brief(attempt), Quote(clip.Brief(word.Text)))
	}
}
