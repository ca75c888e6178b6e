package syntax

import (
	"strconv"
	"strings"
)

// String returns the pattern as .esp text, which reads back as the same tree.
func (p Pattern) String() string { return p.Spelled("") }

// Spelled is like String, but writes literals as source, the pattern's .esp file, does.
func (p Pattern) Spelled(source string) string {
	w := printer{source: source}
	w.pattern(&p)
	return w.String()
}

// Quoted is like String, but writes every literal in quotes.
func (p Pattern) Quoted() string {
	w := printer{quotes: true}
	w.pattern(&p)
	return w.String()
}

type printer struct {
	strings.Builder
	source string
	quotes bool
}

func (w *printer) pattern(p *Pattern) {
	switch p.Kind {
	case Sequence:
		if len(p.Items) == 0 {
			w.WriteString("()")
		}
		w.items(p, " ")
	case Choice:
		w.items(p, " | ")
	case Optional, Star, Plus:
		// Brackets tell (x+)? from what looks like a lazy repeat.
		w.operand(p, w.source != "" && p.Kind == Optional && p.Items[0].Repeats() && p.Items[0].Span.Start > p.Span.Start)
		w.WriteByte("?*+"[p.Kind-Optional])
	case Repeat:
		w.items(p, "")
		w.WriteString(p.Count())
	case Labelled:
		kind := p.Items[0].Kind
		w.WriteString("[" + p.Label + ":")
		if kind == Literal {
			w.quoted(&p.Items[0])
		} else {
			w.operand(p, kind != Regexp && kind != Any)
		}
		w.WriteByte(']')
	case Not, NotAfter:
		if p.Kind == NotAfter {
			w.WriteByte('<')
		}
		w.WriteByte('!')
		item := &p.Items[0]
		w.operand(p, item.Kind < Labelled || item.IsNegation() || item.Kind == Touch && p.Kind == NotAfter)
	case Name:
		w.WriteByte('[')
		if p.Label != "" {
			w.WriteString(p.Label + ":")
		}
		w.WriteString(p.Text)
		w.WriteByte(']')
	case Literal:
		if w.source != "" {
			w.WriteString(w.source[p.Span.Start:p.Span.End])
		} else if w.quotes && !p.Exact {
			w.WriteString(Quote(p.Text))
		} else {
			w.WriteString(literalText(p.Text, p.Exact))
		}
	case Regexp:
		w.WriteString("`" + p.Text + "`")
	case Any:
		w.WriteString("[*]")
	case Touch:
		w.WriteByte('~')
	}
}

// operand writes the only item of p, in brackets if it is asked to or if the item needs them.
func (w *printer) operand(p *Pattern, brackets bool) {
	if item := &p.Items[0]; !brackets || item.Kind == Sequence || item.Kind == Choice {
		w.items(p, "")
		return
	}
	w.WriteByte('(')
	w.items(p, "")
	w.WriteByte(')')
}

// quoted writes a literal in quotes.
func (w *printer) quoted(p *Pattern) {
	if p.Exact || w.source != "" && w.source[p.Span.Start] == '"' {
		w.pattern(p)
	} else {
		w.WriteString(Quote(p.Text))
	}
}

func (w *printer) items(p *Pattern, separator string) {
	for i := range p.Items {
		if i > 0 {
			w.WriteString(separator)
		}
		item := &p.Items[i]
		if item.Kind == Choice || item.Kind == Sequence && len(item.Items) > 0 && p.Kind != Choice {
			w.WriteByte('(')
			w.pattern(item)
			w.WriteByte(')')
		} else {
			w.pattern(item)
		}
	}
}

func literalText(text string, exact bool) string {
	switch _, looksQuoted := falseQuotes(text); {
	case exact:
		return Quote(text) + "c"
	case text == "", looksQuoted, bareLength(text) < len(text), hasInvisible(text), falseCount(text) != "":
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
func (r *Rule) Clauses() string { return r.clausesWith(r.Ifs) }

func (r *Rule) clausesWith(conditions []Word) string {
	var clauses []string
	if r.Confidence != 1 {
		clauses = append(clauses, "@confidence("+strconv.FormatFloat(r.Confidence, 'g', -1, 64)+")")
	}
	for _, condition := range conditions {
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
	case d.Keyword == "skip":
		return "@skip " + Pattern{Kind: Regexp, Text: d.Value.Text}.String()
	case d.Keyword == "export":
		return "@export " + d.NameList()
	case d.Keyword == "annotator" && d.Grammar:
		return "@annotator " + d.As.Text + " grammar " + Operand(d.Value.Text)
	case d.Keyword == "annotator":
		return "@annotator " + d.As.Text + " list " + Operand(d.Value.Text)
	case d.As.Text != "":
		return "@" + d.Keyword + " " + Operand(d.Value.Text) + " as " + Operand(d.As.Text)
	}
	return "@" + d.Keyword + " " + Operand(d.Value.Text)
}

// NameList returns the directive's Names, with spaces between them.
func (d *Directive) NameList() string {
	names := make([]string, len(d.Names))
	for i, name := range d.Names {
		names[i] = name.Text
	}
	return strings.Join(names, " ")
}

// Operand returns a SOURCE or a column as a directive must spell it.
func Operand(text string) string {
	if text == "" || text[0] == '"' || hasInvisible(text) || strings.ContainsAny(text, "# ") {
		return Quote(text)
	}
	return text
}

// String returns the example as .esp text.
func (e *Example) String() string { return e.spelled(Quote(e.Text)) }

func (e *Example) spelled(quoted string) string {
	if e.Root.Text != "" {
		quoted = "[" + e.Root.Text + "] " + quoted
	}
	if e.Now.Text != "" {
		quoted += " now " + Operand(e.Now.Text)
	}
	switch {
	case e.Reject:
		return "@reject " + quoted
	case e.Want.Text != "":
		return "@example " + quoted + " => " + e.Want.Text
	}
	return "@example " + quoted
}
