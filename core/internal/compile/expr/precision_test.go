package expr

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestRoundingAgreesWithStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 50_000 {
		power := math.Pow10(r.IntN(40) - 20)
		for _, f := range []float64{r.NormFloat64() * power, float64(r.IntN(1000)) * 28.349523125, power * (1 + float64(r.IntN(200)-100)*1e-16)} {
			want, _ := strconv.ParseFloat(strconv.FormatFloat(f, 'e', sureDigits-1, 64), 64)
			if got := new(Precision).round(f); got != want {
				t.Fatalf("%v rounds to %v, want %v", f, got, want)
			}
		}
	}
}
