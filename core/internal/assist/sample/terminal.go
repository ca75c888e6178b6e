package sample

import (
	"context"
	"fmt"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	maxExamples = 500 // that are searched for fragments
	maxSeen     = 32  // fragments kept for one terminal
)

var words = strings.Fields("apple river stone garden blue little north paper window music seven market green winter table light")

// sampler knows texts for a grammar's terminals.
type sampler struct {
	seen        [][]string // by terminal: what it matches in the grammar's examples
	expressions map[int32]*resyntax.Regexp
	annotators  map[*session.Parser]*Deriver // of the annotators that are grammars
	unsampled   []string

	// The constants in validators, which are the values most likely to satisfy them.
	numbers []float64
	strings []string
}

var constant = regexp.MustCompile(`"([^"\\]+)"|'([^'\\]+)'|\b(\d+(?:\.\d+)?)\b`)

func (d *Deriver) prepareSamples(ctx context.Context, p *session.Parser) {
	d.expressions = map[int32]*resyntax.Regexp{}
	for i, t := range d.g.Terminals {
		switch t.Kind {
		case lattice.Regexp:
			d.expressions[int32(i)] = parseRegexp(t.Text)
		case lattice.Annotation:
			for _, part := range annotate.Parts(t.Source) {
				if inner, ok := part.(*session.Annotator); ok && d.annotators[inner.Parser] == nil {
					d.annotators[inner.Parser] = newDeriver(ctx, inner.Parser, d.rand, d.annotators)
				}
			}
		}
	}
	for i := range d.g.Rules {
		if rule := &d.g.Rules[i]; rule.Live {
			for _, condition := range rule.Syntax.Ifs {
				d.noteConstants(condition.Text)
			}
		}
	}
	d.readExamples(ctx, p)
}

func (d *Deriver) noteConstants(expression string) {
	for _, m := range constant.FindAllStringSubmatch(expression, -1) {
		if number, err := strconv.ParseFloat(m[3], 64); err == nil {
			d.numbers = append(d.numbers, number)
		} else if text := m[1] + m[2]; text != "" {
			d.strings = append(d.strings, text)
		}
	}
}

func (d *Deriver) readExamples(ctx context.Context, p *session.Parser) {
	d.seen = make([][]string, len(d.g.Terminals))
	s := p.Acquire()
	for _, example := range d.g.Examples[:min(len(d.g.Examples), maxExamples)] {
		if example.Reject || s.Start(ctx, example.Text, session.Options{}) != nil {
			continue
		}
		l := s.Lattice
		for _, e := range l.Edges {
			seen, text := &d.seen[e.Terminal], textOf(l, e)
			if d.g.Terminals[e.Terminal].Kind != lattice.Crossing && len(*seen) < maxSeen && !slices.Contains(*seen, text) {
				*seen = append(*seen, text)
			}
		}
		d.habits.learn(s)
	}
	s.Release()
}

// sample returns a text that a terminal is likely to match.
func (d *Deriver) sample(terminal int32) (string, bool) {
	t, seen := &d.g.Terminals[terminal], d.seen[terminal]
	switch {
	case t.Kind == lattice.Literal:
		return t.Text, true
	case len(seen) > 0 && (d.oneIn(4) || d.everyday && d.oneIn(2)):
		return pick(d.chooser, seen), true
	case t.Kind == lattice.Any:
		return d.word(), true
	case t.Kind == lattice.Regexp:
		return d.instance(d.expressions[terminal]), true
	case t.Kind == lattice.Annotation:
		parts := annotate.Parts(t.Source)
		first := d.rand.IntN(len(parts))
		for i := range parts {
			if text, ok := d.annotation(parts[(first+i)%len(parts)]); ok {
				return text, true
			}
		}
	}
	if len(seen) == 0 {
		return "", false
	}
	return pick(d.chooser, seen), true
}

func (d *Deriver) annotation(source annotate.Source) (string, bool) {
	if a, ok := source.(*session.Annotator); ok {
		if inner := d.annotators[a.Parser]; inner.obstacle() == nil {
			return inner.sentence(0, d.everyday), true
		}
		return "", false
	}
	for _, name := range annotate.BuiltinNames() {
		if builtin, _ := annotate.Builtin(name); builtin == source {
			return d.builtin(name)
		}
	}
	return annotate.Sample(source, d.rand.IntN)
}

func (d *Deriver) builtin(name string) (string, bool) {
	switch name {
	case "Decimal":
		if len(d.numbers) > 0 && d.oneIn(4) {
			return strconv.FormatFloat(pick(d.chooser, d.numbers)*pick(d.chooser, []float64{1, 1, 0.5, 1.5}), 'f', -1, 64), true
		} else if d.oneIn(2) {
			return fmt.Sprint(d.rand.IntN(100), ".", pick(d.chooser, []string{"5", "25", "75", "1", "99"})), true
		}
		fallthrough
	case "Integer", "Digits":
		return strconv.Itoa(d.integer()), true
	case "NumberRange":
		low := d.integer()
		return fmt.Sprint(low, "-", low+1+d.rand.IntN(20)), true
	case "Date":
		return d.day().Format(pick(d.chooser, []string{"2006-01-02", "2 January 2006", "January 2, 2006", "Jan 2006"})), true
	case "DateRange":
		day, layout := d.day(), pick(d.chooser, []string{"2 January 2006", "January 2, 2006", "Jan 2006"})
		return day.Format(layout) + " - " + day.AddDate(0, 0, 40+d.rand.IntN(900)).Format(layout), true
	case "Word":
		return d.word(), true
	case "AlphaNumeric":
		return fmt.Sprintf("%c%c%d", 'A'+d.rand.IntN(26), 'A'+d.rand.IntN(26), d.integer()), true
	case "Url":
		return "https://example.org/" + pick(d.chooser, words), true
	case "Email":
		return pick(d.chooser, words) + "@example.org", true
	}
	return "", false
}

func (d *Deriver) integer() int {
	if len(d.numbers) > 0 && d.oneIn(3) {
		near := int(min(pick(d.chooser, d.numbers), 1e15))
		return max(0, near+pick(d.chooser, []int{0, 0, 1, -1, d.rand.IntN(21) - 10, d.rand.IntN(near + 1)}))
	}
	if d.oneIn(8) {
		return 1900 + d.rand.IntN(140)
	}
	return 1 + d.rand.IntN(pick(d.chooser, []int{9, 12, 28, 99, 999}))
}

func (d *Deriver) day() time.Time {
	return time.Date(1950, 1, 1+d.rand.IntN(80*365), 0, 0, 0, 0, time.UTC)
}

func (d *Deriver) word() string {
	if len(d.strings) > 0 && d.oneIn(4) {
		return pick(d.chooser, d.strings)
	}
	word := pick(d.chooser, words)
	switch {
	case d.g.Settings.Characters:
		return word[:1]
	case d.oneIn(3):
		return strings.ToUpper(word[:1]) + word[1:]
	case d.oneIn(10):
		return strings.ToUpper(word)
	}
	return word
}

var tagName = regexp.MustCompile(`^[a-z][a-z0-9]*$`)

// surround adds what a validator may look for around a match: a word, or an element.
func (d *Deriver) surround(text string) string {
	word := d.word()
	if len(d.strings) > 0 {
		word = pick(d.chooser, d.strings)
	}
	switch {
	case d.g.Settings.HTML && tagName.MatchString(word) && d.oneIn(2):
		return "<" + word + ">" + text + "</" + word + ">"
	case d.oneIn(2):
		return word + " " + text
	}
	return text + " " + word
}
