package live_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

// order makes up a regular row, and returns it with its spans.
func order(i int) (string, []corpus.Span) {
	code, price := fmt.Sprintf("%c%c-%d", 'A'+i%26, 'K'+i%7, 1000+37*i), fmt.Sprint(5+i*i%900)
	text := "item " + code + " costs " + price
	return text, []corpus.Span{{Field: "Code", Start: 5, End: 5 + len(code)}, {Field: "Price", Start: len(text) - len(price), End: len(text)}}
}

func orders(n int) string {
	csv := "text\n"
	for i := range n {
		text, _ := order(i)
		csv += text + "\n"
	}
	return csv
}

func (c *socket) markOrder(i int) {
	c.t.Helper()
	_, spans := order(i)
	c.must("label", object{"index": i, "action": "spans", "spans": spans})
}

// spansOf spells the spans of a reply as fmt does a []corpus.Span.
func spansOf(marks object) string {
	var spans []corpus.Span
	for _, s := range marks["spans"].([]any) {
		s := s.(object)
		spans = append(spans, corpus.Span{Field: s["label"].(string), Start: int(s["start"].(float64)), End: int(s["end"].(float64))})
	}
	return fmt.Sprint(spans)
}

func TestLearningInTheEditor(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	m.setCorpus(m.who["owner"], "shop", orders(40))
	starter, _ := gallery.Find(gallery.Unlearned)
	c := m.dial(m.who["editor"], m.id, "e")
	c.show(1, "@locale de\n"+starter.Source(), "corpus")
	c.await("stats", has("revision", 1.0), has("guesses", 40.0), finished)
	if _, failure := c.ask("learn", nil); !strings.Contains(failure, "nothing to learn from") {
		t.Errorf("without marks: %q", failure)
	}
	for i := range 3 {
		c.markOrder(i)
	}
	learned := c.must("learn", nil)
	if c.await("progress"); learned["marked"] != 3.0 || learned["right"] != 3.0 {
		t.Fatalf("it learned %v", learned)
	}

	// The next row is filled in by what was learned, before that is accepted.
	_, want := order(30)
	blank, filled := c.must("marks", object{"index": 30}), c.must("marks", object{"index": 30, "learned": learned["source"]})
	if spansOf(blank) != "[]" || spansOf(filled) != fmt.Sprint(want) || filled["saved"] != false || filled["marked"] != 3.0 || fmt.Sprint(filled["fields"]) != "[Code Price]" {
		t.Errorf("the row comes as %v, and then as %v", blank, filled)
	}
	merged := c.must("merge", object{"learned": learned["source"]})
	source := merged["source"].(string)
	if merged["first"] != true || merged["before"] != 0.0 || merged["after"] != 3.0 || !strings.Contains(source, "@locale de\n") || strings.Contains(source, "[*]+ =>") {
		t.Fatalf("in place of the starter: %v", merged)
	}

	// A teammate has nothing but the file.
	const own = "[Price] =   free  # written by hand\n"
	c = m.dial(m.who["owner"], m.id, "o")
	c.show(1, source+own, "corpus")
	c.await("stats", has("revision", 1.0), has("matched", 40.0), has("guesses", 0.0), finished)
	c.must("label", object{"index": 3, "action": "spans", "spans": []corpus.Span{{Field: "Kind", Start: 0, End: 4}}})
	merged = c.must("merge", object{"learned": c.must("learn", nil)["source"]})
	source = merged["source"].(string)
	if merged["first"] != false || merged["own"] != 1.0 || merged["problem"] != "" || !strings.Contains(source, own) || !strings.Contains(source, "[Kind]") {
		t.Errorf("learning again: %v", merged)
	}
	c.send("source", object{"revision": 2, "text": "[A] = (\n"})
	if _, failure := c.ask("merge", object{"learned": learned["source"]}); !strings.Contains(failure, "line 1") {
		t.Errorf("merging into a broken text: %q", failure)
	}
}

func TestOneFileGivesOneGrammarAndOneScore(t *testing.T) {
	t.Parallel()
	var rows []object
	var file strings.Builder
	for i := range 40 {
		text, spans := order(i % 37) // the last three repeat marked rows
		row := object{"text": text}
		if i < 5 {
			row["spans"] = spans
		}
		rows = append(rows, row)
		fmt.Fprintf(&file, "%s\n", must(json.Marshal(row)))
	}
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", "")
	s.do(caller{}, "PUT /api/v1/grammars/shop/corpus?filename=orders.jsonl", file.String())
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("total", 40.0), finished)
	learned := c.must("learn", nil)
	if marks := c.must("marks", object{"index": 9}); learned["marked"] != 5.0 || marks["marked"] != 5.0 || marks["saved"] != false {
		t.Errorf("a row without spans comes as %v, and it learned %v", marks, learned)
	}
	for _, request := range []object{{"rows": rows}, {"corpus": "shop"}} {
		if got := s.do(caller{}, "POST /api/v1/learn", request); !reflect.DeepEqual(got, learned) {
			t.Errorf("the API learned %v, and the editor %v", got, learned)
		}
		request["source"] = learned["source"]
		if score := s.do(caller{}, "POST /api/v1/score", request); score["f1"] != 100.0 {
			t.Errorf("the score is %v", score)
		}
	}
}

func TestRowsToMark(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	const source = "@capture N\n@capture U\n[S] = [N] [U]\n | [N] [Text] @confidence(0.1) => {guess: true}\n[N] = [Integer]\n[U] = kg\n"
	id := s.put(caller{}, "shop", source)
	s.setCorpus(caller{}, "shop", "text\n1 kg\n2 lb\n1 kg\n\" \"\n"+strings.Repeat("x", 20001)+"\n3 kg\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, source, "corpus")
	c.await("stats", has("total", 6.0), has("matched", 4.0), has("guesses", 1.0), finished)
	if guesses, sure := c.watched(2, object{"filter": "guess"}), c.watched(3, object{"filter": "matched"}); indexes(guesses) != "[1]" || guesses[0]["guess"] != true || indexes(sure) != "[0 2 5]" {
		t.Errorf("the guesses are %v, and the matched rows %s", guesses, indexes(sure))
	}

	// What a label says comes first, and the grammar fills in the rest.
	c.must("label", object{"index": 0, "action": "span", "field": "Unit", "start": 2, "end": 4})
	if got := c.must("marks", object{"index": 2}); spansOf(got) != "[{N 0 1} {Unit 2 4}]" || got["saved"] != false || got["marked"] != 1.0 {
		t.Errorf("a row with a part labelled comes as %v", got)
	}
	if got := c.must("marks", object{"index": 1}); spansOf(got) != "[{N 0 1}]" || got["guess"] != true {
		t.Errorf("a guess comes as %v", got)
	}
	c.must("label", object{"index": 1, "action": "cell", "field": "grams", "values": []string{"907"}})
	c.must("label", object{"index": 1, "action": "spans"})
	if got := c.must("marks", object{"index": 1}); spansOf(got) != "[]" || got["saved"] != true || got["marked"] != 2.0 {
		t.Errorf("a row that was saved with no marks comes as %v", got)
	}
	if got := c.must("fields", object{"index": 1})["expected"]; !strings.Contains(fmt.Sprint(got), "grams:[907]") {
		t.Errorf("marking lost a value: %v", got)
	}
	if _, failure := c.ask("marks", object{"index": 4}); !strings.Contains(failure, "too long") {
		t.Errorf("a long row: %q", failure)
	}

	for _, want := range []float64{5, -1} { // never a marked, blank or overlong row
		if got, _ := c.ask("draw", object{"not": 5}); got != want {
			t.Errorf("it drew %v, want %v", got, want)
		}
		c.must("label", object{"index": 5, "action": "spans"})
	}
}

func TestLearningCanBeCancelled(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	s.setRecipes("shop", 2000, 50)
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("total", 2000.0), finished)
	for _, kind := range []string{"learn", "cancel"} {
		if err := c.conn.WriteJSON(object{"type": kind, "id": 1000}); err != nil {
			t.Fatal(err)
		}
		if kind == "learn" {
			c.await("progress", has("id", 1000.0))
		}
	}
	c.must("marks", object{"index": 0})
	if slices.ContainsFunc(c.unread, func(m incoming) bool { return m.Type == "reply" }) {
		t.Errorf("it was answered all the same: %.300v", fmt.Sprint(c.unread))
	}
}

// setRecipes gives a grammar a corpus of irregular rows, of which the first few are marked.
func (s *site) setRecipes(name string, n, marked int) {
	random := rand.New(rand.NewPCG(5, 1))
	pick := func(choices string) string {
		all := strings.Split(choices, "|")
		return all[random.IntN(len(all))]
	}
	var texts, labels strings.Builder
	for i := range n {
		row := struct {
			Text  string        `json:"text"`
			Spans []corpus.Span `json:"spans"`
		}{}
		add := func(before, field, value string) {
			if value == "" {
				return
			} else if row.Text != "" {
				row.Text += before
			}
			if field != "" {
				row.Spans = append(row.Spans, corpus.Span{Field: field, Start: len(row.Text), End: len(row.Text) + len(value)})
			}
			row.Text += value
		}
		add("", "Amount", pick("1|2|2|3|4|6|12|1/2|3/4|1 1/2|250"))
		add(" ", "Unit", pick("cups|cups|tbsp|tsp|oz|lb|g|cans|bunches||"))
		add(" ", "Food", pick("red lentils|carrots|leeks|brown rice|walnuts|dried figs|butter|spring onions|sea salt|plum tomatoes|rye flour|fresh ginger|pears|goat cheese|parsley"))
		add(", ", "Preparation", pick("chopped|finely chopped|rinsed|thinly sliced|grated|toasted|peeled and diced|||||"))
		add(" ", "", pick("(optional)|(see note)||||||||||||"))
		fmt.Fprintln(&texts, row.Text)
		if i < marked {
			fmt.Fprintf(&labels, "%s\n", must(json.Marshal(row)))
		}
	}
	s.do(caller{}, "PUT /api/v1/grammars/"+name+"/corpus?filename=lines.txt", texts.String())
	s.do(caller{}, "POST /api/v1/grammars/"+name+"/labels?filename=labels.jsonl", labels.String())
}
