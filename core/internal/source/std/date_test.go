package std_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/now"
)

// dateWords is how a language writes dates. The layouts are those of package time, with its English names.
var dateWords = map[string]struct {
	months, weekdays, ago, ahead, day, hour string
	days, times                             []string
}{
	"en": {
		"January February March April May June July August September October November December",
		"Sunday Monday Tuesday Wednesday Thursday Friday Saturday", "%s ago", "%s from now", "days", "hours",
		[]string{"January 2, 2006", "Monday, 2 January 2006", "01/02/2006"}, []string{" at 3:04 pm", ", 15:04", " 3.04PM", " 3:04 p. m."},
	},
	"de": {
		"Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
		"Sonntag Montag Dienstag Mittwoch Donnerstag Freitag Samstag", "vor %s", "in %s", "Tagen", "Stunden",
		[]string{"2. January 2006", "Monday, den 2. January 2006", "02.01.2006"}, []string{" um 15:04 Uhr", ", 15.04 Uhr", " um 15 Uhr 04"},
	},
	"fr": {
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
		"dimanche lundi mardi mercredi jeudi vendredi samedi", "il y a %s", "dans %s", "jours", "heures",
		[]string{"2 January 2006", "Monday 2 January 2006", "02/01/2006"}, []string{" à 15h04", " à 15 h 04", " 15:04"},
	},
	"es": {
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
		"domingo lunes martes miércoles jueves viernes sábado", "hace %s", "dentro de %s", "días", "horas",
		[]string{"2 de January de 2006", "Monday, 2 de January del 2006", "2/1/2006"}, []string{" a las 15:04", ", 3:04 p. m."},
	},
}

func writeDate(language string, t time.Time, layout string) string {
	w := dateWords[language]
	return strings.NewReplacer(
		t.Month().String(), strings.Fields(w.months)[t.Month()-1], t.Weekday().String(), strings.Fields(w.weekdays)[t.Weekday()],
		"p. m.", t.Format("pm")[:1]+". m.",
	).Replace(t.Format(layout))
}

func randomMoment(r *rand.Rand) time.Time {
	return time.Date(1900, 1, 1+r.IntN(70000), 0, r.IntN(24*60), 0, 0, time.UTC)
}

const isoMinute = "2006-01-02T15:04"

func TestGeneratedDates(t *testing.T) {
	for _, locale := range locales {
		w := dateWords[locale]
		generator{grammar: "std/date", locale: locale, write: func(r *rand.Rand) (string, any) {
			at, layout := randomMoment(r), pick(r, w.days...)
			switch r.IntN(3) {
			case 0:
				return writeDate(locale, at, layout), at.Format(time.DateOnly)
			case 1:
				end := at.AddDate(0, 0, 1+r.IntN(400))
				return writeDate(locale, at, layout) + " - " + writeDate(locale, end, layout), fields{"start": at.Format(time.DateOnly), "end": end.Format(time.DateOnly)}
			}
			return writeDate(locale, at, layout+pick(r, w.times...)), at.Format(isoMinute)
		}}.check(t)
	}
}

func TestGeneratedZones(t *testing.T) {
	generator{grammar: "std/date", locale: "en", write: func(r *rand.Rand) (string, any) {
		at := randomMoment(r).Add(7 * time.Second).In(time.FixedZone("", pick(r, -8*60, -210, -60, 120, 330, 345, 13*60)*60))
		layout := pick(r, time.RFC3339, time.RFC1123Z, time.RubyDate, "02/Jan/2006:15:04:05 -0700", "2 January 2006 3:04:05 PM GMT-07:00", "20060102T150405-0700")
		return at.Format(layout), at.Format(time.RFC3339)
	}}.check(t)
}

func TestGeneratedDistances(t *testing.T) {
	reference := time.Date(2024, 2, 28, 22, 30, 0, 0, time.UTC)
	for _, locale := range locales {
		w := dateWords[locale]
		generator{grammar: "std/date", locale: locale, options: core.ParseOptions{Now: now.At(reference)}, rounds: 100, mayMiss: 0.2, write: func(r *rand.Rand) (string, any) {
			n, sign := 2+r.IntN(98), pick(r, -1, 1)
			count, form := pick(r, fmt.Sprint(n), spell(locale, n)), map[int]string{-1: w.ago, 1: w.ahead}[sign]
			if r.IntN(2) == 0 {
				return fmt.Sprintf(form, count+" "+w.day), reference.AddDate(0, 0, sign*n).Format(time.DateOnly)
			}
			return fmt.Sprintf(form, count+" "+w.hour), reference.Add(time.Duration(sign*n) * time.Hour).Format(isoMinute)
		}}.check(t)
	}
}

func TestGeneratedDurations(t *testing.T) {
	for _, locale := range locales {
		w := dateWords[locale]
		generator{grammar: "std/duration", locale: locale, rounds: 100, write: func(r *rand.Rand) (string, any) {
			days, hours := 2+r.IntN(300), 2+r.IntN(21)
			text := pick(r, fmt.Sprintf("%d %s, %d %s", days, w.day, hours, w.hour), spell(locale, 24*days+hours)+" "+w.hour, fmt.Sprintf("P%dDT%dH", days, hours))
			return text, fields{"value": 24*days + hours, "unit": "hour", "seconds": 3600 * (24*days + hours)}
		}}.check(t)
	}
}

// The annotator and the grammar share their calendar and zones, and must have the same names for months.
func TestTheAnnotatorAgreesWithTheGrammar(t *testing.T) {
	for _, locale := range locales {
		annotator := compile(t, core.Text("date.esp", "@mode search\n[S] = [Date]"), core.Options{Locale: locale})
		for month := range 12 {
			at := time.Date(2021, time.Month(1+month), 14, 18, 5, 0, 0, time.UTC)
			text, want := writeDate(locale, at, dateWords[locale].days[0]+" 15:04 ET"), at.Format(`"`+isoMinute)+`-05:00"`
			if at.Month() >= time.March && at.Month() <= time.October {
				want = strings.Replace(want, "-05:00", "-04:00", 1)
			}
			expect(t, annotator, text, want)
			expect(t, standard(t, "std/date", locale), text, want)
		}
	}
}

func TestDatesAreLinear(t *testing.T) {
	checkLinear(t, "std/date", "en", "2 - ", "May ", "1999, ", "3 days ", "10:30 ", "1/2/", "May 3, ")
	checkLinear(t, "std/duration", "en", "2 days ", "1h", "a ")
}
