package core_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"strings"
	"testing/fstest"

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

func ExampleScanner() {
	ctx := context.Background()
	weight, _ := core.Standard("std/weight")
	g, err := core.Compile(ctx, weight, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s := g.NewScanner(core.ParseOptions{})
	defer s.Close()
	for _, title := range []string{"net 1,5 KG", "no weight", "bag 40g"} {
		for _, m := range s.Scan(ctx, title).Matches {
			fmt.Println(m.Value.Get("value").Float(), m.Value.Get("unit").Text())
		}
	}
	// Output:
	// 1.5 kg
	// 40 g
}

func ExampleCompileError() {
	_, err := core.Compile(context.Background(), core.Text("weight.esp", "[Weight] = [Decimal] [Unti]\n[Unit] = kg"), core.Options{})
	fmt.Println(err)
	// Output:
	// weight.esp:1:22: error: [Unti] is not defined; did you mean [Unit]?
}

// shelf finds grammars in a file system, such as an embed.FS.
type shelf struct{ files fs.FS }

func (s shelf) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	data, err := fs.ReadFile(s.files, ref.Source+".esp")
	if errors.Is(err, fs.ErrNotExist) {
		return core.Resource{}, errors.New("it is not on the shelf") // an error in the grammar
	} else if err != nil {
		return core.Resource{}, &core.FetchError{Err: err} // not the grammar's fault
	}
	return core.Text(ref.Source, string(data)), nil
}

func ExampleResolver() {
	ctx := context.Background()
	opts := core.Options{Resolver: shelf{fstest.MapFS{"units.esp": {Data: []byte("[Unit] = kg => 1000")}}}}
	g, err := core.Compile(ctx, core.Text("weight.esp", "@import units\n[Weight] = [Integer] [Unit] => Integer * Unit"), opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Parse(ctx, "2 kg", core.ParseOptions{}).Matches[0].Value)

	_, err = core.Compile(ctx, core.Text("size.esp", "@import lengths\n[Size] = [Length]"), opts)
	fmt.Println(err)
	// Output:
	// 2000
	// size.esp:1:9: error: cannot import lengths (size.esp → lengths): it is not on the shelf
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
