package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// sourceFlags say how a GRAMMAR argument and its imports are read.
type sourceFlags struct {
	Library         libraryFlags `embed:"" group:"Grammar"`
	MaxGrammarBytes byteSize     `group:"Limits" placeholder:"SIZE" default:"${max_grammar_bytes}" help:"Largest grammar (${default})."`
	MaxNesting      count        `group:"Limits" placeholder:"N" default:"${max_nesting}" help:"Deepest nesting of a pattern (${default})."`
	MaxImportDepth  count        `group:"Limits" placeholder:"N" default:"${max_import_depth}" help:"Longest chain of imports (${default})."`
}

// open finds a grammar, and returns the options to compile it with and a
// function that closes the library.
func (f sourceFlags) open(ctx context.Context, arg string) (core.Resource, core.Options, func(), error) {
	library, closeLibrary, err := f.Library.orOwn(arg).resolver(ctx)
	if err != nil {
		return core.Resource{}, core.Options{}, nil, err
	}
	grammar, err := findGrammar(ctx, arg, library)
	if err != nil {
		closeLibrary()
		return core.Resource{}, core.Options{}, nil, err
	}
	return grammar, f.options(core.Files{Next: library}), closeLibrary, nil
}

func (f sourceFlags) options(resolver core.Resolver) core.Options {
	return core.Options{Resolver: resolver, MaxGrammarBytes: int(f.MaxGrammarBytes), MaxNesting: int(f.MaxNesting), MaxImportDepth: int(f.MaxImportDepth)}
}

var libraryName = regexp.MustCompile(`^[a-z0-9_-]+(@(\d+|draft))?$`)

// findGrammar takes arg for a standard grammar, else a file, else a name in the library.
func findGrammar(ctx context.Context, arg string, library core.Resolver) (core.Resource, error) {
	if grammar, ok := core.Standard(arg); ok {
		return grammar, nil
	}
	info, err := os.Stat(arg)
	switch {
	case err == nil && !info.IsDir():
		return core.File(arg)
	case libraryName.MatchString(arg) && library != nil:
		return core.Files{Next: library}.Resolve(ctx, core.Reference{Source: arg}) // through Files, which keeps it from reading files
	case err == nil:
		err = fmt.Errorf("%s is a folder, not a grammar", arg)
	case !errors.Is(err, fs.ErrNotExist):
	case libraryName.MatchString(arg):
		err = fmt.Errorf("there is no file %s; for a grammar in a library, add --db FILE or --server URL", arg)
	case strings.HasPrefix(arg, "std/") && filepath.Ext(arg) == "":
		err = fmt.Errorf("there is no standard grammar %s; there are %s", arg, strings.Join(core.Standards(), ", "))
	default:
		err = fmt.Errorf("there is no grammar file %s", arg)
	}
	return core.Resource{}, err
}

// grammarFlags add the flags that override a grammar's directives.
type grammarFlags struct {
	Root      string      `group:"Grammar" placeholder:"NAME" help:"Start from this non-terminal, in place of @root."`
	Mode      string      `group:"Grammar" placeholder:"MODE" enum:",full,search" default:"" help:"full or search, in place of @mode."`
	Tokenizer string      `group:"Grammar" placeholder:"NAME" help:"space, naive, aggressive, nlp, combined, japanese, code or characters, in place of @tokenizer."`
	Locale    string      `group:"Grammar" placeholder:"TAG" help:"How numbers and dates read, such as en-GB or de, in place of @locale."`
	Input     string      `group:"Grammar" placeholder:"KIND" enum:",text,html" default:"" help:"text or html, in place of @input. With neither, only an HTML file is read as a page."`
	Source    sourceFlags `embed:""`
}

func (f grammarFlags) open(ctx context.Context, arg string) (core.Resource, core.Options, func(), error) {
	grammar, opts, closeLibrary, err := f.Source.open(ctx, arg)
	return grammar, f.options(opts.Resolver), closeLibrary, err
}

func (f grammarFlags) options(resolver core.Resolver) core.Options {
	opts := f.Source.options(resolver)
	opts.Root, opts.Mode, opts.Tokenizer, opts.Locale, opts.Input = f.Root, f.Mode, f.Tokenizer, f.Locale, f.Input
	return opts
}

func (f grammarFlags) compile(ctx context.Context, arg string) (*core.Grammar, error) {
	grammar, opts, closeLibrary, err := f.open(ctx, arg)
	if err != nil {
		return nil, err
	}
	defer closeLibrary()
	return core.Compile(ctx, grammar, opts)
}

// parseFlags say how each text is parsed.
type parseFlags struct {
	Now     nowFlag       `group:"Parsing" placeholder:"TIME" help:"When the texts were written, for dates such as yesterday: 2026-03-04T09:00, a day alone, or today."`
	Overlap string        `group:"Parsing" placeholder:"HOW" enum:"longest,all" default:"longest" help:"In search mode, report the longest matches that do not overlap (longest), or every span (all)."`
	Engine  string        `group:"Parsing" placeholder:"NAME" enum:"auto,dfa,earley,chart,cky" default:"auto" help:"auto, dfa, earley, chart or cky. All give the same results."`
	Leo     string        `group:"Parsing" placeholder:"WHEN" enum:"auto,on,off" default:"auto" help:"Leo's shortcut for right recursion: auto, on or off."`
	Filter  string        `group:"Parsing" placeholder:"NAME" enum:"auto,none,basic,tree" default:"auto" help:"Drop the rules that a text cannot use: auto, none, basic or tree."`
	Limits  rowLimitFlags `embed:""`
}

// nowFlag is a reference time. Its value today is the only thing that makes a result depend on the clock.
type nowFlag struct{ core.Now }

func (f *nowFlag) UnmarshalText(text []byte) error {
	if string(text) == "today" {
		f.Now = core.NowAt(time.Now())
		return nil
	}
	return f.Now.UnmarshalText(text)
}

// rowLimitFlags bound what one text may cost.
type rowLimitFlags struct {
	MaxRowBytes byteSize `group:"Limits" placeholder:"SIZE" default:"${max_row_bytes}" help:"Longest row (${default})."`
	MaxSteps    count    `group:"Limits" placeholder:"N" default:"${max_steps}" help:"Most steps of work on one row (${default})."`
	MaxMemory   byteSize `group:"Limits" placeholder:"SIZE" default:"${max_memory}" help:"Most memory for parsing one row (${default})."`
}

func (f rowLimitFlags) limits() core.Limits {
	return core.Limits{MaxRowBytes: int(f.MaxRowBytes), MaxSteps: int64(f.MaxSteps), MaxMemory: int64(f.MaxMemory)}
}

func (f parseFlags) options() core.ParseOptions {
	return core.ParseOptions{Now: f.Now.Now, OverlapAll: f.Overlap == "all", Engine: f.Engine, Leo: f.Leo, Filter: f.Filter, Limits: f.Limits.limits()}
}

// pipedGrammar reads a grammar from standard input, and stops one byte past the limit.
func pipedGrammar(con *console, limit byteSize) core.Resource {
	read := func() ([]byte, error) { return io.ReadAll(io.LimitReader(con.in, int64(limit)+1)) }
	return core.Resource{Name: "standard input", Read: read}
}
