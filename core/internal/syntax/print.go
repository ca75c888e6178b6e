package syntax

import (
	"strconv"
	"strings"
)

// String returns the pattern as .esp text, which reads back as the same tree.
func (p Pattern) String() string {
	var b strings.Builder
	p.write(&b)
	return b.String()
}

func (p *Pattern) write(b *strings.Builder) {
	switch p.Kind {
	case Sequence:
		if len(p.Items) == 0 {
			b.WriteString("()")
		}
		p.writeItems(b, " ")
	case Choice:
		p.writeItems(b, " | ")
	case Optional, Star, Plus:
		p.writeItems(b, "")
		b.WriteByte("?*+"[p.Kind-Optional])
	case Not:
		b.WriteByte('!')
		p.writeItems(b, "")
	case Name:
		b.WriteByte('[')
		if p.Label != "" {
			b.WriteString(p.Label + ":")
		}
		b.WriteString(p.Text)
		b.WriteByte(']')
	case Literal:
		b.WriteString(literalText(p.Text, p.Exact))
	case Regexp:
		b.WriteString("`" + p.Text + "`")
	case Any:
		b.WriteString("[*]")
	case Touch:
		b.WriteByte('~')
	}
}

func (p *Pattern) writeItems(b *strings.Builder, separator string) {
	for i := range p.Items {
		if i > 0 {
			b.WriteString(separator)
		}
		item := &p.Items[i]
		if item.Kind == Choice || item.Kind == Sequence && len(item.Items) > 0 && p.Kind != Choice {
			b.WriteByte('(')
			item.write(b)
			b.WriteByte(')')
		} else {
			item.write(b)
		}
	}
}

func literalText(text string, exact bool) string {
	switch {
	case exact:
		return Quote(text) + "c"
	case text == "", bareLength(text) < len(text), hasInvisible(text):
		return Quote(text)
	}
	return text
}

func hasInvisible(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return !isVisible(r) })
}

// Head returns what stands before the rule's pattern: "[Name] =", "[Name] +=" or "|".
func (r *Rule) Head() string {
	switch {
	case r.Continued:
		return "|"
	case r.Extend:
		return "[" + r.Name.Text + "] +="
	}
	return "[" + r.Name.Text + "] ="
}

// Clauses returns what stands after the rule's pattern, or "".
func (r *Rule) Clauses() string {
	var clauses []string
	if r.Confidence != 1 {
		clauses = append(clauses, "@confidence("+strconv.FormatFloat(r.Confidence, 'g', -1, 64)+")")
	}
	for _, condition := range r.Ifs {
		if endsInComment(condition.Text) {
			condition.Text += "\n"
		}
		clauses = append(clauses, "@if("+condition.Text+")")
	}
	if r.Value.Text != "" {
		clauses = append(clauses, "=> "+r.Value.Text)
	}
	return strings.Join(clauses, " ")
}

// endsInComment reports whether a bracket right after the expression would go unseen.
func endsInComment(expression string) bool {
	if !strings.Contains(expression, "//") && !strings.Contains(expression, "# ") {
		return false
	}
	p := parser{scanner: newScanner("(" + expression + ")")}
	return !p.skipBrackets()
}

// String returns the rule as .esp text.
func (r *Rule) String() string {
	text := r.Head() + " " + r.Pattern.String()
	if clauses := r.Clauses(); clauses != "" {
		text += " " + clauses
	}
	return text
}

// String returns the directive as .esp text.
func (d *Directive) String() string {
	switch {
	case d.Keyword == "annotator" && d.Grammar:
		return "@annotator " + d.As.Text + " grammar " + operandText(d.Value.Text)
	case d.Keyword == "annotator":
		return "@annotator " + d.As.Text + " list " + operandText(d.Value.Text)
	case d.As.Text != "":
		return "@" + d.Keyword + " " + operandText(d.Value.Text) + " as " + operandText(d.As.Text)
	}
	return "@" + d.Keyword + " " + operandText(d.Value.Text)
}

func operandText(text string) string {
	if text == "" || text[0] == '"' || hasInvisible(text) || strings.ContainsAny(text, "# ") {
		return Quote(text)
	}
	return text
}

// String returns the example as .esp text.
func (e *Example) String() string {
	switch {
	case e.Reject:
		return "@reject " + Quote(e.Text)
	case e.Want.Text != "":
		return "@example " + Quote(e.Text) + " => " + e.Want.Text
	}
	return "@example " + Quote(e.Text)
}
