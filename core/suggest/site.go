package suggest

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	rowSteps = 20_000_000 // to find where one row fails
	maxSites = 24         // in a row
)

// site is a place where a row fails. A search can fail at several.
type site struct {
	fault
	unit  int // the first that could not be used; len(units) at the end
	stop  whynot.Stop
	glued bool // a letter or digit follows the unit with no space
}

// fault is what the sites of a group have in common.
type fault struct {
	word  string // folded; "" if it is no word that failed
	found string // in place of a word
	where string
}

func (f fault) title() string {
	if f.word != "" {
		return code(f.word) + " " + f.where
	}
	return f.found + " " + f.where
}

// diagnosis is a row's text in units, and where it fails.
type diagnosis struct {
	dated
	units []span
	sites []site
	items []whynot.Item // the unfinished rules at the first site
}

// diagnose finds where an unmatched text fails. There is at least one site.
func (x *search) diagnose(s *session.Session, r *row) *diagnosis {
	d := &diagnosis{dated: dated{now: r.now}}
	only := func(found, where string) *diagnosis {
		d.sites = []site{{fault: fault{found: found, where: where}, unit: len(d.units)}}
		return d
	}
	if whynot.NeedsNow(x.ctx, x.parser, r.text, x.limits(r.now, rowSteps)) {
		return only("a reference time", "is missing")
	}
	var report *whynot.Report
	err := s.Start(x.ctx, r.text, x.limits(r.now, rowSteps))
	if err == nil {
		d.text, d.units = s.Lattice.Text, x.unitsOf(s.Lattice)
		report, err = x.locate(s)
	}
	switch {
	case err != nil:
		return only("too large", "to look into")
	case len(d.units) == 0:
		return only("no", "text")
	}
	d.items = report.Items
	if r := x.refusal(report); r != nil {
		rule := &x.g.Rules[r.Rule]
		return only("refused", fmt.Sprintf("by %s of %s", code("@if("+r.Check.Text+")"), x.name(rule.LHS)))
	}
	for _, stop := range report.Stops {
		if x.g.Settings.Search && stop.At == stop.From {
			continue
		}
		unit, where := d.unitAt(s.Lattice.Start[stop.At]), "at the start"
		if stop.Took != grammar.None {
			where = "after " + x.describeAt(d, max(unit-1, 0), stop.Took)
		}
		if expected := x.tellExpected(stop); expected != "" {
			where += ", " + expected
		}
		d.addSite(unit, stop, where)
	}
	if x.g.Settings.Search && x.openers != "" {
		x.addOpenings(d, s.Lattice)
	}
	if len(d.sites) == 0 {
		return only("nothing", "that a match can begin with")
	}
	return d
}

// locate tries a search only from the terminals that the author knows of, and from numbers. The inner ones of a standard grammar fit almost any word.
func (x *search) locate(s *session.Session) (*whynot.Report, error) {
	if !x.g.Settings.Search {
		return whynot.Locate(s)
	}
	return whynot.LocateFrom(s, func(e lattice.Edge) bool {
		return x.described[x.g.TerminalSymbol[e.Terminal]] != "" || unicode.IsDigit(firstRune(whynot.Between(s, e.From, e.To)))
	})
}

// refusal returns the validator that ended the best attempt, if one did.
func (x *search) refusal(report *whynot.Report) *session.Refusal {
	if len(report.Stops) == 0 {
		return nil
	}
	for i, r := range report.Refusals {
		if stop := report.Stops[0]; r.From <= stop.At && stop.At <= r.To && (stop.At < r.To || len(stop.Expected) == 0) {
			return &report.Refusals[i]
		}
	}
	return nil
}

// addOpenings adds the units before known fragments, since a search also fails where a match's first word is unknown.
func (x *search) addOpenings(d *diagnosis, l *lattice.Lattice) {
	free := 0 // the first unit that has no site yet, and is no word that a match can begin with
	for _, e := range l.Edges {
		next, symbol := d.unitAt(l.Start[e.From]), x.g.TerminalSymbol[e.Terminal]
		if next == len(d.units) || len(d.sites) >= maxSites || x.g.Terminals[e.Terminal].Kind == lattice.Any {
			continue
		}
		if x.g.BeginsRoot[e.Terminal] && x.isLiteral(symbol) {
			free = max(free, d.unitAt(l.Start[e.To]))
		} else if next > free && !isNumber(d.unit(next-1)) && (x.described[symbol] != "" || isNumber(d.unit(next))) {
			free = next
			d.addSite(next-1, x.opening, "before "+x.describeAt(d, next, symbol)+", expected "+x.openers)
		}
	}
}

func (d *diagnosis) addSite(unit int, stop whynot.Stop, where string) {
	s := site{fault: fault{where: where}, unit: unit, stop: stop}
	switch {
	case unit == len(d.units):
		s.found = "the text ends"
	case isNumber(d.unit(unit)):
		s.found = "a number"
	case strings.TrimSpace(d.unit(unit)) == "":
		s.found = "white space"
	default:
		s.word, s.glued = lattice.Fold(d.unit(unit), false), isAlphanumeric(firstRune(d.text[d.units[unit].end:]))
	}
	d.sites = append(d.sites, s)
}

// tellExpected says what was expected at a stop, or which guards alone keep it from going on.
func (x *search) tellExpected(stop whynot.Stop) string {
	switch names := x.expected(stop); {
	case names == "":
		return ""
	case stop.Ends || slices.ContainsFunc(stop.Expected, func(e whynot.Expectation) bool { return !x.g.Symbols[e.Symbol].IsGuard() }):
		return "expected " + names
	default:
		return "ruled out by " + names
	}
}

// describeAt names a terminal that matches at a unit. For an inner one of a standard grammar, it names the unit.
func (x *search) describeAt(d *diagnosis, unit int, symbol int32) string {
	switch {
	case x.described[symbol] != "":
		return x.described[symbol]
	case isNumber(d.unit(unit)):
		return "a number"
	}
	return code(lattice.Fold(d.unit(unit), false))
}
