package core_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

func TestExamplesOfAnyRule(t *testing.T) {
	const source = `@import std/number as N
@export Spare
[Pack]  = [Integer] [Unit]
[Unit]  = kg => 1000
[Spare] = [n:Integer] spare
@example "2 kg"
@example [Unit] "kg" => {Unit: [1000]}
@example [Spare] "3 spare" => {n: [3]}
@example [Unit] "kg" => {Unit: [1]}
@example [Unit] "2 kg"
@reject [Unit] "kg"
@reject [Pack] "kg"
@example [N.Number] "twelve" => {"N.Number": [12]}
`
	g, err := core.Compile(t.Context(), core.Text("pack", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, r := range g.Test(t.Context(), core.ParseOptions{}) {
		got = append(got, strings.TrimSpace(fmt.Sprintf("%d [%s] %s", r.Line, r.Rule, r.Failure)))
	}
	want := []string{
		"6 []", "7 [Unit]", "8 [Spare]", "9 [Unit] Unit is [1000], not [1]", "10 [Unit] does not match",
		`11 [Unit] must not match, but matches "kg"`, "12 [Pack]", "13 [N.Number]",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
