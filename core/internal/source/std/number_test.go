package std_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func TestEverySmallNumberInWords(t *testing.T) {
	for _, locale := range locales {
		g := standard(t, "std/number", locale)
		for n := range 230 {
			expect(t, g, spell(locale, n), fmt.Sprint(n))
		}
	}
}

// anyWhole returns a number of any size below 10¹², often a round one.
func anyWhole(r *rand.Rand) int {
	n := 1 + r.IntN(1<<(4+r.IntN(35)))
	return max(n-n%pick(r, 1, 1, 100, 1000, 1_000_000), 2)
}

func TestGeneratedNumbersInWords(t *testing.T) {
	for _, locale := range locales {
		generator{grammar: "std/number", locale: locale, write: func(r *rand.Rand) (string, any) {
			n := anyWhole(r)
			return pick(r, strings.ToLower, strings.ToUpper, strings.TrimSpace)(spell(locale, n)), n
		}}.check(t)
	}
}

func TestGeneratedNumbersInFigures(t *testing.T) {
	millions := map[string]string{"en": " million", "de": " Mio.", "fr": " millions", "es": " millones"}
	for _, locale := range []string{"en", "en-IN", "de", "de-CH", "fr", "es", "es-MX"} {
		generator{grammar: "std/number", locale: locale, write: func(r *rand.Rand) (string, any) {
			n := pick(r, 1.0, -1) * float64(anyWhole(r)) / pick(r, 1.0, 10, 100, 1000)
			text := figures(locale, n, 3)
			if r.IntN(2) == 0 {
				text = strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(text)
			}
			if r.IntN(4) == 0 {
				return text + millions[locale[:2]], n * 1e6
			}
			return text, n
		}}.check(t)
	}
}

func TestNumbersTakeLinearTime(t *testing.T) {
	checkLinear(t, "std/number", "en", "1 ", "100 ", "1/", "1-", "one ", "one million ", "two hundred and ", "point five ", "half a ", "1 ± ", "10^")
	checkLinear(t, "std/number", "es", "mil ", "dos millones ", "uno y medio ", "cero ")
	checkLinear(t, "std/number", "de", "hundert", "hundert ")
}

// No run of figures, signs and words may make an expression fail, in any language.
func TestJumbledNumbersCauseNoError(t *testing.T) {
	const shared = `0 1 2 10 000 500 1,5 2.25 99999999999999999 123456789012345 ² ⁹⁹ ¹/₂ ½ · ' , . / - ^ e x ± ( ) $ € k M Cr `
	for locale, words := range map[string]string{
		"en": "a zero one twenty hundred million and half point third thirds to of dollars cents",
		"de": "ein zwei und zig hundert tausend ste tel halb drit ers ach Millionen Komma bis Euro Cent",
		"fr": "un deux quatre vingt dix cent cents mille billions et demi cinquièmes virgule à de euros",
		"es": "un cero dos veinti treintai ciento mil millones y con medio avos coma a de pesos centavos",
	} {
		pieces, r := strings.Fields(shared+words+" "+words), rand.New(rand.NewPCG(3, 3))
		for i := range 600 {
			var text strings.Builder
			for range 2 + r.IntN(6) {
				text.WriteString(pick(r, pieces...) + pick(r, "", " "))
			}
			result := standard(t, []string{"std/number", "std/money"}[i%2], locale).Parse(t.Context(), text.String(), core.ParseOptions{})
			if fault := result.Message + result.Stats.ValidatorError; fault != "" {
				t.Errorf("%s on %q: %s", locale, text.String(), fault)
			}
		}
	}
}
