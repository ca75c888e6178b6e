package table

import (
	"strings"
	"testing"
)

// short writes N-Triples without the default base and the datatypes' namespace.
var short = strings.NewReplacer(DefaultBase, "", xsd, "", rdfJSON, "JSON").Replace

// grams has a root whose value no capture repeats.
const grams = `@mode search
[Weight] = [Decimal] [Unit] => {grams: Decimal * Unit}
[Unit]   = kg => 1000
         | g  => 1
`

func TestTriplesHoldAllThatTheTableHolds(t *testing.T) {
	const rows = `{"text":"Rice 2.25 kg","shelf life":12,"price":2.490,"tags":["a"],"sold":true,"note":null}` + "\n" + `{"text":"Salt"}`
	same(t, `<row/1> <column/text> "Rice 2.25 kg" .
<row/1> <column/shelf%20life> "12"^^<integer> .
<row/1> <column/price> "2.490"^^<decimal> .
<row/1> <column/tags> "[\"a\"]"^^<JSON> .
<row/1> <column/sold> "true"^^<boolean> .
<row/1> <status> "match" .
<row/1> <Weight/grams> "2250"^^<double> .
<row/1> <Decimal> "2.25"^^<double> .
<row/1> <Unit> "1000"^^<integer> .
<row/2> <column/text> "Salt" .
<row/2> <status> "no_match" .
`, short(written(t, grams, "a.jsonl", rows, Options{Format: "ntriples"})))
}

func TestTriplesKeepTheOrderOfAList(t *testing.T) {
	const sizes = "[Size] = [Integer] x [Integer] x [Integer]"
	same(t, `<row/1> <Integer> "5"^^<integer> .
<row/1> <Integer/1> "5"^^<integer> .
<row/1> <Integer> "2"^^<integer> .
<row/1> <Integer/2> "2"^^<integer> .
<row/1> <Integer> "5"^^<integer> .
<row/1> <Integer/3> "5"^^<integer> .
`, short(written(t, sizes, "a", "5 x 2 x 5", Options{Format: "ntriples", Select: []string{"Integer"}})))
}

func TestACaptureKeepsAPredicateThatWeUseToo(t *testing.T) {
	const grammar = "[Line] = [status:Word] => 1"
	same(t, `<row/1> <column/text> "ok" .
<row/1> <status_2> "match" .
<row/1> <Line> "1"^^<integer> .
<row/1> <status> "ok" .
`, short(written(t, grammar, "a", "ok", Options{Format: "ntriples"})))
}

func TestARowWithoutASubjectIsAnError(t *testing.T) {
	var out, rest strings.Builder
	rows := reader(t, "a.csv", strings.NewReader("sku,text\nA 1,1 kg\n ,2 kg\n"))
	opts := Options{Format: "turtle", Subject: "SKU", Select: []string{"grams"}, Unmatched: &rest, UnmatchedFormat: "csv"}
	s, err := Run(t.Context(), compile(t, grams), rows, &out, opts)
	same(t, nil, err)
	same(t, []int64{2, 1, 1}, []int64{s.Rows, s.Matched, s.Failed})
	same(t, `row 2: it has no subject: the cell in "SKU" is empty`, s.Problem)
	same(t, "@prefix : <> .\n@prefix xsd: <> .\n\n<A%201>\n    <Weight/grams> \"1000\"^^xsd:double .\n", short(out.String()))
	same(t, "sku,text\n ,2 kg\n", rest.String())
}
