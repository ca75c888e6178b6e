package records

import (
	"encoding/csv"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func allOf(read func() (Record, error)) (records []Record, err error) {
	for {
		rec, err := read()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return records, err
		}
		records = append(records, rec.clone())
	}
}

func (s *Scanner) readCopy() (Record, error) {
	rec, err := s.Read()
	return *rec, err
}

func FuzzBothScannersAgree(f *testing.F) {
	f.Add("id,title,n\n1,\"a, \"\"b\"\"\",é\n\"\",\"\"\"\",\n2,\"a\"b,\"c\nd\"\n\",\"\n3, \"x\" ,12\"\n\xFF,,,,,,\nthe,last,row\n", uint8(0), uint8(3))
	f.Add("a\t\"b\tc\"\n\"\t\"\n\"d\"\"\"\te\nthe\tlast row\n", uint8(1), uint8(2))
	f.Fuzz(func(t *testing.T, text string, delimiter, width uint8) {
		d := Dialect{Delimiter: ",\t \n"[delimiter%4], List: delimiter&4 != 0, Width: int(width % 5), MaxColumns: 5}
		open := func() *Scanner { return NewScanner(NewWindow(strings.NewReader(text), 40), d) }
		got, gotErr := allOf(open().readCopy)
		want, wantErr := allOf(open().readAny)
		if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(gotErr, wantErr) {
			t.Errorf("got %+v, %v; want %+v, %v", got, gotErr, want, wantErr)
		}
	})
}

func TestWhatAProgramWroteReadsBack(t *testing.T) {
	pieces := []string{"rice", "2", "é", " ", ",", ", ", `"`, "\n", ";"}
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		want, width := make([][]string, 4), 1+random.IntN(3)
		for i := range want {
			want[i] = []string{"7"}
			for range width {
				cell := "x"
				for range random.IntN(6) {
					cell += pieces[random.IntN(len(pieces))]
				}
				want[i] = append(want[i], cell)
			}
		}
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		got, err := allOf(NewScanner(WindowOf(text.String()), Dialect{Delimiter: ',', Width: width + 1, MaxColumns: 9}).readCopy)
		if err != nil || !slices.EqualFunc(got, want, func(r Record, cells []string) bool { return slices.Equal(r.Cells, cells) }) {
			t.Fatalf("seed %d: %q gives %+v, %v", seed, &text, got, err)
		}
	}
}
