package expr

import (
	"errors"
	"fmt"
	"testing"
	"time"
)

type product struct {
	Name  string
	Sizes []int32
}

func TestPluginsKeepTheirGoTypes(t *testing.T) {
	day := time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC)
	samples := map[string]any{
		"product": &product{"rice", []int32{1, 5}}, "none": (*product)(nil), "count": new(3), "small": uint8(200),
		"day": day, "next": day.AddDate(0, 0, 1), "prices": map[string]float32{"rice": 1.5},
	}
	scope := Scope{Functions: map[string]Function{
		"sample": func(args ...any) (any, error) { return samples[args[0].(string)], nil },
		"gotype": func(args ...any) (any, error) { return fmt.Sprintf("%T", args[0]), nil },
	}}
	for source, want := range map[string]any{
		`map([X, X + 1, -X, X / 2, "a", nil, true], gotype(#))`: []any{"int64", "int", "int64", "float64", "string", "<nil>", "bool"},
		`gotype([X]) + gotype({a: X})`:                          "[]interface {}map[string]interface {}",
		`gotype(split("a b", " ")[1:]) + gotype(1..2)`:          "[]string[]int",
		`gotype({p: sample("product")}.p)`:                      "*expr.product",
		`gotype(sample("small"))`:                               "uint8",
		`upper(sample("product").Name)`:                         "RICE",
		`sum(sample("product").Sizes)`:                          6,
		`sample("product").Sizes == [1, 5]`:                     true,
		`sample("none")?.Name ?? "none"`:                        "none",
		`sample("none") == nil`:                                 true,
		`sample("count") * sample("small")`:                     600,
		`sample("day") < sample("next")`:                        true,
		`sample("day") == sample("next")`:                       false,
		`string(sample("next") - sample("day"))`:                "24h0m0s",
		`"rice" in sample("prices")`:                            true,
		`merge(sample("prices"), {tea: X})`:                     map[string]any{"rice": 1.5, "tea": 7},
	} {
		p, fault := Compile(source, scope)
		if fault != nil {
			t.Fatalf("%s: %v", source, fault)
		}
		if got, err := run(t, p, int64(7)); err != nil || !Equal(got, want) {
			t.Errorf("%s = %v, %v; want %v", source, got, err, want)
		}
	}
}

func TestAPluginsFailureEndsTheRun(t *testing.T) {
	scope := Scope{Functions: map[string]Function{
		"refuse": func(...any) (any, error) { return nil, errors.New("no") },
		"crash":  func(...any) (any, error) { panic("no") },
		"later":  func(...any) (any, error) { t.Error("a plug-in ran after a failure"); return nil, nil },
	}}
	for _, source := range []string{"[refuse(), later()]", "later(crash())", "map(1..3, crash() ?? later())"} {
		p, _ := Compile(source, scope)
		if _, err := run(t, p); err == nil || err.Error() != "no" {
			t.Errorf("%s: got %v", source, err)
		}
	}
}
