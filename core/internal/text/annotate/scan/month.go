package scan

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// monthNames lists, by language, the twelve months, with a slash between the forms of one.
var monthNames = map[string]string{
	"en": "january/jan february/feb march/mar april/apr may june/jun july/jul august/aug september/sep/sept october/oct november/nov december/dec",
	"de": "januar/jänner februar märz/mär/mrz april mai juni juli august september oktober/okt november dezember/dez",
	"es": "enero/ene febrero marzo abril/abr mayo junio julio agosto/ago septiembre/setiembre octubre noviembre diciembre/dic",
	"fr": "janvier/janv février/fevrier/févr mars avril/avr mai juin juillet/juil août/aout septembre octobre novembre décembre/déc",
	"it": "gennaio/gen febbraio marzo aprile maggio/mag giugno/giu luglio/lug agosto/ago settembre/set ottobre/ott novembre dicembre/dic",
	"nl": "januari februari maart/mrt april mei juni juli augustus september oktober/okt november december",
	"pt": "janeiro fevereiro/fev março abril/abr maio/mai junho julho agosto/ago setembro/set outubro/out novembro dezembro/dez",
	"ru": "январь/января февраль/февраля март/марта апрель/апреля май/мая июнь/июня июль/июля август/августа " +
		"сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
	"sv": "januari februari mars april maj juni juli augusti september oktober/okt november december",
}

const longestMonthName = 16 // bytes

var months = sync.OnceValue(func() map[string]map[string]int {
	all := map[string]map[string]int{}
	for language, names := range monthNames {
		all[language] = map[string]int{}
		for i, forms := range strings.Fields(names) {
			for form := range strings.SplitSeq(forms, "/") {
				all[language][form] = i + 1
			}
		}
	}
	return all
})

// month reads a month's name, in English or the locale's language, and returns its number or 0.
func (c *cursor) month() int {
	end := chars.SkipWord(c.text, c.at)
	if end == c.at || end-c.at > longestMonthName {
		return 0
	}
	name := make([]byte, 0, 2*longestMonthName)
	for _, r := range c.text[c.at:end] {
		name = utf8.AppendRune(name, unicode.ToLower(r))
	}
	month := months()["en"][string(name)]
	if month == 0 {
		month = months()[c.locale.Language][string(name)]
	}
	if month != 0 {
		short := utf8.RuneCount(name) <= 4
		c.at = end
		if short {
			c.oneOf(".")
		}
	}
	return month
}
