package table

import (
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/quote"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

const (
	xsd     = "http://www.w3.org/2001/XMLSchema#"
	rdfJSON = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON"
)

// rdfWriter writes N-Triples, or Turtle, which only spares the repetition.
// Predicates are relative to the base.
type rdfWriter struct {
	base    string
	turtle  bool
	out     *output
	subject string
	open    bool // Turtle: the subject's statement has begun
}

func (w *rdfWriter) head() []byte {
	if !w.turtle {
		return nil
	}
	return []byte("@prefix : <" + w.base + "> .\n@prefix xsd: <" + xsd + "> .\n")
}

// about ends what is said of one subject, and turns to the next.
func (w *rdfWriter) about(subject string) {
	if w.open && subject != w.subject {
		w.out.buf, w.open = append(w.out.buf, " .\n"...), false
	}
	w.subject = subject
}

func (w *rdfWriter) link(predicate, iri string) {
	w.end(appendIRI(w.begin(predicate), iri))
}

// literal takes the whole IRI of a datatype, or "" for a string.
func (w *rdfWriter) literal(predicate, text, datatype string) {
	if strings.IndexByte(text, 0) >= 0 || strings.Contains(text, "\uFFFE") || strings.Contains(text, "\uFFFF") {
		// An RDF string cannot hold these three, but JSON can spell them.
		if datatype != rdfJSON {
			text, datatype = string(quote.Append(nil, text)), rdfJSON
		}
		text = strings.NewReplacer("\uFFFE", `\uFFFE`, "\uFFFF", `\uFFFF`).Replace(text)
	}
	w.endLiteral(quote.Append(w.begin(predicate), text), datatype)
}

// value states what a grammar computed.
func (w *rdfWriter) value(predicate string, g *core.Grammar, value core.Value) {
	datatype := xsd + "integer"
	switch value.Kind() {
	case core.KindText:
		text, datatype := timeLiteral(value.Text())
		w.literal(predicate, text, datatype)
		return
	case core.KindFloat:
		datatype = xsd + "double"
	case core.KindInt:
	default:
		text := string(g.AppendJSON(nil, value))
		w.literal(predicate, text, jsonDatatype(text))
		return
	}
	w.endLiteral(append(g.AppendJSON(append(w.begin(predicate), '"'), value), '"'), datatype)
}

func (w *rdfWriter) endLiteral(dst []byte, datatype string) {
	if name, ok := strings.CutPrefix(datatype, xsd); ok && w.turtle {
		dst = append(append(dst, "^^xsd:"...), name...)
	} else if datatype != "" {
		dst = appendIRI(append(dst, "^^"...), datatype)
	}
	w.end(dst)
}

// begin returns the output with a triple up to its object.
func (w *rdfWriter) begin(predicate string) []byte {
	dst := w.out.buf
	switch {
	case !w.turtle:
		dst = append(appendIRI(dst, w.subject), ' ')
	case w.open:
		dst = append(dst, " ;\n    "...)
	default:
		dst, w.open = append(appendIRI(append(dst, '\n'), w.subject), "\n    "...), true
	}
	if w.turtle && isTurtleName(predicate) {
		return append(append(append(dst, ':'), predicate...), ' ')
	}
	return append(append(append(append(dst, '<'), w.base...), predicate...), "> "...)
}

func (w *rdfWriter) end(dst []byte) {
	if !w.turtle {
		dst = append(dst, " .\n"...)
	}
	w.out.buf = dst
}

func appendIRI(dst []byte, iri string) []byte { return append(append(append(dst, '<'), iri...), '>') }

// isTurtleName reports whether a predicate can follow the prefix as it is.
func isTurtleName(name string) bool {
	for i := range len(name) {
		if c := name[i]; c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') && (i == 0 || c < '0' || c > '9') {
			return false
		}
	}
	return name != ""
}

// timeLiteral types ISO 8601 text. A year alone could be any four digits.
func timeLiteral(text string) (_, datatype string) {
	switch {
	case isTime(time.DateOnly, text):
		return text, xsd + "date"
	case isTime("2006-01", text):
		return text, xsd + "gYearMonth"
	case isTime("2006-01-02T15:04", text):
		return text + ":00", xsd + "dateTime"
	case isTime("2006-01-02T15:04:05", text):
		return text, xsd + "dateTime"
	}
	return text, ""
}

// cellDatatype returns the type that a carried cell has in its file.
func cellDatatype(cell Cell) string {
	switch {
	case cell.JSON:
		return jsonDatatype(cell.Text)
	case cell.Type != nil:
		return datatypeOfClass[cell.Type.class]
	}
	return ""
}

var datatypeOfClass = map[typed.Class]string{
	typed.Date: xsd + "date", typed.Timestamp: xsd + "dateTime", typed.Instant: xsd + "dateTime", typed.Time: xsd + "time",
}

// jsonDatatype types any JSON value but a string or null. A decimal keeps all
// its digits, which a double would not.
func jsonDatatype(text string) string {
	switch {
	case text == "true" || text == "false":
		return xsd + "boolean"
	case text[0] == '{' || text[0] == '[':
		return rdfJSON
	case strings.ContainsAny(text, "eE"):
		return xsd + "double"
	case strings.Contains(text, "."):
		return xsd + "decimal"
	}
	return xsd + "integer"
}
