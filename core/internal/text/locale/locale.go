// Package locale holds what a locale settles about a text, and the readings that
// remain possible when none is stated.
package locale

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
)

// Locale is a stated locale. The zero value is none.
type Locale struct {
	Tag      string // as it was stated
	Language string // ISO 639, in lower case
	Currency string // the region's, in ISO 4217; "" if it has no single one
	Reading
}

// Reading is one answer to all that a text can leave open.
type Reading struct {
	DecimalComma bool // 1,500 is one and a half
	Order        Order
	Region       string // ISO 3166
}

// Order is the order of the parts of a date in figures.
type Order uint8

// The three ways to read 03/04/05.
const (
	MonthFirst Order = iota
	DayFirst
	YearFirst // where the year comes last, the month is first
)

// The habits of languages and regions, where they differ from a decimal point and the day first.
const (
	commaLanguages = "af az be bg bs ca cs da de el es et eu fi fo fr gl hr hu hy id is it ka kk ky lb lt lv mk " +
		"nb nl nn no pl pt ro ru sk sl sq sr sv tr uk uz vi"
	pointLocales       = "de-CH de-LI it-CH es-MX es-US es-419 es-CU es-DO es-GT es-HN es-NI es-PA es-PE es-PR es-SV"
	commaLocales       = "en-ZA en-AT en-BE en-DK en-DE en-NL en-SE en-SI en-FI"
	yearFirstLanguages = "ja zh ko hu lt mn"
	dayFirstLocales    = "zh-HK zh-MO zh-SG"
	monthFirstLocales  = "en-US en-PH en-CA en-PR en-GU en-AS en-VI en-UM en-MH en-FM es-PR es-PA fil-PH"
)

// Parse reads a tag such as en, en-GB or de_CH. A language alone stands for its
// likely region. The empty tag gives the zero Locale.
func Parse(name string) (Locale, error) {
	if name == "" {
		return Locale{}, nil
	}
	tag, err := language.Parse(name)
	base, _, _ := tag.Raw()
	if err != nil || base.String() == "und" {
		return Locale{}, fmt.Errorf("unknown locale %q; write a language and perhaps a region, such as en, en-GB or de", name)
	}
	region, _ := tag.Region()
	l := Locale{Tag: name, Language: base.String(), Reading: Reading{Order: DayFirst, Region: region.Canonicalize().String()}}
	if unit, ok := currency.FromRegion(region.Canonicalize()); ok {
		l.Currency = unit.String()
	}
	full := l.Language + "-" + l.Region
	l.DecimalComma = listed(commaLanguages, l.Language) && !listed(pointLocales, full) || listed(commaLocales, full)
	switch {
	case listed(monthFirstLocales, full):
		l.Order = MonthFirst
	case listed(yearFirstLanguages, l.Language) && !listed(dayFirstLocales, full):
		l.Order = YearFirst
	}
	return l, nil
}

func listed(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

// Stated reports whether l is a locale at all.
func (l *Locale) Stated() bool { return l.Tag != "" }

// Doubts are the parts of a Reading on which a parse may have depended.
type Doubts struct {
	DecimalMark, Order bool
	Regions            []string // those that may differ from all the others
}

// Any reports whether there is more than one reading.
func (d *Doubts) Any() bool { return d.DecimalMark || d.Order || len(d.Regions) > 0 }

// Add joins other doubts to d.
func (d *Doubts) Add(other Doubts) {
	d.DecimalMark, d.Order = d.DecimalMark || other.DecimalMark, d.Order || other.Order
	for _, region := range other.Regions {
		if !slices.Contains(d.Regions, region) {
			d.Regions = append(slices.Clip(d.Regions), region)
		}
	}
}

// Readings yields every way to answer the doubts, the zero Reading first. The
// region "" stands for all those that are not listed.
func (d *Doubts) Readings(yield func(Reading) bool) {
	for region := range 1 + len(d.Regions) {
		var r Reading
		if region > 0 {
			r.Region = d.Regions[region-1]
		}
		for r.Order = MonthFirst; r.Order == MonthFirst || d.Order && r.Order <= YearFirst; r.Order++ {
			comma := r
			comma.DecimalComma = true
			if !yield(r) || d.DecimalMark && !yield(comma) {
				return
			}
		}
	}
}
