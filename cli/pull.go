package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

type pullCommand struct {
	Names   []string     `arg:"" optional:"" name:"name" help:"weights for the draft, weights@3 for a version."`
	All     bool         `help:"Pull the draft of every grammar that you can see and that is not archived."`
	List    bool         `help:"The names are those of lists. With --all, pull the lists."`
	Output  string       `short:"o" placeholder:"PATH" help:"The file to write, or the folder for several."`
	Format  string       `enum:",esp,xml,cfg,bundle" default:"" placeholder:"FORMAT" help:"esp, xml, cfg, or bundle for XML with the imports and lists inside. Without it, the name after -o tells."`
	Library libraryFlags `embed:""`
}

func (*pullCommand) Help() string {
	return `One grammar goes to standard output, unless -o names a file or a folder.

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
	for _, name := range c.Names {
		if err := c.pull(ctx, con, client, name, intoFolder); err != nil {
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

func (c *pullCommand) pull(ctx context.Context, con *console, client *apiClient, source string, intoFolder bool) error {
	name, version, _ := strings.Cut(source, "@")
	route := "/grammars/" + url.PathEscape(name) + "/export"
	if c.List {
		route = "/lists/" + url.PathEscape(name)
	}
	format := cmp.Or(c.Format, map[string]string{".xml": "xml", ".cfg": "cfg", ".pcfg": "cfg"}[strings.ToLower(filepath.Ext(c.Output))])
	filename, content, _, err := client.download(ctx, route, url.Values{"version": {version}, "format": {format}})
	if err != nil {
		return err
	}
	path := c.Output
	switch {
	case path == "":
		_, err := con.out.Write(content)
		return err
	case intoFolder:
		if err := os.MkdirAll(path, 0o777); err != nil {
			return err
		}
		path = filepath.Join(path, filepath.Base(name+filepath.Ext(filename)))
	}
	file, err := createOutput(path, nil)
	if err != nil {
		return err
	}
	defer file.discard()
	if _, err := file.Write(content); err != nil {
		return err
	}
	if err := commitAll(file); err != nil {
		return err
	}
	_, err = fmt.Fprintf(con.out, "%s: wrote %s\n", source, path)
	return err
}
