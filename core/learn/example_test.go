package learn_test

import (
	"context"
	"fmt"
	"log"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
)

func ExampleLearn() {
	ctx := context.Background()
	marked := []corpus.Row{
		{Text: "id AB-12 ok", Label: &corpus.Label{Values: map[string][]string{"Code": {"AB-12"}}}},
		{Text: "id XY-345 ok", Label: &corpus.Label{Spans: []corpus.Span{{Field: "Code", Start: 3, End: 9}}}},
	}
	learned, err := learn.Learn(ctx, marked, nil, learn.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(learned.Source)
	// Output:
	// [Record] = id [Code] ok
	//
	// [Code] = `[A-Z]+-\d+`
	//
	// @example "id AB-12 ok" => {Code: ["AB-12"]}
	// @example "id XY-345 ok" => {Code: ["XY-345"]}
	//
	// # Learning again replaces only the lines with these fingerprints:
	// #: 5HMdJ0I3Qy_zkD68nh4LzNtj
}
