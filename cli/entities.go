package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/espalier-ide/espalier/cli/internal/entities"
)

type entitiesCommand struct {
	Files     []string `arg:"" optional:"" name:"file" help:"N-Triples, Turtle or a MediaWiki XML export, plain, .gz or .bz2; - or none reads standard input."`
	Output    string   `short:"o" placeholder:"FILE" help:"Write here, as CSV if the name ends in .csv (default: TSV on standard output)."`
	Type      []string `placeholder:"TYPE" help:"Keep only these types. In an export, any template of such a name counts as an infobox."`
	Language  string   `default:"en" help:"The language of the labels to take from triples."`
	Base      string   `placeholder:"URL" help:"What precedes a title in an address (default: what the files say)."`
	NoAliases bool     `help:"Leave out redirects and other names."`
}

func (entitiesCommand) Help() string {
	return `The table has a row for each name and type, and is what @entities reads. In
triples, rdf:type gives the types; in an export, the infobox templates do.
Redirects give aliases. Give all the files of one dump in one command.

Examples:

	espalier entities instance-types.ttl.bz2 labels.ttl.bz2 redirects.ttl.bz2 --type Album,Band -o music.tsv
	espalier entities export.xml -o pages.csv`
}

func (c *entitiesCommand) Run(ctx context.Context, con *console) error {
	if len(c.Files) == 0 {
		if isTerminal(con.in) {
			return errors.New(`name a file to read; see "espalier entities --help"`)
		}
		c.Files = []string{"-"}
	}
	output, err := c.create()
	if err != nil {
		return err
	}
	if output != nil {
		defer output.discard()
	}
	table := entities.NewTable(entities.Options{Language: c.Language, Base: c.Base, Types: c.Type, NoAliases: c.NoAliases})
	for _, name := range c.Files {
		if err := readEntityDump(ctx, con, table, name); err != nil {
			return err
		}
	}
	switch {
	case table.Len() > 0:
	case len(c.Type) > 0:
		return fmt.Errorf("no entity has the type %s; leave out --type to see which there are", strings.Join(c.Type, " or "))
	default:
		return errors.New("found no entity with a type; triples need rdf:type (DBpedia's instance-types file), and pages an infobox, or a template that --type names")
	}
	rows, err := c.write(con, output, table)
	if err == nil {
		fmt.Fprintf(con.err, "entities: %d, rows: %d\n", table.Len(), rows)
	}
	return err
}

// create finds a mistyped name before a long read, and starts the output file.
func (c *entitiesCommand) create() (*outputFile, error) {
	var inputs []os.FileInfo
	for _, name := range c.Files {
		if name != "-" {
			input, err := os.Stat(name)
			if err != nil {
				return nil, err
			}
			inputs = append(inputs, input)
		}
	}
	if c.Output == "" || c.Output == "-" {
		return nil, nil
	}
	return createOutput(c.Output, inputs)
}

func readEntityDump(ctx context.Context, con *console, table *entities.Table, name string) error {
	r := con.in
	if name == "-" {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		r = file
	}
	if err := table.Read(ctx, r); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (c *entitiesCommand) write(con *console, output *outputFile, table *entities.Table) (rows int, err error) {
	delimiter := '\t'
	if output == nil {
		return table.Write(con.out, delimiter)
	}
	if filepath.Ext(strings.TrimSuffix(strings.ToLower(c.Output), ".gz")) == ".csv" {
		delimiter = ','
	}
	if rows, err = table.Write(output, delimiter); err != nil {
		return 0, err
	}
	return rows, commitAll(output)
}
