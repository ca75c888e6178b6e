package table

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

const xsd = "http://www.w3.org/2001/XMLSchema#"

// maxValueDepth is how far a value's lists and maps unfold into triples. What
// lies deeper is one JSON literal.
const maxValueDepth = 8

// tripleEncoder writes N-Triples, or Turtle, which only spares the repetition.
// All its IRIs are escaped by the time that they are stored or passed on.
type tripleEncoder struct {
	*job
	base    string
	root    string
	column  int // of the subject; -1 for none
	turtle  bool
	out     []byte
	subject string
	open    bool // Turtle: the subject's statement has begun
}

var (
	absoluteIRI = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:`)
	linkIRI     = regexp.MustCompile(`^(?i)([a-z][a-z0-9+.-]*://|urn:|mailto:|tag:)`)
	turtleName  = regexp.MustCompile(`^[A-Za-z_]\w*$`)
)

func newTripleWriter(j *job, w io.Writer) (writer, error) {
	model := tripleEncoder{job: j, base: DefaultBase, root: j.grammar.Settings().Root, column: -1, turtle: j.Format == "turtle"}
	if j.Base != "" {
		if !absoluteIRI.MatchString(j.Base) {
			return nil, optionErrorf("base", "the base must be a whole IRI, such as https://example.org/shop/, not %q", j.Base)
		}
		if model.base = escapeIRI(j.Base, keptInIRI); !strings.ContainsAny(model.base[len(model.base)-1:], "/#:") {
			model.base += "/"
		}
	}
	if j.Subject != "" {
		var err error
		if model.column, err = j.findColumn("subject", j.Subject); err != nil {
			return nil, err
		}
	}
	out := &streamWriter{w: w, encoders: func() encoder { return new(model).encode }}
	if model.turtle {
		out.head = []byte("@prefix : <" + model.base + "> .\n@prefix xsd: <" + xsd + "> .\n")
	}
	return out, nil
}

// encode describes a row's one match on the row's subject, and several matches
// on a node each.
func (e *tripleEncoder) encode(dst []byte, row *Row, found *outcome) []byte {
	if len(found.Matches) == 0 {
		return dst
	}
	e.out = dst
	subject, named := e.subjectOf(row)
	e.about(subject)
	if len(found.Matches) == 1 && !e.PerMatch {
		e.describe(&found.Matches[0])
	} else {
		nodes := subject + "/match/"
		if named { // rows can share a subject, and their numbers change from run to run
			sum := sha256.Sum256([]byte(subject + " " + row.Text))
			nodes = e.base + "match/" + hex.EncodeToString(sum[:12]) + "-"
		}
		for i := range found.Matches {
			e.link("match", nodes+strconv.Itoa(i+1))
		}
		for i := range found.Matches {
			e.about(nodes + strconv.Itoa(i+1))
			e.describe(&found.Matches[i])
		}
	}
	e.about("")
	return e.out
}

func (e *tripleEncoder) subjectOf(row *Row) (iri string, named bool) {
	name := strings.TrimSpace(row.cell(e.column).Text)
	switch {
	case linkIRI.MatchString(name):
		return escapeIRI(name, keptInIRI), true
	case name != "":
		return e.base + escapeIRI(name, keptInName), true
	case e.column >= 0:
		e.warnf("some rows have no subject, so their numbers stand in")
	}
	if iri = e.base + "row/"; row.File != "" {
		iri += escapeIRI(row.File, keptInName) + "/"
	}
	return iri + strconv.Itoa(row.Number), false
}

// describe states a match's captures, or its value if it has none.
func (e *tripleEncoder) describe(m *core.Match) {
	for _, c := range m.Captures {
		e.state(escapeIRI(c.Name, keptInPath), c.Value, 0)
	}
	if len(m.Captures) == 0 {
		e.state(escapeIRI(e.root, keptInPath), m.Value, 0)
	}
}

// state writes a value under a predicate: a list as a triple for each item, an
// entity as its IRI, and any other map with each key added to the predicate.
func (e *tripleEncoder) state(predicate string, value any, depth int) {
	switch v := value.(type) {
	case nil:
		return
	case []any:
		if depth < maxValueDepth {
			for _, item := range v {
				e.state(predicate, item, depth+1)
			}
			return
		}
	case map[string]any:
		if url, _ := v["url"].(string); v["name"] != nil && absoluteIRI.MatchString(url) {
			e.link(predicate, escapeIRI(url, keptInIRI))
			return
		}
		if depth < maxValueDepth {
			for _, key := range slices.Sorted(maps.Keys(v)) {
				e.state(predicate+"/"+escapeIRI(key, keptInName), v[key], depth+1)
			}
			return
		}
	}
	e.literal(predicate, value)
}

func (e *tripleEncoder) literal(predicate string, value any) {
	var datatype string
	text, isText := value.(string)
	if !isText {
		text = string(e.grammar.AppendValue(nil, value))
	}
	switch value.(type) {
	case string:
		text, datatype = timeLiteral(text)
	case int, int64:
		datatype = "integer"
	case float64:
		datatype = "double"
	case bool:
		datatype = "boolean"
	}
	e.begin(predicate)
	e.out = appendString(e.out, strings.Map(rdfCharacter, text))
	if datatype != "" && e.turtle {
		e.out = append(append(e.out, "^^xsd:"...), datatype...)
	} else if datatype != "" {
		e.out = append(append(append(e.out, "^^<"+xsd...), datatype...), '>')
	}
	e.end()
}

// timeLiteral types ISO 8601 text. A year alone could be any four digits.
func timeLiteral(text string) (_, datatype string) {
	switch {
	case isTime(time.DateOnly, text):
		return text, "date"
	case isTime("2006-01", text):
		return text, "gYearMonth"
	case isTime("2006-01-02T15:04", text):
		return text + ":00", "dateTime"
	case isTime("2006-01-02T15:04:05", text):
		return text, "dateTime"
	}
	return text, ""
}

// rdfCharacter replaces the three characters that an RDF string cannot hold.
func rdfCharacter(c rune) rune {
	if c == 0 || c == 0xFFFE || c == 0xFFFF {
		return unicode.ReplacementChar
	}
	return c
}

func (e *tripleEncoder) link(predicate, iri string) {
	e.begin(predicate)
	e.out = append(append(append(e.out, '<'), iri...), '>')
	e.end()
}

// about ends what is said of one subject, and turns to the next.
func (e *tripleEncoder) about(subject string) {
	if e.open {
		e.out = append(e.out, " .\n"...)
	}
	e.subject, e.open = subject, false
}

// begin writes a triple up to its object.
func (e *tripleEncoder) begin(predicate string) {
	switch {
	case !e.turtle:
		e.out = append(append(append(e.out, '<'), e.subject...), "> "...)
	case e.open:
		e.out = append(e.out, " ;\n    "...)
	default:
		e.out, e.open = append(append(append(e.out, "\n<"...), e.subject...), ">\n    "...), true
	}
	if e.turtle && turtleName.MatchString(predicate) {
		e.out = append(append(append(e.out, ':'), predicate...), ' ')
	} else {
		e.out = append(append(append(append(e.out, '<'), e.base...), predicate...), "> "...)
	}
}

func (e *tripleEncoder) end() {
	if !e.turtle {
		e.out = append(e.out, " .\n"...)
	}
}

// The punctuation that stays as it is in one segment, in a path, and in a whole IRI.
const (
	keptInName = "-._~"
	keptInPath = keptInName + "/"
	keptInIRI  = keptInPath + ":?#@!$&'()*+,;=%[]"
)

// escapeIRI percent-encodes all but letters, digits and the kept punctuation.
func escapeIRI(text, kept string) string {
	if text == "." || text == ".." { // a reader would resolve them away
		kept = ""
	}
	var out []byte
	plain := 0
	for i, c := range text {
		keep := unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.Is(unicode.Mn, c) && c < 0xFE00 || strings.ContainsRune(kept, c)
		if c == '%' {
			_, err := hex.DecodeString(text[i+1 : min(i+3, len(text))])
			keep = keep && err == nil && i+3 <= len(text)
		}
		if keep {
			continue
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		out, plain = append(out, text[plain:i]...), i+size
		for _, b := range []byte(text[i:plain]) {
			out = append(out, '%', hexDigits[b>>4], hexDigits[b&15])
		}
	}
	if out == nil {
		return text
	}
	return string(out) + text[plain:]
}
