package annotate

import (
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

func TestAnnotators(t *testing.T) {
	ranges := strings.NewReplacer("map[end:", "", " start:", "<", "]", "") // last<first
	for _, c := range []struct{ annotator, locale, text, want string }{
		{"NumberRange", "", "4-9, 1.5 to 2,000; 3～５ 7 – 8", "9<4|2000<1.5|5<3|8<7"},
		{"NumberRange", "", "2020-03-04, 4 9, 4 bis 9", ""},
		{"NumberRange", "de", "4,5 bis 9", "9<4.5"},
		{"Date", "", "March 4, 2006; 4th of March 2006; Sept. 2006; 4-Mar-2006; in 1910.", "2006-03-04|2006-03-04|2006-09|2006-03-04|1910"},
		{"Date", "", "2024-02-29 2006/3/4 2006-03 03/2006 2006年3月4日 ２００６年３月", "2024-02-29|2006-03-04|2006-03|2006-03|2006-03-04|2006-03"},
		{"Date", "", "2006-03-04T17:30 and May 1, 2006 at 12:05:09 am", "2006-03-04T17:30|2006-05-01T00:05:09"},
		{"Date", "", "May 1, 2006 at 5:30 p.m. EST; May 1, 2006 12:30 A.M.; May 1, 2006 5:30p", "2006-05-01T17:30-05:00|2006-05-01T00:30|2006-05-01T17:30"},
		{"Date", "", "May 1, 2006, 5:30-6:30 pm; May 1, 2006, 9:00 to 5 pm; May 1, 2006 11:30-1 am", "2006-05-01T17:30|2006-05-01T09:00|2006-05-01T23:30"},
		{"Date", "", "May 1, 2006 at 5:30 in the evening; May 1, 2006 5:30 a cat", "2006-05-01|2006-05-01T05:30"},
		{"Date", "de", "1. Mai 2006, 12:30 am Bahnhof; 1. Mai 2006, 8:15 Uhr abends", "2006-05-01T12:30|2006-05-01"},
		{"Date", "", "2006-05-01 17:30 GMT +2; 2006-05-01 17:30 UTC - 5 errors", "2006-05-01T17:30+02:00|2006-05-01T17:30Z"},
		{"Date", "", "May 1, 2006 17:30 UTC+5.5; May 1, 2006 17:30 CET+1; 2021-11-07 01:30 ET", "2006-05-01|2006-05-01|2021-11-07"},
		{"Date", "", "1500 BC, 1600–1100 B.C.E., 4 March 1200 BCE, 1910 BCG", "1910"},
		{"Date", "", "03/04/2020 31/01/2020", "2020-03-04|2020-01-31"},
		{"Date", "en-GB", "03/04/2020 01/31/2020", "2020-04-03|2020-01-31"},
		{"Date", "de", "04.03.2020, 4. März 2006", "2020-03-04|2006-03-04"},
		{"Date", "es", "4 de marzo de 2006", "2006-03-04"},
		{"Date", "", "2023-02-29, 31/04/2024, February 30, 2001, 2020-00-00, 1999.5 $1999 1999g 0.1999 12345 March 4", ""},
		{"Date", "", "room 5 March 4, 2006 (1962 - 1986)", "2006-03-04|1962|1986"},
		{"DateRange", "", "CPA (1962 - 1986), 1962–86, 1998-00, 2001 to 2003", "1986<1962|1986<1962|2000<1998|2003<2001"},
		{"DateRange", "", "March 4–6, 2006; 4-6 March 2006", "2006-03-06<2006-03-04|2006-03-06<2006-03-04"},
		{"DateRange", "", "Dec 28 – Jan 3, 2007; March to May 2006", "2007-01-03<2006-12-28|2006-05<2006-03"},
		{"DateRange", "", "1950 – 12 May 1960; 2020-01-01 - 2020-02-01", "1960-05-12<1950|2020-02-01<2020-01-01"},
		{"DateRange", "ja", "2006年3月4日～6日", "2006-03-06<2006-03-04"},
		{"DateRange", "", "1986 - 1962; 4-6; 2020-03-04", ""},
		{"AlphaNumeric", "", "AB123 5kg abc 123 x-1 é2", "AB123|5kg|é2"},
		{"Email", "", "to first.last+x@mail.example.co.uk. <a@b.org> @no a@b 2@1.50", "first.last+x@mail.example.co.uk|a@b.org"},
		{"Url", "", "(see https://example.org/a_(b)?q=1#c), http://localhost:80/x.", "https://example.org/a_(b)?q=1#c|http://localhost:80/x"},
		{"Url", "", "www.example.se, example.com! shop.example.co.za example.it/p", "www.example.se|example.com|shop.example.co.za|example.it/p"},
		{"Url", "", "a@example.com notes.md 12 pcs.in 1.5 e.g. http://", ""},
	} {
		source, _ := Builtin(c.annotator)
		found := find(t, tokenize.Config{Locale: stated(t, c.locale)}, c.text, source)
		expect(t, c.text, ranges.Replace(join(found)), c.want)
	}
}

func stated(t *testing.T, tag string) locale.Locale {
	t.Helper()
	l, err := locale.Parse(tag)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ annotator, locale, text, want string }{
		{"Decimal", "", "15.4 1,299.50 1.299,50 1,5 .5 ２５ １８．９ ٣٫٥ ४२", "15.4|1299.5|1299.5|1.5|0.5|25|18.9|3.5|42"},
		{"Decimal", "", "1,500 1.500 0,500 1234,567 12. Then 7, 8", "1500|1.5|0.5|1234.567|12|7|8"},
		{"Decimal", "de", "1,500 1.500 1.5 1,299.5", "1.5|1500|1.5|1299.5"},
		{"Decimal", "de-CH", "1.500 1'500.25", "1.5|1500.25"},
		{"Decimal", "", "No.5 wait...5 (.25)", "5|5|0.25"},
		{"Decimal", "", "04.03.2020 10,20,30 1.2.3", "4|3|2020|10|20|30|1|2|3"},
		{"Decimal", "", "5'10 1\u202f234,5 7 100", "5|10|1234.5|7|100"},
		{"Decimal", "", strings.Repeat("9", 400), ""},
		{"Integer", "", "1,500 15.4 12,34,567 1.234.567 007", "1500|1234567|1234567|7"},
		{"Integer", "", "9223372036854775807 9223372036854775808", "9223372036854775807"},
		{"Digits", "", "007.50 x１２", "007|50|１２"},
		{"Word", "", "wt:38lbs cafe\u0301", "wt|lbs|cafe\u0301"},
	} {
		source, _ := Builtin(c.annotator)
		found := find(t, tokenize.Config{Locale: stated(t, c.locale)}, c.text, source)
		expect(t, c.text, join(found), c.want)
	}
}
