package scan

import (
	"context"
	"strconv"

	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// Dispute is a number or a date with two readings.
type Dispute struct{ Text, First, Second string }

// Disputes returns the first numbers and dates of a text that the zero Reading and another read differently.
func Disputes(text string, other locale.Reading, most int) (found []Dispute) {
	for _, n := range AppendNumbers(nil, text, &locale.Locale{}) {
		if n.Doubtful && other.DecimalComma && len(found) < most {
			second, _ := numberAt(text, int(n.Start), true)
			found = append(found, Dispute{text[n.Start:n.End], strconv.FormatFloat(n.Float(text), 'f', -1, 64), strconv.FormatFloat(second.Float(text), 'f', -1, 64)})
		}
	}
	for _, d := range AppendDates(context.Background(), nil, text, &locale.Locale{}) {
		if d.Doubtful && other.Order == locale.DayFirst && len(found) < most {
			second := d.First
			second.month, second.day = second.day, second.month
			found = append(found, Dispute{text[d.Start:d.End], d.First.String(), second.String()})
		}
	}
	return found
}
