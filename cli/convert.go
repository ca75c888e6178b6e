package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type convertCommand struct {
	Source   string      `arg:"" name:"grammar" help:"A grammar file (.esp, .xml, .cfg, .pcfg), or the name of a standard or library grammar."`
	To       string      `placeholder:"NOTATION" enum:",esp,xml,nltk" default:"" help:"esp, xml or nltk."`
	Bundle   bool        `help:"Pack imports and lists into the XML too, so that it runs anywhere."`
	Folder   string      `placeholder:"DIR" help:"Unpack a bundle into this folder, as .esp files and lists."`
	Encoding string      `placeholder:"NAME" help:"The grammar file's encoding, such as windows-1250, if it is not UTF-8."`
	Grammar  sourceFlags `embed:""`
}

func (*convertCommand) Help() string {
	return `Writes to standard output. A grammar goes to XML and back without losing a byte. What NLTK's notation cannot hold is named on standard error.

Examples:

	espalier convert weights.esp --to xml > weights.xml
	espalier convert weights.esp --to xml --bundle > packed.xml
	espalier convert packed.xml --folder weights/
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
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, c.Source)
	if err != nil {
		return err
	}
	defer closeLibrary()
	if c.Encoding != "" {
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
	switch {
	case err != nil:
		return err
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
