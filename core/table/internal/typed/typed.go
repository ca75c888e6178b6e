// Package typed holds what workbooks, Parquet files and JSON have in common:
// values that have a type, kept as exact text.
package typed

// Class says what the text of a value stands for.
type Class uint8

const (
	Null       Class = iota
	Text             // any
	Number           // as in JSON
	Bool             // true or false
	JSON             // a list or an object
	Date             // 2020-04-03
	Timestamp        // 2020-04-03T14:30:00, maybe with a fraction of a second
	Instant          // a Timestamp in UTC, followed by Z
	Time             // 14:30:00, maybe with a fraction of a second
	Duration         // 36:30:00, maybe with a sign and a fraction of a second
	Code             // 01234: a whole number that a workbook shows as a postal code, a phone number or the like
	Error            // #DIV/0!
	Uncomputed       // =A1*2: a formula whose result the file lacks
)

// IsJSON reports whether the text is written into JSON without quotes.
func (c Class) IsJSON() bool { return c == Null || c == Number || c == Bool || c == JSON }

// Layouts for package time.
const (
	TimeLayout      = "15:04:05.999999999"
	TimestampLayout = "2006-01-02T" + TimeLayout
	InstantLayout   = TimestampLayout + "Z"
)

// SecondsADay holds in both formats, since neither counts leap seconds.
const SecondsADay = 24 * 60 * 60
