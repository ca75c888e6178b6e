package core_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

func Example() {
	const source = `
@mode search
[Weight] = [Decimal] [Unit] => Decimal * Unit
[Unit]   = kg | kilos       => 1000
         | g | grams        => 1
`
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("weight.esp", source), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range g.Parse(ctx, "net 1,5 KG, bag 40g", core.ParseOptions{}).Matches {
		fmt.Println(m.Start, m.End, m.Text, m.Value)
	}
	// Output:
	// 4 10 1,5 KG 1500
	// 16 19 40g 40
}

func ExampleCompileError() {
	_, err := core.Compile(context.Background(), core.Text("weight.esp", "[Weight] = [Decimal] [Unti]\n[Unit] = kg"), core.Options{})
	fmt.Println(err)
	// Output:
	// weight.esp:1:22: error: [Unti] is not defined; did you mean [Unit]?
}

func ExampleTokenizer() {
	// Fields lie between bars, and may hold spaces.
	fields := func(text string, emit func(start, end int)) error {
		start := 0
		for field := range strings.SplitSeq(text, " | ") {
			emit(start, start+len(field))
			if start += len(field) + len(" | "); start <= len(text) {
				emit(start-2, start-1)
			}
		}
		return nil
	}
	const source = "@tokenizer fields\n[Row] = [item:Field] \"|\" [*] => item\n[Field] = [*]"
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("row.esp", source), core.Options{Tokenizers: map[string]core.Tokenizer{"fields": fields}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Parse(ctx, "red lentils | 500 g", core.ParseOptions{}).Matches[0].Value)
	// Output: red lentils
}

func ExampleAnnotator() {
	colours := func(_ context.Context, text string, emit func(start, end int, value any)) error {
		for name, hex := range map[string]string{"teal": "#008080", "sky blue": "#87ceeb"} {
			if at := strings.Index(text, name); at >= 0 {
				emit(at, at+len(name), hex)
			}
		}
		return nil
	}
	const source = "@mode search\n[Shirt] = [Colour] shirt => Colour"
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("shirt.esp", source), core.Options{Annotators: map[string]core.Annotator{"Colour": colours}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Parse(ctx, "teal socks, sky blue shirt", core.ParseOptions{}).Matches[0].Value)
	// Output: #87ceeb
}

func ExampleFunction() {
	// The digits of an EAN, weighted 1 and 3 in turn, add up to a multiple of ten.
	isEAN := func(args ...any) (any, error) {
		digits, sum := fmt.Sprint(args...), 0
		for i, d := range digits {
			sum += int(d-'0') * (1 + i%2*2)
		}
		return len(digits) == 13 && sum%10 == 0, nil
	}
	const source = "@mode search\n[Code] = [Digits] @if(ean(text))"
	ctx := context.Background()
	g, err := core.Compile(ctx, core.Text("ean.esp", source), core.Options{Functions: map[string]core.Function{"ean": isEAN}})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range g.Parse(ctx, "4006381333931 or 4006381333932", core.ParseOptions{}).Matches {
		fmt.Println(m.Text)
	}
	// Output: 4006381333931
}
