package scan

import "github.com/espalier-ide/espalier/core/internal/text/chars"

// closeRange returns the range from one phrase to the next, if they are joined.
// Either may borrow what it leaves out from the other: "4–6 March 2006", "2006年3月～5月".
func (c *cursor) closeRange(from, to Dated) (Dated, bool) {
	first, last := from.First, to.First
	if last == (Date{}) {
		return Dated{}, false
	}
	if first == (Date{}) || !c.joins(from.End, to.Start) {
		return c.monthRange(from.End, to)
	}
	switch {
	case last.year == 0 && first.month != 0 && (last.month != 0 || first.day != 0) && chars.ByByte[c.text[to.End-1]] == chars.Wide:
		last.year = first.year
		if last.month == 0 {
			last.month = first.month
		}
	case first.year == 0 && last.month != 0 && (first.month != 0 || last.day != 0):
		first.year = last.year
		if first.month == 0 {
			first.month = last.month
		} else if first.after(last) {
			first.year-- // 28 December – 3 January 2007
		}
	}
	return newRange(from.Start, to.End, first, last)
}

// monthRange returns a range such as "March – May 2006", whose first half has no digit and starts at or after floor.
func (c *cursor) monthRange(floor int32, to Dated) (Dated, bool) {
	if to.First.month == 0 || to.First.day != 0 {
		return Dated{}, false
	}
	text := c.text[:to.Start]
	start := len(text)
	for range 2 { // the word before, or the one before a word such as "to"
		start = chars.SkipBack(text, start, chars.Space)
		start = chars.SkipBack(text, chars.SkipBack(text, start, chars.Punct), chars.Space)
		start = chars.SkipBack(text, start, chars.Letter)
		name := cursor{text, start, c.locale}
		if month := name.month(); month != 0 && start >= int(floor) && c.joins(int32(name.at), to.Start) {
			return newRange(int32(start), to.End, newDate(int(to.First.year), month, 0), to.First)
		}
	}
	return Dated{}, false
}

// shortRange returns the range that starts with a phrase and ends in bare figures: "1962–86", "March 4–6, 2006".
func (c *cursor) shortRange(from Dated) (Dated, bool) {
	first, ahead := from.First, cursor{c.text, int(from.End), c.locale}
	if first == (Date{}) || !ahead.joiner() {
		return Dated{}, false
	}
	switch joined := ahead.at; {
	case first.year != 0 && first.month == 0:
		year, ok := ahead.digits(2, 2)
		if rest := (cursor{c.text, joined, c.locale}); ok && rest.phrase(joined).First.month == 0 && !ahead.goesOn("-/.,") {
			last := newDate(int(first.year)/100*100+year, 0, 0)
			if first.after(last) && int(first.year)%100-year > 50 {
				last.year += 100 // 1998–00
			}
			return newRange(from.Start, int32(ahead.at), first, last)
		}
	case first.year == 0 && first.month != 0 && first.day != 0:
		if day, ok := ahead.day(); ok {
			first.year = int16(ahead.trailingYear())
			return newRange(from.Start, int32(ahead.at), first, newDate(int(first.year), int(first.month), day))
		}
	}
	return Dated{}, false
}

func (c *cursor) joins(end, start int32) bool {
	between := cursor{c.text[:start], int(end), c.locale}
	between.oneOf(".") // as in "4.–6. März"
	return between.joiner() && between.at == int(start)
}

func newRange(start, end int32, first, last Date) (Dated, bool) {
	return Dated{Span: Span{start, end}, First: first, Last: last}, first.exists() && last.exists() && !first.after(last)
}
