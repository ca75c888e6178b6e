package expr

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/work"
)

func TestRememberedResultsAreThoseOfARun(t *testing.T) {
	values := []any{nil, 0.0, math.Copysign(0, -1), 1, int64(1), 1.0, 2.5, "1", "", "kg", true, []any{1}}
	var programs []*Program
	for _, text := range []string{"{a: a, b: b}", "{b: a, a: b}", "string(a) + type(b)", "a / b", "[a, b, 1..3]"} {
		p, err := Compile(text, Scope{})
		if err != nil {
			t.Fatal(err)
		}
		programs = append(programs, p)
	}
	r := rand.New(rand.NewPCG(1, 0))
	var warm Machine
	for range 3000 {
		p, inputs := programs[r.IntN(len(programs))], []any{values[r.IntN(len(values))], values[r.IntN(len(values))]}
		var meters [3]work.Meter
		for i := range meters {
			meters[i].Reset(t.Context(), 1e6, 1e6)
		}
		got, gotErr := warm.Evaluate(p, inputs, &meters[0])
		cold, _ := new(Machine).Evaluate(p, inputs, &meters[1])
		want, wantErr := new(Machine).Run(p, inputs, &meters[2])
		if !reflect.DeepEqual(got.Value, want) || (gotErr == nil) != (wantErr == nil) || got.Size != cold.Size || meters[0].Steps() != meters[2].Steps() {
			t.Fatalf("%s on %#v: got %#v, %v; want %#v, %v, of size %d", p.Text, inputs, got, gotErr, want, wantErr, cold.Size)
		}
	}
}
