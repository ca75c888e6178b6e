package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type convertCommand struct {
	Source   string      `arg:"" name:"grammar" help:"A grammar file (${grammar_files}), - for standard input, or the name of a standard or library grammar."`
	From     string      `placeholder:"NOTATION" enum:",${notations}" default:"" help:"The grammar's notation, if its extension does not tell: ${notations}."`
	To       string      `placeholder:"NOTATION" enum:",${written_notations}" default:"" help:"The notation to write: ${written_notations}."`
	Root     string      `placeholder:"NAME" help:"Of ABNF, the rule to start from. Of a regular expression, the name for the whole."`
	Mode     string      `placeholder:"MODE" enum:",full,search" default:"" help:"Of a regular expression: full to match whole texts, as if it were anchored, or search."`
	Bundle   bool        `help:"Pack imports and lists into the XML too, so that it runs anywhere."`
	Folder   string      `placeholder:"DIR" help:"Unpack a bundle into this folder, as .esp files and lists."`
	Encoding string      `placeholder:"NAME" help:"The grammar file's encoding, such as windows-1250, if it is not UTF-8."`
	Grammar  sourceFlags `embed:""`
}

func (*convertCommand) Help() string {
	return `Writes to standard output. A grammar goes to XML and back without losing a byte. What NLTK's notation cannot hold is named on standard error. What ABNF or a regular expression says and .esp cannot is an error.

Examples:

	espalier convert weights.esp --to xml > weights.xml
	espalier convert weights.esp --to xml --bundle > packed.xml
	espalier convert packed.xml --folder weights/
	espalier convert uri.abnf --root URI-reference --to esp > uri.esp
	echo '(?P<year>\d{4})-(?P<month>\d\d)' | espalier convert - --from regex --to esp
	espalier convert toy.cfg --to esp
	espalier convert std/weight --to esp`
}

func (c *convertCommand) Run(ctx context.Context, con *console) error {
	switch {
	case c.Bundle && c.To != "" && c.To != "xml":
		return errors.New("a bundle is XML; write --to xml, or leave out --bundle")
	case c.Folder != "" && (c.Bundle || c.To != "" && c.To != "esp"):
		return errors.New("--folder writes .esp files; write --to esp, or leave out --folder")
	case !c.Bundle && c.Folder == "" && c.To == "":
		return errors.New("name the notation to write: --to esp, --to xml or --to nltk")
	}
	grammar, opts, closeLibrary, err := c.open(ctx, con)
	if err != nil {
		return err
	}
	defer closeLibrary()
	grammar.Notation, opts.Root, opts.Mode = c.From, c.Root, c.Mode
	switch from := cmp.Or(c.From, convert.NotationOf(grammar.Name).Name); {
	case c.Mode != "" && from != convert.Regex:
		return errors.New("--mode is for a regular expression; in a grammar, write @mode")
	case c.Root != "" && from != convert.Regex && from != convert.ABNF:
		return errors.New("--root is for ABNF or a regular expression; in a grammar, write @root")
	case c.Encoding != "":
		grammar = inEncoding(grammar, c.Encoding)
	}
	var text []byte
	var lost []core.Diagnostic
	switch {
	case c.Bundle:
		text, err = convert.Bundle(ctx, grammar, opts)
	case c.To == "xml":
		text, err = convert.ToXML(grammar, opts)
	case c.To == "nltk":
		text, lost, err = convert.ToNLTK(grammar, opts)
	default:
		return c.writeESP(con, grammar, opts)
	}
	if err != nil {
		return err
	}
	for _, d := range lost {
		fmt.Fprintln(con.err, d)
	}
	_, err = con.out.Write(text)
	return err
}

func (c *convertCommand) open(ctx context.Context, con *console) (core.Resource, core.Options, func(), error) {
	if c.Source != "-" {
		return c.Grammar.open(ctx, c.Source)
	}
	if c.From == "" {
		return core.Resource{}, core.Options{}, nil, errors.New("name the notation of standard input with --from")
	}
	library, closeLibrary, err := c.Grammar.Library.resolver(ctx)
	return pipedGrammar(con, c.Grammar.MaxGrammarBytes), c.Grammar.options(core.Files{Next: library}), closeLibrary, err
}

// notationNames lists the notations that pass a test, as a flag's choices.
func notationNames(test func(convert.Notation) bool) string {
	var names []string
	for _, n := range convert.Notations() {
		if test(n) {
			names = append(names, n.Name)
		}
	}
	return strings.Join(names, ", ")
}

func inEncoding(grammar core.Resource, encoding string) core.Resource {
	read := grammar.Read
	grammar.Read = func() ([]byte, error) {
		data, err := read()
		if err != nil {
			return nil, err
		}
		text, err := core.DecodeText(data, encoding)
		if err != nil {
			return nil, fmt.Errorf("%s: %w (see --encoding)", grammar.Name, err)
		}
		return []byte(text), nil
	}
	return grammar
}

func (c *convertCommand) writeESP(con *console, grammar core.Resource, opts core.Options) error {
	files, err := convert.Unpack(grammar, opts)
	if err != nil {
		return err
	}
	for _, d := range files[0].Notes {
		fmt.Fprintln(con.err, d)
	}
	switch {
	case c.Folder == "" && len(files) > 1:
		return fmt.Errorf("%s is a bundle of %d files, which one .esp text cannot hold; unpack it with --folder DIR", grammar.Name, len(files))
	case c.Folder == "":
		_, err = con.out.Write(files[0].Data)
		return err
	}
	for _, file := range files {
		if _, err := os.Lstat(filepath.Join(c.Folder, file.Name)); err == nil {
			return fmt.Errorf("%s exists already, and is not written over; name another --folder", filepath.Join(c.Folder, file.Name))
		}
	}
	if err := os.MkdirAll(c.Folder, 0o777); err != nil {
		return err
	}
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(c.Folder, file.Name), file.Data, 0o666); err != nil {
			return err
		}
		fmt.Fprintln(con.out, filepath.Join(c.Folder, file.Name))
	}
	return nil
}
