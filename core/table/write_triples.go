package table

// Triples state each cell of the row's table: a carried cell and the status of
// the row's subject, and a match's values of that subject too, or of a node for
// the match where there are several. All IRIs are escaped by the time that they
// are stored or passed on.

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// maxValueDepth is how far a value's lists and maps unfold into triples. What
// lies deeper is one JSON literal.
const maxValueDepth = 8

func isTriples(format string) bool { return format == "ntriples" || format == "turtle" }

// ownPredicate returns a predicate of ours, with a number if a capture has its name.
func (j *job) ownPredicate(name string) string {
	names := distinctNames(append(j.grammar.Captures(), name))
	return names[len(names)-1]
}

func (j *job) predicatePrefix(text int) string {
	if name := j.prefix(text, ""); name != "" {
		return escapeIRI(name, keptInName) + "/"
	}
	return ""
}

type tripleEncoder struct {
	*layout
	rdf     rdfWriter
	cells   []column
	subject int    // the column; -1 for none
	match   string // the predicate that links to a match's node
	line    *line
}

func newTripleWriter(l *layout, w io.Writer) (writer, error) {
	base, err := baseIRI(l.Base)
	if err != nil {
		return nil, err
	}
	rdf := rdfWriter{base: base, turtle: l.Format == "turtle"}
	return &streamWriter{w: w, head: rdf.head(), encoders: func(input []string) encoder {
		e := &tripleEncoder{layout: l, rdf: rdf, cells: l.table(input), subject: l.subjectColumn(input), match: l.ownPredicate("match"), line: l.newLine()}
		return e.encode
	}}, nil
}

func (e *tripleEncoder) encode(out *output, row *Row, found []outcome) error {
	subject := e.subjectOf(row)
	if subject == "" { // the row has failed for that
		return nil
	}
	e.rdf.out, e.line.row, e.line.found = out, row, found
	e.rdf.about(subject)
	e.describeRow(row, found)
	for text := range found {
		if err := e.describeMatches(subject, row, text, found[text].Matches); err != nil {
			return err
		}
	}
	e.rdf.about("")
	return nil
}

// subjectOf returns "" for a row whose subject's cell is empty.
func (e *tripleEncoder) subjectOf(row *Row) string {
	switch name := subjectName(row, e.subject); {
	case e.Subject == "" && row.File == "":
		return e.rdf.base + "row/" + strconv.Itoa(row.Number)
	case e.Subject == "":
		return e.rdf.base + "row/" + escapeIRI(row.File, keptInName) + "/" + strconv.Itoa(row.Number)
	case name == "" || row.Status != "": // the cells of an unreadable row may be out of place
		return ""
	case strings.Contains(name, ":") && linkIRI.MatchString(name):
		return escapeIRI(name, keptInIRI)
	default:
		return e.rdf.base + escapeIRI(name, keptInName)
	}
}

func (e *tripleEncoder) describeRow(row *Row, found []outcome) {
	for i := range e.cells {
		switch c := &e.cells[i]; {
		case c.ofRow != nil:
			e.state(c.predicate, "", c.ofRow(row, &found[c.text]), 0)
		case c.carries() && row.cell(c.input).Text != "":
			cell := row.cell(c.input)
			e.rdf.literal(c.predicate, cell.Text, cellDatatype(cell))
		}
	}
}

func (e *tripleEncoder) describeMatches(subject string, row *Row, text int, matches []core.ScannedMatch) error {
	if len(matches) == 0 || !slices.ContainsFunc(e.cells, func(c column) bool { return c.isOfMatches() && c.text == text }) {
		return nil
	}
	e.rdf.about(subject)
	if len(matches) == 1 && !e.perMatch {
		e.describe(text, 0)
		return nil
	}
	link := e.predicatePrefix(text) + e.match
	nodes := subject + "/" + link + "/"
	if e.Subject != "" { // rows can share a subject, and their numbers change from run to run
		sum := sha256.Sum256([]byte(subject + " " + row.text(text)))
		nodes = e.rdf.base + link + "/" + hex.EncodeToString(sum[:12]) + "-"
	}
	for i := range matches {
		e.rdf.link(link, nodes+strconv.Itoa(i+1))
		if err := e.rdf.out.spill(); err != nil {
			return err
		}
	}
	for i := range matches {
		e.rdf.about(nodes + strconv.Itoa(i+1))
		e.describe(text, i)
		if err := e.rdf.out.spill(); err != nil {
			return err
		}
	}
	return nil
}

func (e *tripleEncoder) describe(text, match int) {
	e.line.choose(text, match)
	for i := range e.cells {
		if c := &e.cells[i]; c.isOfMatches() && c.text == text {
			e.state(c.predicate, "", oneValue(e.line.values(c)), 0)
		}
	}
}

// state writes a value under a predicate: a list as a triple for each item, and
// a map with each key added to the predicate. A graph is a set, which would lose
// the order of a list, its repeated items and which keys go together. So inside
// a list of several, each value is also stated under a numbered predicate, such
// as Size/2/unit; outside, numbered is "".
func (e *tripleEncoder) state(predicate, numbered string, value core.Value, depth int) {
	switch kind := value.Kind(); {
	case kind == core.KindNil:
	case kind == core.KindList && depth < maxValueDepth:
		for i := range value.Len() {
			place := numbered
			if value.Len() > 1 {
				place = cmp.Or(numbered, predicate) + "/" + strconv.Itoa(i+1)
			}
			e.state(predicate, place, value.Index(i), depth+1)
		}
	case kind == core.KindMap && depth < maxValueDepth:
		e.stateMap(predicate, numbered, value, depth)
	default:
		e.rdf.value(predicate, e.grammar, value)
		if numbered != "" {
			e.rdf.value(numbered, e.grammar, value)
		}
	}
}

// stateMap states an entity's url as a link under the predicate itself.
func (e *tripleEncoder) stateMap(predicate, numbered string, fields core.Value, depth int) {
	url := fields.Get("url").Text()
	isEntity := fields.Get("name") != none && absoluteIRI.MatchString(url)
	if isEntity {
		e.rdf.link(predicate, escapeIRI(url, keptInIRI))
		if numbered != "" {
			e.rdf.link(numbered, escapeIRI(url, keptInIRI))
		}
	}
	for _, key := range fields.Keys() {
		if isEntity && key == "url" {
			continue
		}
		step, place := "/"+escapeIRI(key, keptInName), numbered
		if numbered != "" {
			place += step
		}
		e.state(predicate+step, place, fields.Get(key), depth+1)
	}
}
