package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type convertCommand struct {
	Source  string      `arg:"" name:"grammar" help:"A grammar file (.esp, .xml, .cfg, .pcfg), or the name of a standard or library grammar."`
	To      string      `placeholder:"NOTATION" enum:",esp,xml,nltk" default:"" help:"esp, xml or nltk."`
	Bundle  bool        `help:"Pack imports and lists into the XML too, so that it runs anywhere."`
	Grammar sourceFlags `embed:""`
}

func (*convertCommand) Help() string {
	return `Writes to standard output. A grammar goes to XML and back without losing a byte. What NLTK's notation cannot hold is named on standard error.

Examples:

	espalier convert weights.esp --to xml > weights.xml
	espalier convert weights.esp --to xml --bundle > packed.xml
	espalier convert toy.cfg --to esp
	espalier convert std/weight --to esp`
}

func (c *convertCommand) Run(ctx context.Context, con *console) error {
	switch {
	case c.Bundle && c.To != "" && c.To != "xml":
		return errors.New("a bundle is XML; write --to xml, or leave out --bundle")
	case !c.Bundle && c.To == "":
		return errors.New("name the notation to write: --to esp, --to xml or --to nltk")
	}
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, c.Source)
	if err != nil {
		return err
	}
	defer closeLibrary()
	var text []byte
	var lost []core.Diagnostic
	switch {
	case c.Bundle:
		text, err = convert.Bundle(ctx, grammar, opts)
	case c.To == "xml":
		text, err = convert.ToXML(grammar, opts)
	case c.To == "esp":
		text, err = convert.ToESP(grammar, opts)
	default:
		text, lost, err = convert.ToNLTK(grammar, opts)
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
