package explain_test

import (
	"context"
	"fmt"
	"log"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

func ExampleSuggest() {
	ctx := context.Background()
	source := core.Text("weight.esp", "[Weight] = [Integer] [Unit]\n[Unit] = kg | lb\n@example \"3 lbs\"\n")
	groups, err := explain.Suggest(ctx, source, core.Options{}, []string{"2 kg", "3 lbs", "4 lbs"}, explain.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	_, edited := groups[0].Suggestions[0].Texts()

	before, _ := core.Compile(ctx, source, core.Options{})
	after, _ := core.Compile(ctx, core.Text("weight.esp", edited), core.Options{})
	opts := core.ParseOptions{}
	difference, _ := explain.Compare(after, before.Parse(ctx, "4 lbs", opts), after.Parse(ctx, "4 lbs", opts))
	fmt.Println(groups[0].Rows, difference.Change)
	for _, example := range explain.CompareExamples(before.Test(ctx, opts), after.Test(ctx, opts)) {
		fmt.Println(example.Text, "passes:", example.Failure == "")
	}
	// Output:
	// [1 2] gained
	// 3 lbs passes: true
}
