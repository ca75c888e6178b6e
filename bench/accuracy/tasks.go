package main

import (
	_ "embed"
	"encoding/json"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/corpus"
)

// markedRow is a row of a learning task.
type markedRow struct {
	Text  string        `json:"text"`
	Spans []corpus.Span `json:"spans"`
}

// task is something to learn. Its rows are in random order.
type task struct {
	name  string
	tuned bool // the learner's settings were chosen on it
	rows  func(folder string) ([]markedRow, error)
}

const person = `\p{Lu}[\pL'-]+(?: \p{Lu}\.)?(?: \p{Lu}[\pL'-]+)+`

var tasks = []task{
	{"web_log", true, published("learn/web_log")},
	{"people", true, published("learn/people")},
	{"addresses", true, published("learn/addresses")},
	{"ingredients", true, published("learn/ingredients")},
	{"references", true, published("learn/references")},
	{"bookings", true, published("learn/bookings")},
	{"war_times", true, published("learn/war_times")},
	{"products", true, made("products")},
	{"logins", true, made("logins")},
	{"parts", true, made("parts")},
	{"authors", true, made("authors")},
	{"places", true, made("places")},
	{"times_en", true, published("languages/times_en")},
	{"times_es", true, published("languages/times_es")},
	{"films", true, byRule("abstracts", `^(?P<Title>[^()]+?)(?: \(.*?\))? is an? (?P<Year>\d{4}) (?:American )?(?P<Genre>[a-z][a-z -]*?) film`+
		`(?:.*? directed by (?P<Director>\p{Lu}[\pL.'-]*\pL(?: \p{Lu}\.)?(?: \p{Lu}[\pL'-]+)+))?[^.]*\.`)},
	{"two_weights", true, byRule("weights_dual", `^.*?(?P<Metric>[\d.]+)(?P<MetricUnit>k?g)/(?P<Imperial>[\d½¼¾]+)(?P<ImperialUnit>oz|lb).*`)},
	{"settings", true, made("settings")},
	{"requests", true, made("requests")},
	{"service", true, made("service")},

	{"casts", false, byRule("abstracts", `^.*?(?:starring|stars) (?P<Lead>`+person+`)(?:(?:,| and) (?P<Second>`+person+`))?[^.]*\.`)},
	{"trips", false, made("trips")},
	{"adverts", false, made("adverts")},
	{"doses", false, made("doses")},
	{"releases", false, made("releases")},
	{"letters", false, made("letters")},
	{"payments", false, made("payments")},
}

const taskRows = 2000

func seeded(name string) *rand.Rand {
	h := fnv.New64a()
	h.Write([]byte(name))
	return rand.New(rand.NewPCG(h.Sum64(), 0))
}

// published reads a file of rows with spans. A span that has a kind and no label is a Time.
func published(file string) func(string) ([]markedRow, error) {
	return func(folder string) ([]markedRow, error) {
		data, err := os.ReadFile(filepath.Join(folder, file+".jsonl"))
		var rows []markedRow
		for line := range strings.Lines(string(data)) {
			var r markedRow
			if err := json.Unmarshal([]byte(line), &r); err != nil {
				return nil, err
			}
			for i := range r.Spans {
				if r.Spans[i].Field == "" {
					r.Spans[i].Field = "Time"
				}
			}
			rows = append(rows, r)
		}
		if !strings.HasPrefix(file, "learn/") { // those are shuffled already
			seeded(file).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
		return rows, err
	}
}

// byRule takes what a regular expression matches in a file's rows, and marks its named groups.
func byRule(file, pattern string) func(string) ([]markedRow, error) {
	return func(folder string) (rows []markedRow, err error) {
		all, err := published(file)(folder)
		rule := regexp.MustCompile(pattern)
		for _, source := range all {
			at := rule.FindStringSubmatchIndex(source.Text)
			if at == nil {
				continue
			}
			r := markedRow{Text: source.Text[:at[1]]}
			for i, name := range rule.SubexpNames() {
				if name != "" && at[2*i] >= 0 {
					r.Spans = append(r.Spans, corpus.Span{Field: name, Start: utf8.RuneCountInString(r.Text[:at[2*i]]), End: utf8.RuneCountInString(r.Text[:at[2*i+1]])})
				}
			}
			if rows = append(rows, r); len(rows) == taskRows {
				break
			}
		}
		return rows, err
	}
}

//go:embed made.txt
var madeRules string

// made draws rows from a rule of made.txt.
func made(name string) func(string) ([]markedRow, error) {
	return func(string) (rows []markedRow, _ error) {
		m := maker{seeded(name), map[string][]string{}}
		for line := range strings.Lines(madeRules) {
			if rule, choices, ok := strings.Cut(line, " = "); ok && line[0] != '#' {
				rule = strings.TrimSpace(rule)
				m.rules[rule] = append(m.rules[rule], strings.Split(strings.TrimSpace(choices), " | ")...)
			}
		}
		for range taskRows {
			rows = append(rows, unmark(m.expand("{"+name+"}")))
		}
		return rows, nil
	}
}

type maker struct {
	*rand.Rand
	rules map[string][]string
}

var reference = regexp.MustCompile(`\{\w*\}`)

func (m maker) expand(text string) string {
	return reference.ReplaceAllStringFunc(text, func(ref string) string {
		name := strings.Trim(ref, "{}")
		if set, ok := map[string]string{"9": "123456789", "0": "0123456789", "A": "ABCDEFGHJKLMNPRSTW", "f": "0123456789abcdef"}[name]; ok {
			return string(set[m.IntN(len(set))])
		}
		switch name {
		case "":
			return ""
		case "word":
			return m.word()
		case "WORD":
			return strings.ToUpper(m.word())
		case "Word":
			word := m.word()
			return strings.ToUpper(word[:1]) + word[1:]
		}
		return m.expand(m.rules[name][m.rank(len(m.rules[name]))])
	})
}

// rank draws a number below n, each about in proportion to 1/(1 + itself).
func (m maker) rank(n int) int { return int(math.Pow(float64(n+1), m.Float64())) - 1 }

func (m maker) word() string {
	syllables := strings.Fields("ba ren to mil sa dor ke lin vu tas po gan ri mek lo fen da sut ne bor")
	var word []string
	for n := len(syllables) + 30 + m.rank(3000) + m.IntN(300); n > 0; n /= len(syllables) {
		word = slices.Insert(word, 0, syllables[n%len(syllables)])
	}
	return strings.Join(word, "")
}

// unmark turns «Label text» into spans.
func unmark(text string) (r markedRow) {
	for {
		before, rest, found := strings.Cut(text, "«")
		if r.Text += before; !found {
			return r
		}
		label, rest, _ := strings.Cut(rest, " ")
		value, rest, _ := strings.Cut(rest, "»")
		start := utf8.RuneCountInString(r.Text)
		r.Text, r.Spans, text = r.Text+value, append(r.Spans, corpus.Span{Field: label, Start: start, End: start + utf8.RuneCountInString(value)}), rest
	}
}
