package std_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// unit is a unit's symbol, and how each language writes it after an amount of two or more.
type unit struct {
	symbol, kind   string
	en, de, fr, es string // spellings, parted by commas
}

func (u unit) spelling(r *rand.Rand, locale string) string {
	names := map[string]string{"en": u.en, "de": u.de, "fr": u.fr, "es": u.es}[locale]
	return pick(r, append(strings.Split(names, ","), u.symbol)...)
}

var massUnits = []unit{
	{"mg", "mass", "milligrams", "Milligramm", "milligrammes", "miligramos"},
	{"g", "mass", "grams,gm", "Gramm,gr", "grammes", "gramos,grs"},
	{"kg", "mass", "kilos,KG", "Kilogramm,Kilo", "kilogrammes,kilos", "kilogramos,kilos"},
	{"t", "mass", "tonnes,metric tons", "Tonnen", "tonnes", "toneladas"},
	{"oz", "mass", "ounces", "Unzen", "onces", "onzas"},
}

var lengthUnits = []unit{
	{"mm", "length", "millimetres", "Millimeter", "millimètres", "milímetros"},
	{"cm", "length", "centimeters,CM", "Zentimeter", "centimètres,centimetres", "centímetros,centimetros"},
	{"m", "length", "metres", "Meter,Metern", "mètres", "metros"},
}

var otherUnits = []unit{
	{"ml", "volume", "millilitres,mL", "Milliliter", "millilitres", "mililitros"},
	{"l", "volume", "litres,L", "Liter", "litres", "litros"},
	{"km", "length", "kilometres", "Kilometer", "kilomètres", "kilómetros"},
	{"m²", "area", "square metres,sq m,m2,m^2", "Quadratmeter,qm", "mètres carrés", "metros cuadrados"},
	{"m³", "volume", "cubic meters,m3", "Kubikmeter", "mètres cubes", "metros cúbicos"},
	{"km/h", "speed", "kph,kilometres an hour", "Stundenkilometer,Kilometer pro Stunde", "kilomètres à l'heure", "kilómetros por hora"},
	{"°C", "temperature", "degrees Celsius,℃", "Grad Celsius", "degrés Celsius", "grados centígrados,ºC"},
	{"GB", "data", "gigabytes,gb", "Gigabyte", "Go,gigaoctets", "gigas"},
	{"V", "voltage", "volts", "Volt", "volts", "voltios"},
	{"mA", "current", "milliamps", "Milliampere", "milliampères", "miliamperios"},
	{"mAh", "charge", "MAH", "Milliamperestunden", "mah", "mah"},
	{"GHz", "frequency", "Ghz", "Gigahertz", "gigahertz", "gigahercios"},
	{"kWh", "energy", "kilowatt-hours", "Kilowattstunden", "kilowattheures", "kilovatios hora"},
	{"W", "power", "watts", "Watt", "watts", "vatios"},
	{"bar", "pressure", "Bar", "Bar", "bars", "bares"},
}

// anyAmount returns an amount from 2 up, in figures or in words, with the space that may follow it.
func anyAmount(r *rand.Rand, locale string) (string, float64) {
	n := 2 + r.IntN(pick(r, 20, 900, 90_000))
	if r.IntN(4) == 0 {
		return spell(locale, n) + " ", float64(n)
	}
	value := float64(n) + pick(r, 0, 0, 0.5, 0.25)
	return figures(locale, value, 2) + pick(r, "", " ", " ", "\u00a0"), value
}

// anyForm writes an amount of a unit alone, with a tolerance or a sign, as a range, or as a pack.
func anyForm(r *rand.Rand, locale string, u unit) (string, fields) {
	name, want := u.spelling(r, locale), fields{"unit": u.symbol, "max": nil, "count": nil}
	low, step := 2+r.IntN(400), 1+r.IntN(9)
	want["value"] = low
	switch form := r.IntN(8); {
	case form == 0:
		return fmt.Sprintf("%d %s 0.5 %s", low, pick(r, "±", "+/-"), name), want
	case form == 1:
		want["value"] = -low
		return fmt.Sprintf("%s%d %s", pick(r, "−", "-"), low, name), want
	case form == 2:
		to := map[string]string{"en": " to ", "de": " bis ", "fr": " à ", "es": " a "}[locale]
		want["max"] = low + step
		return fmt.Sprintf("%d%s%s%d %s", low, pick(r, "", " "+u.symbol), pick(r, to, "–"), low+step, name), want
	case form == 3 && (u.kind == "mass" || u.kind == "volume"):
		want["count"] = step + 1
		return fmt.Sprintf("%d%s%d %s", step+1, pick(r, "x", " x ", " × "), low, name), want
	}
	text, value := anyAmount(r, locale)
	want["value"] = value
	return text + name, want
}

func TestGeneratedWeights(t *testing.T) {
	for _, locale := range locales {
		generator{grammar: "std/weight", locale: locale, before: []string{"Kaffee 3-in-1 ", "€4 / "}, write: func(r *rand.Rand) (string, any) {
			return anyForm(r, locale, pick(r, massUnits...))
		}}.check(t)
	}
}

func TestGeneratedMeasures(t *testing.T) {
	for _, locale := range locales {
		generator{grammar: "std/measure", locale: locale, rounds: 400, mayMiss: 0.02, write: func(r *rand.Rand) (string, any) {
			u := pick(r, pick(r, massUnits, lengthUnits, otherUnits, otherUnits)...)
			text, want := anyForm(r, locale, u)
			want["kind"] = u.kind
			return text, want
		}}.check(t)
	}
}

func TestGeneratedSizes(t *testing.T) {
	millimetres := map[string]float64{"mm": 1, "cm": 10, "m": 1000}
	for locale, letters := range map[string]string{"en": "LWH", "de": "BHT", "fr": "LPH", "es": "LFH"} {
		generator{grammar: "std/measure", locale: locale, rounds: 100, write: func(r *rand.Rand) (string, any) {
			first, everyUnit, naming := pick(r, lengthUnits...).symbol, r.IntN(2) == 0, r.IntN(3)
			var parts []string
			var sides []float64
			for i, count := 0, 2+r.IntN(2); i < count; i++ {
				n, symbol := float64(2+r.IntN(300))/pick(r, 1.0, 2), first
				if everyUnit && i > 0 {
					symbol = pick(r, lengthUnits...).symbol
				}
				side := figures(locale, n, 1)
				if naming == 1 {
					side = letters[i:i+1] + " " + side
				} else if naming == 2 && !everyUnit {
					side += letters[i : i+1]
				}
				if everyUnit || i == count-1 {
					side += " " + symbol
				}
				parts, sides = append(parts, side), append(sides, n*millimetres[symbol]/millimetres[first])
			}
			return strings.Join(parts, pick(r, " x ", " × ", "×")), fields{"unit": first, "sides": sides}
		}}.check(t)
	}
}

func TestGeneratedHeightsAndWeightsOfPeople(t *testing.T) {
	generator{grammar: "std/measure", locale: "en", after: []string{" tall", " and slim"}, write: func(r *rand.Rand) (string, any) {
		whole, part := 4+r.IntN(4), 1+r.IntN(11)
		if r.IntN(2) == 0 {
			form := pick(r, "%d'%d", "%d′ %d″", "%d ft %d", "%dft %din", "%d-foot-%d", "%d feet, %d inches")
			return fmt.Sprintf(form, whole, part), fields{"value": float64(whole) + float64(part)/12, "unit": "ft"}
		}
		form := pick(r, "%d stone %d", "%dst %dlb", "%d st %d", "%d stone and %d pounds")
		return fmt.Sprintf(form, whole, part), fields{"value": float64(whole) + float64(part)/14, "unit": "st"}
	}}.check(t)
}

func TestAUnitInsideAnotherIsNoMeasure(t *testing.T) {
	weights, measures := standard(t, "std/weight", "en"), standard(t, "std/measure", "en")
	for _, above := range strings.Fields("g kg lb ml m² °C W MB") {
		for _, rest := range []string{"/l", "/m²", " per kg", "/min", " per cubic inch", "·m", " cm⁻³", " s-1", "^4"} {
			expect(t, weights, "about 12 "+above+rest, "")
			expect(t, measures, "about 12 "+above+rest, "")
		}
	}
}

func TestWeightsAndMeasuresTakeLinearTime(t *testing.T) {
	for _, grammar := range []string{"std/weight", "std/measure"} {
		checkLinear(t, grammar, "en", "2 x ", "3x", "2 x (", "1 cm x ", "1 lb ", "5g-", "6'", "\"a", "L 1 x ")
	}
}

func TestAddedUnitsAndNamesAreRead(t *testing.T) {
	source := `@import std/measure
@import std/person as P
@mode search
[Mine] = [Measure] | [P.Person]
[LengthUnit] += ell @if(text == "ell") => "ell"
[W.Unit] += grain @if(text == "grain") => "gr"
[P.Given] += Chidi @if(text == "Chidi")
`
	g := compile(t, core.Text("mine.esp", source), core.Options{})
	expect(t, g, "2 x 3 ell", `{"value":2,"unit":"ell","kind":"length","sides":[2,3]}`)
	expect(t, g, "4-5 grain", `{"value":4,"max":5,"unit":"gr","kind":"mass"}`)
	expect(t, g, "Chidi Okafor", `{"title":null,"name":"Chidi Okafor"}`)
}
