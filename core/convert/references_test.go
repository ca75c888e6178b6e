package convert_test

import (
	"fmt"
	"testing"

	"github.com/espalier-ide/espalier/core/convert"
)

func TestRelinkQuotesASourceThatNeedsIt(t *testing.T) {
	got, _ := convert.Relink("@entities brands", func(convert.Reference) (string, error) { return "./my #1 brands.csv", nil })
	if want := `@entities "./my #1 brands.csv"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func ExampleRelink() {
	const source = `@import ./units.esp as U  # not ./this.esp
@annotator Brand list "./my brands.csv"
@annotator Size grammar std/measure
[S] = (unfinished`
	relinked, _ := convert.Relink(source, func(ref convert.Reference) (string, error) {
		fmt.Println(ref.Source, ref.List)
		return map[string]string{"./units.esp": "units@2", "./my brands.csv": "brands", "std/measure": "std/measure"}[ref.Source], nil
	})
	fmt.Println(relinked)
	// Output:
	// ./units.esp false
	// ./my brands.csv true
	// std/measure false
	// @import units@2 as U  # not ./this.esp
	// @annotator Brand list brands
	// @annotator Size grammar std/measure
	// [S] = (unfinished
}
