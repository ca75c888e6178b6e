package syntax

// The formatter changes white space, the order of a line's clauses and brackets
// that group nothing. Literals, expressions, comments and lines with faults stay
// as they were typed. So do the lines of a pattern that has several, but for their indentation.

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// A name or a pattern wider than these does not push its neighbours to the right.
const (
	maxAlignedName    = 32
	maxAlignedPattern = 48
)

// row is a Line in the parts that are aligned.
type row struct {
	Line
	name, sign, pattern, clauses string // of a rule
	text                         string // of any other line
	remark                       string // a comment at the end
	indented                     bool   // a comment above a | line
	runsOn                       bool   // the pattern has several lines
}

// Format returns a .esp file with its rules aligned. Blank lines part the blocks
// that are aligned together. Line ends and a byte order mark are kept.
func Format(f *File) string {
	var b strings.Builder
	for i, block := range f.blocks() {
		if i > 0 {
			b.WriteByte('\n')
		}
		writeBlock(&b, block)
	}
	text := WithLineEnds(b.String(), f.LineEnd())
	if strings.HasPrefix(f.Source, BOM) {
		return BOM + text
	}
	return text
}

func (f *File) blocks() [][]row {
	var blocks [][]row
	end := 0
	for _, line := range f.Lines() {
		gap := f.Source[end:line.Span.Start]
		end = line.Span.End
		breaks := CountLineEnds(gap)
		if blocks == nil || breaks > 1 {
			blocks = append(blocks, nil)
		}
		block := &blocks[len(blocks)-1]
		if n := len(*block); breaks == 0 && n > 0 {
			(*block)[n-1].remark = f.Text(line.Span)
		} else {
			margin := strings.TrimLeft(gap[strings.LastIndexAny(gap, "\r\n")+1:], BOM)
			*block = append(*block, f.row(line, margin))
		}
	}
	return blocks
}

func (f *File) row(line Line, margin string) row {
	r := row{Line: line}
	switch {
	case line.Rule != nil:
		r.pattern, r.clauses = line.Rule.Pattern.Spelled(f.Source), line.Rule.clausesWith(f.laidOut(line.Rule.Ifs))
		if body := f.Text(line.Rule.Body); strings.ContainsAny(body, "\r\n") {
			r.pattern, r.runsOn = body, true
		}
		if name, sign, ok := strings.Cut(line.Rule.Head(), " "); ok {
			r.name, r.sign = name+" ", sign
		} else {
			r.sign = name
		}
	case line.Directive != nil:
		r.text = line.Directive.String()
	case line.Example != nil:
		r.text = line.Example.spelled(f.Text(line.Example.TextSpan))
	case line.Comment:
		r.text = f.Text(line.Span)
	default:
		r.text = margin + f.Text(line.Span)
	}
	return r
}

// laidOut returns the validators, with the white space around those that start on a line of their own.
func (f *File) laidOut(conditions []Word) []Word {
	conditions = slices.Clone(conditions)
	for i, c := range conditions {
		start := len(strings.TrimRight(f.Source[:c.Span.Start], " \t\r\n"))
		end := len(f.Source) - len(strings.TrimLeft(f.Source[c.Span.End:], " \t\r\n"))
		if CountLineEnds(f.Source[start:c.Span.Start]) > 0 {
			conditions[i].Text = f.Source[start:end]
		}
	}
	return conditions
}

func writeBlock(b *strings.Builder, block []row) {
	signEnd, patternWidth := measure(block)
	at := signEnd // where the last sign ended
	for _, r := range block {
		switch {
		case r.Rule != nil:
			own := uniseg.StringWidth(r.name) + len(r.sign)
			if !r.Rule.Continued {
				at = max(signEnd, own)
			}
			padding := signEnd + patternWidth - at - uniseg.StringWidth(r.pattern)
			if r.runsOn {
				r.pattern, padding = indent(r.pattern, at+1), 0
			}
			b.WriteString(r.name + spaces(at-own) + r.sign + " " + r.pattern)
			if r.clauses != "" {
				b.WriteString(spaces(padding) + " " + r.clauses)
			}
		case r.indented:
			b.WriteString(spaces(at-1) + r.text)
		default:
			b.WriteString(r.text)
		}
		if r.remark != "" {
			b.WriteString("  " + r.remark)
		}
		b.WriteByte('\n')
	}
}

// measure returns the column at which a block's = signs end and the width of its
// patterns that have clauses. It marks the comments to indent.
func measure(block []row) (signEnd, patternWidth int) {
	continued := false
	for i := len(block) - 1; i >= 0; i-- {
		r := &block[i]
		if r.Comment {
			r.indented = continued
			continue
		}
		if continued = r.Rule != nil && r.Rule.Continued; r.Rule == nil {
			continue
		}
		if width := uniseg.StringWidth(r.Rule.Name.Text); width <= maxAlignedName {
			sign := len("=")
			if r.Rule.Extend {
				sign = len("+=")
			}
			signEnd = max(signEnd, width+len("[] ")+sign)
		}
		if width := uniseg.StringWidth(r.pattern); r.clauses != "" && !r.runsOn && width <= maxAlignedPattern {
			patternWidth = max(patternWidth, width)
		}
	}
	return signEnd, patternWidth
}

// indent lays out a pattern of several lines that starts at a column. Each open
// bracket indents by two, and a line that starts with | or ) hangs out by two.
func indent(pattern string, column int) string {
	lines, depth := strings.Split(WithLineEnds(pattern, "\n"), "\n"), 0
	for i, line := range lines {
		line = strings.TrimFunc(line, IsSpace)
		lines[i] = line
		if i > 0 && line != "" {
			hanging := 0
			if line[0] == '|' || line[0] == ')' {
				hanging = 1
			}
			lines[i] = spaces(column+2*(depth-hanging)) + line
		}
		for s := (scanner{src: line}); s.pos < len(line); {
			depth += s.skipInPattern()
		}
	}
	return strings.Join(lines, "\n")
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }
