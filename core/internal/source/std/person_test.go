package std_test

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestGeneratedNames(t *testing.T) {
	generator{grammar: "std/person", locale: "en", after: []string{"'s book", " MD", "\nBoston"}, write: func(r *rand.Rand) (string, any) {
		surname := pick(r, "Marsh", "O'Neill", "McKay", "Day-Lewis", "Nyong'o", "Åberg", "Ortega y Soto")
		if !strings.ContainsAny(surname, " '") && r.IntN(3) == 0 {
			surname = strings.ToUpper(surname)
		}
		title := pick(r, "Dr.", "Mrs", "Prof. Dr.", "Senator")
		name := pick(r, "", "Anna ", "Chidi ", "Jean-Luc ", "Dae-jung ", "J. R. ", "Maria T. ", "John F ") +
			pick(r, "", "", "", "d'", "al-", "de los ", "van der ", "von und zu ", "dell'", "bin ", "van 't ") + surname + pick(r, "", "", "", " Jr.", " III")
		return title + " " + name, fields{"title": title, "name": name}
	}}.check(t)
}

func TestNamesTakeLinearTime(t *testing.T) {
	checkLinear(t, "std/person", "en", "Dr. ", "A. ", "John ", "de ", "Ab-", "starring Al Bo, ")
}
