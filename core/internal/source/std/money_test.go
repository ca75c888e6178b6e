package std_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/currency"
)

func TestEveryCurrencyInUse(t *testing.T) {
	g, count := standard(t, "std/money", ""), 0
	for it := currency.Query(currency.Date(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC))); it.Next(); count++ {
		code := it.Unit().String()
		if code == "MRO" || code == "VEF" { // withdrawn since the package's tables were made
			continue
		}
		want := fmt.Sprintf(`{"value":12.5,"currency":%q}`, code)
		expect(t, g, code+" 12.50", want)
		expect(t, g, "12.50 "+code, want)
	}
	if count < 150 {
		t.Errorf("only %d currencies were tried", count)
	}
}

// moneyWords has each language's ways to write euros, with # for the amount.
var moneyWords = map[string]struct {
	sums, millions, ranges []string
}{
	"en": {
		[]string{"€#", "€ #", "EUR #", "# EUR", "# euros", "#€"},
		[]string{"€#m", "€#M", "€# million", "EUR # mn", "# million euros"},
		[]string{"€#-#", "€#-€#", "€# to €#", "between €# and €#", "# to # euros", "EUR #–#"},
	},
	"de": {
		[]string{"# €", "#€", "# Euro", "EUR #", "# EUR"},
		[]string{"# Mio. €", "# Millionen Euro", "EUR # Mio.", "# Mio Euro"},
		[]string{"#-# €", "# bis # Euro", "zwischen # und # Euro"},
	},
	"fr": {
		[]string{"# €", "#€", "# euros", "# EUR"},
		[]string{"# M€", "# millions d'euros", "# millions d’euros", "# millions €"},
		[]string{"#-# €", "# à # euros", "entre # et # euros"},
	},
	"es": {
		[]string{"# €", "#€", "# euros", "EUR #"},
		[]string{"# M€", "# millones de euros", "€ # millones"},
		[]string{"#-# €", "# a # euros", "entre # y # euros"},
	},
}

func fill(form string, amounts ...string) string {
	for _, amount := range amounts {
		form = strings.Replace(form, "#", amount, 1)
	}
	return form
}

func TestGeneratedSums(t *testing.T) {
	for _, locale := range locales {
		words := moneyWords[locale]
		generator{
			grammar: "std/money", locale: locale, mayMiss: 0.05,
			before: []string{"3-in-1 ", "2019: ", "Omega-3 "}, after: []string{" 750 ml", " 250 g", "/kg", " (20% off)", " M&M's"},
			write: func(r *rand.Rand) (string, any) {
				n := float64(1+r.IntN(1<<(6+r.IntN(20)))) / pick(r, 1.0, 100)
				if r.IntN(4) == 0 {
					return fill(pick(r, words.millions...), figures(locale, n, 2)), fields{"value": n * 1e6, "currency": "EUR", "max": nil}
				}
				return fill(pick(r, words.sums...), figures(locale, n, 2)), fields{"value": n, "currency": "EUR", "max": nil}
			},
		}.check(t)
	}
}

func TestGeneratedSumsInWords(t *testing.T) {
	forms := map[string]string{"en": "# euros and # cents", "de": "# Euro und # Cent", "fr": "# euros # centimes", "es": "# euros con # céntimos"}
	for _, locale := range locales {
		generator{grammar: "std/money", locale: locale, rounds: 100, write: func(r *rand.Rand) (string, any) {
			euros, cents := 2+r.IntN(1<<(4+r.IntN(15))), 2+r.IntN(98)
			return fill(forms[locale], spell(locale, euros), spell(locale, cents)), fields{"value": float64(euros) + float64(cents)/100, "currency": "EUR"}
		}}.check(t)
	}
}

func TestGeneratedRangesOfMoney(t *testing.T) {
	millions := map[string]string{"en": " million", "de": " Mio.", "fr": " millions", "es": " millones"}
	for _, locale := range locales {
		generator{grammar: "std/money", locale: locale, rounds: 100, write: func(r *rand.Rand) (string, any) {
			low := float64(10+r.IntN(900)) / pick(r, 1.0, 10)
			high, scale, word := low+float64(1+r.IntN(50)), 1.0, ""
			if r.IntN(2) == 0 {
				scale, word = 1e6, millions[locale]
			}
			text := fill(pick(r, moneyWords[locale].ranges...), figures(locale, low, 1), figures(locale, high, 1)+word)
			return text, fields{"value": low * scale, "max": high * scale, "currency": "EUR"}
		}}.check(t)
	}
}

func TestMoneyTakesLinearTime(t *testing.T) {
	checkLinear(t, "std/money", "en", "$1 ", "1 $ ", "$1-", "$1 to ", "USD 1 ", "1 dollar and ", "1 cent ", "weighs 1 pound ", "100 ")
	checkLinear(t, "std/money", "fr", "cent ", "1 € ", "1 million d'")
}
