package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

type pullCommand struct {
	Names   []string     `arg:"" optional:"" name:"name" help:"weights for the draft, weights@3 for a version."`
	All     bool         `help:"Pull the draft of every grammar that you can see and that is not archived."`
	List    bool         `help:"The names are those of lists. With --all, pull the lists."`
	Output  string       `short:"o" placeholder:"PATH" help:"The file to write, or the folder for several."`
	Format  string       `enum:",esp,xml,cfg,bundle" default:"" placeholder:"FORMAT" help:"esp, xml, cfg, or bundle for XML with the imports and lists inside. Without it, the name after -o tells."`
	Force   bool         `help:"Write over a file that has edits which were not pushed."`
	Corpus  string       `placeholder:"DIR" help:"Also write the grammar's corpus and labels into this folder."`
	Library libraryFlags `embed:""`
}

func (*pullCommand) Help() string {
	return `One grammar goes to standard output, unless -o names a file or a folder. Nothing is written if one of the files has edits that were not pushed.

Without --db or --server, the library is the one that "espalier" serves.

Examples:

  espalier pull weights > weights.esp
  espalier pull weights@3 --format bundle -o weights.xml --server https://grammars.example.com
  espalier pull --all -o grammars/`
}

func (c *pullCommand) Run(ctx context.Context, con *console) error {
	several := c.All || len(c.Names) > 1
	switch {
	case c.All == (len(c.Names) > 0):
		return errors.New("name the grammars to pull, or pass --all")
	case several && c.Output == "":
		return errors.New("name a folder for them with -o")
	case c.Corpus != "" && (several || c.List):
		return errors.New("--corpus suits one grammar only")
	}
	client, closeLibrary, err := c.Library.client(ctx, false)
	if err != nil {
		return err
	}
	defer closeLibrary()
	if c.All {
		if c.Names, err = c.allNames(ctx, client); err != nil {
			return err
		}
	}
	info, err := os.Stat(c.Output)
	intoFolder := several || strings.HasSuffix(c.Output, "/") || err == nil && info.IsDir()
	var files []*pulled
	for _, source := range c.Names {
		file, err := c.fetch(ctx, client, source, intoFolder)
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(files, func(other *pulled) bool { return other.path == file.path }); i >= 0 {
			return fmt.Errorf("%s and %s would both be written to %s; pull them one at a time", files[i].source, source, file.path)
		}
		files = append(files, file)
	}
	if c.Output != "" {
		if err := c.check(ctx, client, files); err != nil {
			return err
		}
	}
	if c.Corpus != "" {
		if err := c.pullCorpus(ctx, client, files[0].libraryItem); err != nil {
			return err
		}
	}
	if c.Output == "" {
		return files[0].print(ctx, con, client)
	}
	if intoFolder {
		if err := os.MkdirAll(c.Output, 0o777); err != nil {
			return err
		}
	}
	for _, file := range files {
		if err := file.write(ctx, con, client); err != nil {
			return err
		}
	}
	return nil
}

func (c *pullCommand) allNames(ctx context.Context, client *apiClient) (names []string, err error) {
	route := "GET /grammars"
	if c.List {
		route = "GET /lists"
	}
	var all struct{ Grammars, Lists []struct{ Name string } }
	err = client.call(ctx, route, nil, nil, &all)
	for _, item := range append(all.Grammars, all.Lists...) {
		names = append(names, item.Name)
	}
	return names, err
}

// pulled is one file on its way from the library.
type pulled struct {
	libraryItem        // by its present name
	source      string // as it was asked for
	filename    string // that the library gives it, whose extension tells the notation
	path        string // "" for standard output
	content     []byte
	base        string // the digest of its text in the library
}

func (c *pullCommand) fetch(ctx context.Context, client *apiClient, source string, intoFolder bool) (_ *pulled, err error) {
	name, version, _ := strings.Cut(source, "@")
	file := &pulled{libraryItem: libraryItem{name, c.List}, source: source, path: c.Output}
	format := c.Format
	switch n := convert.NotationOf(c.Output); {
	case n.Translated() && !c.List && !intoFolder:
		return nil, fmt.Errorf("%s would be read as %s, and no grammar can be written so; end its name in .esp", c.Output, n.Title)
	case n.Name != convert.ESP && !n.Translated():
		format = cmp.Or(format, n.Extensions[0][1:])
	}
	if file.filename, file.content, err = client.fetch(ctx, file.libraryItem, version, format); err != nil {
		return nil, err
	}
	extension := filepath.Ext(file.filename)
	file.name = strings.TrimSuffix(file.filename, extension)
	if number, err := strconv.Atoi(version); err == nil && !c.List {
		file.name = strings.TrimSuffix(file.name, fmt.Sprint("-v", number))
	}
	text := string(file.content)
	if !c.List && extension != ".esp" {
		text, _, _ = libraryText(file.filename, file.content, false) // the library has just written it
	}
	file.base = digestOf(text)
	if intoFolder {
		file.path = filepath.Join(c.Output, filepath.Base(name+extension))
	}
	return file, nil
}

// check refuses to write over anything that the library could not give back.
func (c *pullCommand) check(ctx context.Context, client *apiClient, files []*pulled) error {
	var edited []string
	for _, file := range files {
		if err := checkNotADatabase(file.path); err != nil {
			return err
		}
		if info, err := os.Stat(file.path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			continue // nothing can be lost, and write reports a bad path
		}
		old, err := os.ReadFile(file.path)
		if err != nil {
			return err
		}
		text, named, _ := libraryText(file.path, old, file.list) // what cannot be read is in no history
		file.keepPaths(named)
		if c.Force || bytes.Equal(old, file.content) {
			continue
		}
		state, err := client.checkoutState(ctx, file.libraryItem, placeOf(file.path), digestOf(text))
		if err != nil {
			return err
		}
		isWhole := text != "" && !isXML(file.path) // XML may bundle more than its text
		isInLibrary := isWhole && (state.Kept || state.Digest == digestOf(text))
		if state.File != digestOf(old) && !isInLibrary {
			edited = append(edited, file.path)
		}
	}
	if len(edited) > 0 {
		return fmt.Errorf("nothing was written, because edits that were not pushed would be lost in %s; push them, or write over them with --force", strings.Join(edited, ", "))
	}
	return nil
}

// keepPaths undoes what push does, so that a file goes on naming the files beside it.
func (f *pulled) keepPaths(named []convert.Reference) {
	if len(named) == 0 || filepath.Ext(f.filename) != ".esp" {
		return
	}
	text, _ := convert.Relink(string(f.content), func(ref convert.Reference) (string, error) { // which never fails
		for _, old := range named {
			if old.List == ref.List && nameInLibrary(old.Source) == ref.Source {
				return old.Source, nil
			}
		}
		return ref.Source, nil
	})
	f.content = []byte(text)
}

func (f *pulled) write(ctx context.Context, con *console, client *apiClient) error {
	file, err := createOutput(f.path, nil)
	if err != nil {
		return err
	}
	defer file.discard()
	if _, err := file.Write(f.content); err != nil {
		return err
	}
	if err := commitAll(file); err != nil {
		return err
	}
	written := f.content
	if file.packer != nil && !file.direct {
		if written, err = os.ReadFile(f.path); err != nil {
			return err
		}
	}
	f.record(ctx, con, client, f.path, written)
	_, err = fmt.Fprintf(con.out, "%s: wrote %s\n", f.source, f.path)
	return err
}

// print writes to standard output, which may well be a file that will be pushed.
func (f *pulled) print(ctx context.Context, con *console, client *apiClient) error {
	if _, err := con.out.Write(f.content); err != nil || isTerminal(con.out) {
		return err
	}
	f.record(ctx, con, client, "/dev/stdout", f.content) // on Linux, a link to that file
	return nil
}

// record tells the library what the file holds. A library that cannot be written to can still be pulled from.
func (f *pulled) record(ctx context.Context, con *console, client *apiClient, path string, written []byte) {
	checkout := store.Checkout{Place: placeOf(path), Base: f.base, File: digestOf(written)}
	if err := client.saveCheckout(ctx, f.libraryItem, checkout, nil); err != nil {
		con.note(fmt.Sprintf("the library has not recorded this pull, so the next push may ask for --force: %v", err))
	}
}
