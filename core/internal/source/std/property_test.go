package std_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// compiled holds the standard grammars by name and locale.
var compiled sync.Map

func standard(t *testing.T, name, locale string) *core.Grammar {
	t.Helper()
	key := [2]string{name, locale}
	if g, ok := compiled.Load(key); ok {
		return g.(*core.Grammar)
	}
	source, _ := core.Standard(name)
	g := compile(t, source, core.Options{Locale: locale})
	compiled.Store(key, g)
	return g
}

// expect checks the values of a text's matches, written as JSON and parted by spaces.
func expect(t *testing.T, g *core.Grammar, text, want string) {
	t.Helper()
	result := g.Parse(t.Context(), text, core.ParseOptions{})
	var values []string
	for _, m := range result.Matches {
		values = append(values, string(g.AppendValue(nil, m.Value)))
	}
	if got := strings.Join(values, " ") + result.Message; got != want {
		t.Errorf("%q gives %s, want %s", text, got, want)
	}
}

func TestEveryDayInEveryLayout(t *testing.T) {
	layouts := map[string][]string{
		"en": {
			"2006-01-02", "2006/1/2", "20060102", "1/2/2006", "01-02-2006", "January 2, 2006", "Jan. 2 2006",
			"2 January 2006", "02-Jan-2006", "Monday, 2 Jan 2006", "2006 Jan 2",
		},
		"en-GB": {"2/1/2006", "02.01.2006", "2006-01-02", "January 2, 2006"},
	}
	for locale, layouts := range layouts {
		g := standard(t, "std/date", locale)
		for i := range 366 {
			day := time.Date(1700+i, 1, 1+i, 0, 0, 0, 0, time.UTC)
			for _, layout := range layouts {
				if layout != "20060102" || day.Year() >= 1900 {
					expect(t, g, "signed on "+day.Format(layout)+", at last", day.Format(`"2006-01-02"`))
				}
			}
		}
	}
}

// easter is the anonymous Gregorian algorithm: not the method that the grammar uses.
func easter(y int) time.Time {
	a, b, c := y%19, y/100, y%100
	h := (19*a + b - b/4 - (b-(b+8)/25+1)/3 + 15) % 30
	l := (32 + 2*(b%4) + 2*(c/4) - h - c%4) % 7
	return time.Date(y, time.March, 22+h+l-7*((a+11*h+22*l)/451), 0, 0, 0, 0, time.UTC)
}

func TestEaster(t *testing.T) {
	g := standard(t, "std/date", "")
	for year := 1583; year < 2200; year++ {
		expect(t, g, fmt.Sprint("Easter ", year), easter(year).Format(`"2006-01-02"`))
	}
}

func TestLocales(t *testing.T) {
	expect(t, standard(t, "std/weight", "de"), "1.500 g, 1,500 kg", `{"value":1500,"unit":"g","grams":1500} {"value":1.5,"unit":"kg","grams":1500}`)
	expect(t, standard(t, "std/money", "en-AU"), "$4 or US$3", `{"value":4,"currency":"AUD"} {"value":3,"currency":"USD"}`)
}

// Users' grammars name these, so none may go.
func TestStableNames(t *testing.T) {
	for grammar, names := range map[string]string{
		"number": "Number Amount AmountRange Fraction Cardinal Ordinal Scale",
		"weight": "Weight Mass Unit",
		"measure": "Measure Quantity VolumeUnit LengthUnit AreaUnit SpeedUnit TemperatureUnit DataUnit AngleUnit W.Unit " +
			"VoltageUnit CurrentUnit ChargeUnit ResistanceUnit CapacitanceUnit FrequencyUnit EnergyUnit PowerUnit PressureUnit",
		"money":   "Money Sign Code Name Cent",
		"date":    "DateTime Point Period Year Month Day Weekday Feast Time",
		"person":  "Person Title Given Name",
		"ja-date": "JaDate Point Period Year Era Month Day Time",
	} {
		source := fmt.Sprintf("@import std/%s\n[Mine] = [%s]\n", grammar, strings.ReplaceAll(names, " ", "] | ["))
		compile(t, core.Text("mine.esp", source), core.Options{})
		if got, want := standard(t, "std/"+grammar, "").Settings().Root, strings.Fields(names)[0]; got != want {
			t.Errorf("the root of std/%s is %s, want %s", grammar, got, want)
		}
	}
}

// No run of the words and signs that the grammars know may make an expression fail.
func TestNoExpressionFails(t *testing.T) {
	pieces := strings.Fields(`0 00 1 2 12 31 99 0.0 1.5 1999 2020 9999 99999999999999999999 ½ - – / . , : ' " ( ) ^ e x $ € ° % a an and of to
		between the one half zero twenty hundred million point third st kg g lb oz m ft in ml k p USD cents March May Monday BC AD century
		Q1 pm T Z Easter Christmas Dr. John Smith 年 月 日 時 から 平成 元年 十 二 〇 年代 世紀`)
	for _, name := range core.Standards() {
		g, r := standard(t, name, "en"), rand.New(rand.NewPCG(2, 2))
		for range 3000 {
			var text strings.Builder
			for range 2 + r.IntN(8) {
				from := pieces[:[]int{14, 30, len(pieces)}[r.IntN(3)]]
				text.WriteString(from[r.IntN(len(from))] + " "[:r.IntN(2)])
			}
			result := g.Parse(t.Context(), text.String(), core.ParseOptions{})
			if fault := result.Message + result.Stats.ValidatorError; fault != "" {
				t.Errorf("%s on %q: %s", name, text.String(), fault)
			}
		}
	}
}
