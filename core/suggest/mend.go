package suggest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	groupSteps  = 30_000_000 // to mend one group's samples
	trialSteps  = 2000       // that each trial counts besides its parse
	maxPhrase   = 3          // units that one mend replaces or removes
	maxPerClass = 3          // words of one name that are put in place of an unknown one, until one fits
	maxFillings = 24         // tried for a missing part
)

// mender mends rows, and collects the edits that their trees call for.
type mender struct {
	*search
	s        *session.Session
	deriver  *sample.Deriver
	settings []*candidate

	*diagnosis       // of the row in hand
	steps      int64 // left for it
	found      []*candidate
}

func (x *search) newMender() *mender {
	return &mender{search: x, s: x.parser.Acquire(), deriver: sample.NewDeriver(x.ctx, x.parser, 0), settings: x.settingEdits()}
}

// edits returns what might mend a group's samples, the likeliest first.
func (m *mender) edits(g *group, samples []*row) []*candidate {
	var all []*candidate
	votes := map[change]float64{}
	for _, r := range samples {
		m.diagnosis, m.found, m.steps = m.diagnose(m.s, r), nil, groupSteps/int64(len(samples))
		switch {
		case g.Wrong:
			m.correctRow(r, g.mistake)
		case r.labels != nil:
			m.teachLabelled(r)
			m.mendRow(g.site)
		default:
			m.mendRow(g.site)
		}
		voted := map[change]bool{}
		for _, e := range m.found {
			if voted[e.change] || g.site == nil && r.labels == nil && e.needs != "" {
				continue
			}
			voted[e.change] = true
			if votes[e.change] == 0 {
				all = append(all, e)
			}
			votes[e.change] += e.odds
		}
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(votes[b.change], votes[a.change]) })
	if g.Wrong {
		return all
	}
	return append(slices.Clone(m.settings), all...)
}

func (m *mender) mendRow(common *tally) {
	for i, s := range m.sites {
		if len(s.stop.Expected) == 0 && !s.stop.Ends {
			continue
		}
		// These bring no new meaning, so they are worth a try at any site.
		m.removeUnits(s)
		m.replaceNumber(s)
		m.swapParts(s)
		m.fillIn(s, i == 0)
		if common == nil || s.fault == common.fault {
			m.replaceWords(s)
		}
	}
	if len(m.units) > 0 && !m.g.Settings.Search {
		m.removePrefix()
	}
	if !slices.ContainsFunc(m.found, func(e *candidate) bool { return e.doubt == "" }) {
		m.offer(m.shapeEdit())
	}
}

func (m *mender) offer(e *candidate) {
	if e != nil && (e.question == nil || !m.joinQuestion(e)) {
		m.found = append(m.found, e)
	}
}

// replaceWords puts expected words in place of the fewest units that will do.
func (m *mender) replaceWords(s site) {
	for n := 1; n <= maxPhrase; n++ {
		phrase := m.phrase(s.unit, n)
		if phrase == "" || m.replacePhrase(s, m.over(s.unit, n), phrase) {
			return
		}
	}
}

// replacePhrase tries one word of each line, and of a name's lines of words only a few. It reports whether any fits.
func (m *mender) replacePhrase(s site, at span, phrase string) (fits bool) {
	done, tries := map[int32]bool{}, map[int32]int{} // by rule, and by name
	for _, e := range m.likeliestFirst(s.stop.Expected, phrase) {
		word := whynot.Word(m.g, e.Symbol)
		i := slices.IndexFunc(e.Rules, func(id int32) bool {
			rule := &m.g.Rules[id]
			return !done[id] && m.isExtensible(rule) && (tries[rule.LHS] < maxPerClass || !isWordList(rule)) && m.mayStandFor(s, phrase, word, rule)
		})
		if i < 0 {
			continue
		}
		for _, id := range e.Rules {
			done[id] = true
		}
		t, rule := m.try(at, word), &m.g.Rules[e.Rules[i]]
		tries[rule.LHS]++
		if t == nil {
			continue
		}
		edit := m.wordEdit(t, phrase, m.faults[s.fault])
		if edit == nil {
			continue
		}
		m.offer(edit)
		if edit.evident {
			return true
		}
		fits, tries[rule.LHS] = true, maxPerClass
	}
	return fits
}

// mayStandFor reports whether the phrase at a site is worth trying as a word of a rule. A sign does a word's work only between two
// numbers, as in 1-2. A standard grammar knows the usual words, so a search that finds little in the rows probably misses none.
func (m *mender) mayStandFor(s site, phrase, word string, rule *grammar.Rule) bool {
	if isSign(m.unit(s.unit)) && !isSign(word) {
		joins := s.unit > 0 && s.unit+1 < len(m.units) && isNumber(m.unit(s.unit-1)) && isNumber(m.unit(s.unit+1))
		return joins && !m.isKnown(word) && !rule.Module.IsStandardImport()
	}
	fault := m.faults[s.fault]
	rare := m.g.Settings.Search && len(m.texts) > fewRows && fault != nil && 4*(m.matched.total()+fault.rows) < len(m.texts)
	return !rare || !rule.Module.IsStandardImport() || isFormOf(lattice.Fold(phrase, false), lattice.Fold(word, false))
}

// likeliestFirst returns the expected literals, those spelt like a phrase before the others.
func (m *mender) likeliestFirst(expected []whynot.Expectation, phrase string) []whynot.Expectation {
	var near, far []whynot.Expectation
	phrase = lattice.Fold(phrase, false)
	for _, e := range expected {
		switch {
		case !m.isLiteral(e.Symbol):
		case isAkin(phrase, lattice.Fold(whynot.Word(m.g, e.Symbol), false)):
			near = append(near, e)
		default:
			far = append(far, e)
		}
	}
	return append(near, far...)
}

// replaceNumber puts a whole number in place of one with a fraction.
func (m *mender) replaceNumber(s site) {
	if s.unit < len(m.units) && isNumber(m.unit(s.unit)) && strings.ContainsAny(m.unit(s.unit), ".,") {
		if t := m.try(m.units[s.unit], "2"); t != nil {
			m.offer(m.decimalEdit(t))
		}
	}
}

// removeUnits takes out what stands in the way. Between two parts that is never a number, whose loss would falsify the value.
func (m *mender) removeUnits(s site) {
	for n := 1; n <= maxPhrase && s.unit+n <= len(m.units); n++ {
		if m.phrase(s.unit, n) == "" && (m.g.Settings.Search || s.unit+n < len(m.units) || !s.stop.Ends) {
			continue
		}
		if t := m.try(m.over(s.unit, n), ""); t != nil {
			m.offer(m.allowEdit(t, s.unit, n))
			return
		}
	}
}

func (m *mender) removePrefix() {
	for n := 1; n <= maxPhrase && n < len(m.units); n++ {
		if t := m.try(m.over(0, n), ""); t != nil {
			m.offer(m.allowEdit(t, 0, n))
			return
		}
	}
}

// fillIn inserts what may be missing: an expected fragment, a whole part, or the rest of a rule.
func (m *mender) fillIn(s site, hasItems bool) {
	if s.word != "" && m.g.Settings.Search {
		return // A search would pass over the word, which is no sign that a part is missing.
	}
	var fillings []string
	for i := 0; hasItems && i < min(len(m.items), maxFillings); i++ {
		state := m.items[i].State
		fillings = append(fillings, m.deriver.Finish(state))
		for _, move := range m.g.Out(state) {
			if m.g.Symbols[move.Symbol].Kind == grammar.Nonterminal {
				fillings = append(fillings, m.deriver.Shortest(move.Symbol))
			}
		}
	}
	for _, e := range s.stop.Expected[:min(len(s.stop.Expected), maxFillings)] {
		fillings = append(fillings, m.deriver.Shortest(e.Symbol))
	}
	for i, filling := range fillings[:min(len(fillings), 2*maxFillings)] {
		if filling == "" || slices.Contains(fillings[:i], filling) {
			continue
		}
		if t := m.try(m.over(s.unit, 0), m.gap()+filling+m.gap()); t != nil {
			m.offer(m.optionalEdit(t))
		}
	}
}

// swapParts exchanges neighbouring units at a site.
func (m *mender) swapParts(s site) {
	for i := max(s.unit-2, 0); i <= s.unit && i+1 < len(m.units); i++ {
		if strings.TrimSpace(m.unit(i)) == "" || strings.TrimSpace(m.unit(i+1)) == "" {
			continue // To move white space is only to drop it from between two parts.
		}
		a, b := m.units[i], m.units[i+1]
		if t := m.try(span{a.start, b.end}, m.spaced(m.unit(i+1), m.text[a.end:b.start]+m.unit(i))); t != nil {
			m.offer(m.swapEdit(t))
		}
	}
}

// gap returns what keeps two tokens apart.
func (m *mender) gap() string {
	if m.g.Settings.Characters {
		return ""
	}
	return " "
}

// spaced joins two texts, with a gap where they would else run into one token.
func (m *mender) spaced(left, right string) string {
	if inOneRun(lastRune(left), firstRune(right)) {
		return left + m.gap() + right
	}
	return left + right
}
