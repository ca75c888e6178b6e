// Package gallery holds the examples from which a new grammar can start. Each is
// an ordinary grammar in examples/, with its samples and lists beside it. A grammar
// for whole records has model-labelled rows too, which become its corpus.
package gallery

import (
	"embed"
	"encoding/json"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
)

//go:embed examples
var files embed.FS

// Example is one grammar of the gallery.
type Example struct {
	Name   string
	Title  string
	Topics []string // what it teaches

	// Its card shows a text, the part of it that matches, and that match's value, or some of a record's fields.
	// The library page so loads no dictionary; a test holds them to the grammar.
	Before, Match, After, Value string
}

const (
	// First is the example that a new library holds.
	First = "product-weights"
	// Blank is what a new grammar starts as. It has no card.
	Blank = "untitled"
	// Unlearned is what a grammar that is to be learned starts as. It has no card, and no samples.
	Unlearned = "learned"
)

// Examples returns those that have a card.
func Examples() []Example {
	return []Example{
		{First, "Product weights", []string{"search", "values", "validators"},
			"Red lentils, net wt:", "2.2 lbs", "", `{"value":2.2,"unit":"lb","grams":998}`},
		{"person-names", "Person names", []string{"regular expressions", "confidence"},
			"A lecture by ", "Dr. Grace M. Hopper", "", `{"title":"Dr.","given":"Grace","family":"Hopper"}`},
		{"date-ranges", "Date ranges", []string{"annotators", "validators"},
			"Head gardener (", "1962–86", ")", `{"start":"1962","end":"1986"}`},
		{"political-persons", "Political persons", []string{"uploaded list"},
			"A speech by ", "President Mandela", "", `{"office":"president","person":"Nelson Mandela"}`},
		{"album-artist", "Album - artist", []string{"HTML", "entity table"},
			"<li>", "<i>Blue</i> – Joni Mitchell", "</li>", `{"album":"Blue (album)","artist":"Joni Mitchell"}`},
		{"japanese", "Japanese journeys", []string{"word breaker"},
			"明日は", "東京から京都まで新幹線で", "行きます。", `{"from":"東京","to":"京都","by":"新幹線"}`},
		{"recipe-lines", "Recipe lines", []string{"free text", "labelled rows"},
			"", "2 cups plain flour, sifted", "", `{"Quantity":"2","Unit":"cups","Name":"plain flour"}`},
		{"us-addresses", "US addresses", []string{"free text", "confidence", "labelled rows"},
			"", "12 N. Alder St., Salem, OR", "", `{"StreetName":"Alder","PlaceName":"Salem","StateName":"OR"}`},
		{"web-logs", "Web server logs", []string{"labelled groups", "dates", "labelled rows"},
			"", `203.0.113.7 - - [04/Mar/2026:09:15:02 +0100] "GET /seeds HTTP/1.1" 304 -`, "", `{"Path":"/seeds","Status":304}`},
		{"query-language", "A query language", []string{"three grammars", "imports", "comments"},
			"", "select name from shops", "", `{"fields":["name"],"table":"shops"}`},
	}
}

// Find returns the example of that name.
func Find(name string) (Example, bool) {
	all := append(Examples(), Example{Name: Blank}, Example{Name: Unlearned})
	if i := slices.IndexFunc(all, func(e Example) bool { return e.Name == name }); i >= 0 {
		return all[i], true
	}
	return Example{}, false
}

// Starters returns the sources that hold nothing of a user's: the empty one, Blank and Unlearned, each trimmed.
func Starters() []string {
	return []string{"", strings.TrimSpace(Example{Name: Blank}.Source()), strings.TrimSpace(Example{Name: Unlearned}.Source())}
}

// IsStarter reports whether a source is one of Starters with nothing changed but the locale.
func IsStarter(source string) bool {
	return slices.Contains(Starters(), strings.TrimSpace(localeLine.ReplaceAllString(source, "")))
}

var localeLine = regexp.MustCompile(`(?m)^@locale [\w-]+$\n?`)

// read panics for a file that is not there, which the tests rule out.
func read(name string) string {
	data, err := files.ReadFile(path.Join("examples", name))
	if err != nil {
		panic(err)
	}
	return string(data)
}

// Source returns the grammar. It names its lists as files beside it.
func (e Example) Source() string { return read(e.Name + ".esp") }

// Samples returns the lines of the example's .txt file, and then its page if it has one.
// One with a Corpus has the first rows of that.
func (e Example) Samples() (samples []string) {
	if e.Name == Unlearned {
		return nil
	}
	if rows := e.Labels(); rows != nil {
		for _, row := range rows[:4] {
			samples = append(samples, row.Text)
		}
		return samples
	}
	samples = strings.Split(strings.TrimSpace(read(e.Name+".txt")), "\n")
	if page, err := files.ReadFile("examples/" + e.Name + ".html"); err == nil {
		samples = append(samples, string(page))
	}
	return samples
}

// Corpus returns the example's labelled rows as a JSONL file, or "".
func (e Example) Corpus() string {
	data, _ := files.ReadFile("examples/" + e.Name + ".jsonl")
	return string(data)
}

// Labels returns the rows of Corpus.
func (e Example) Labels() []corpus.Row { return labelled(e.Corpus()) }

// labelled panics for a line that is not a text with spans, which the tests rule out.
func labelled(jsonl string) (rows []corpus.Row) {
	for line := range strings.Lines(jsonl) {
		var row struct {
			Text string `json:"text"`
			corpus.Label
		}
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			panic(err)
		}
		rows = append(rows, corpus.Row{ID: len(rows), Text: row.Text, Label: &row.Label})
	}
	return rows
}

// Lists returns the lists that Source names.
func (e Example) Lists() (lists []core.Dependency) {
	for _, ref := range convert.References(e.Source()) {
		if name, ok := strings.CutPrefix(ref.Source, "./"); ok && ref.List {
			lists = append(lists, core.Dependency{Reference: core.Reference{Source: ref.Source, List: ref.List}, Resource: core.Text(name, read(name))})
		}
	}
	return lists
}

// BaseOf returns the example that a SOURCE such as ./lex.esp names.
func BaseOf(source string) (Example, bool) {
	file, isPath := strings.CutPrefix(source, "./")
	name, isGrammar := strings.CutSuffix(file, ".esp")
	return Example{Name: name}, isPath && isGrammar
}

// Bases returns the grammars that an example imports from beside it, each after its own bases. They have no card.
func (e Example) Bases() (bases []Example) {
	for _, ref := range convert.References(e.Source()) {
		base, ok := BaseOf(ref.Source)
		if !ok {
			continue
		}
		for _, next := range append(base.Bases(), base) {
			if !slices.ContainsFunc(bases, func(known Example) bool { return known.Name == next.Name }) {
				bases = append(bases, next)
			}
		}
	}
	return bases
}
