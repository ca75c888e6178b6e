// Package scan finds numbers, dates and addresses in a text. It knows nothing
// of tokens: all offsets are bytes of the text.
package scan

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"
)

// Locale settles what a text leaves open. The zero value is American English.
type Locale struct {
	Language     string // ISO 639, in lower case
	DecimalComma bool   // 1,500 is one and a half
	DayFirst     bool   // 03/04/2020 is in April
}

// The habits of languages and regions, where they differ from a decimal point and the day first.
const (
	commaLanguages = "af az be bg bs ca cs da de el es et eu fi fo fr gl hr hu hy id is it ka kk ky lb lt lv mk " +
		"nb nl nn no pl pt ro ru sk sl sq sr sv tr uk uz vi"
	pointLocales        = "de-CH de-LI it-CH es-MX es-US es-419 es-DO es-GT es-HN es-NI es-PA es-PE es-PR es-SV"
	commaLocales        = "en-ZA en-DK en-DE en-NL en-SE en-FI"
	monthFirstLanguages = "ja zh ko hu lt mn fil"
	monthFirstEnglish   = "US PH CA PR GU AS VI UM MH FM"
)

// among reports whether a word is in a list parted by spaces, in any letter case.
func among(list, word string) bool {
	for w := range strings.SplitSeq(list, " ") {
		if strings.EqualFold(w, word) {
			return true
		}
	}
	return false
}

// ParseLocale reads a tag such as en, en-GB or de_CH. The empty tag means en.
func ParseLocale(name string) (Locale, error) {
	if name == "" || name == "en" {
		return Locale{Language: "en"}, nil
	}
	tag, err := language.Parse(name)
	base, _, region := tag.Raw()
	if err != nil || base.String() == "und" {
		return Locale{}, fmt.Errorf("unknown locale %q; write a language and perhaps a region, such as en, en-GB or de", name)
	}
	lang := base.String()
	full := lang + "-" + region.String()
	l := Locale{
		Language:     lang,
		DecimalComma: among(commaLanguages, lang) && !among(pointLocales, full) || among(commaLocales, full),
		DayFirst:     !among(monthFirstLanguages, lang),
	}
	if lang == "en" {
		l.DayFirst = region != language.Region{} && !among(monthFirstEnglish, region.String())
	}
	return l, nil
}
