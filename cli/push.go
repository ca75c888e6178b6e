package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type pushCommand struct {
	Files    []string     `arg:"" name:"file" help:"Grammars (.esp, .xml, .cfg, .pcfg) and lists (.txt, .csv, .tsv)."`
	Name     string       `placeholder:"NAME" help:"The name in the library, in place of the file's own."`
	Publish  bool         `help:"Also publish a version, unless nothing has changed."`
	Message  string       `short:"m" placeholder:"TEXT" help:"The version's message. It implies --publish."`
	Override bool         `help:"Publish although examples fail, here or in grammars that use this one."`
	Library  libraryFlags `embed:""`
}

func (*pushCommand) Help() string {
	return `Each file becomes the draft of the grammar of its name; what the draft held stays in its history. Files that it names, such as ./units.esp, are pushed too, and in the library it refers to them by name.

Without --db or --server, the library is the one that "espalier" serves.

Examples:

  espalier push weights.esp
  espalier push grammars/*.esp --server https://grammars.example.com -m "$(git log -1 --format=%s)"`
}

func (c *pushCommand) Run(ctx context.Context, con *console) error {
	if c.Name != "" && len(c.Files) > 1 {
		return errors.New("--name suits one file only")
	}
	p := &pusher{pushCommand: c, con: con, planned: map[string]*pushed{}}
	for _, file := range c.Files {
		isList := slices.Contains([]string{".txt", ".csv", ".tsv"}, strings.ToLower(filepath.Ext(file)))
		if _, err := p.plan(file, c.Name, isList); err != nil {
			return err
		}
	}
	client, closeLibrary, err := c.Library.client(ctx, true)
	if err != nil {
		return err
	}
	defer closeLibrary()
	p.client = client
	return p.push(ctx)
}

// pusher reads all files before it sends any, so that a missing one changes nothing.
type pusher struct {
	*pushCommand
	con     *console
	client  *apiClient
	planned map[string]*pushed // by absolute path
	order   []*pushed          // what is imported before what imports it
}

// pushed is one file on its way to the library.
type pushed struct {
	path, name string
	list       bool
	content    []byte
	user       string // the grammar that names this list
	revision   int64  // of the draft, once it is saved
}

func (p *pusher) plan(path, name string, list bool) (*pushed, error) {
	abs, err := filepath.Abs(path)
	if err != nil || p.planned[abs] != nil {
		return p.planned[abs], err
	}
	file := &pushed{path: path, name: cmp.Or(name, nameInLibrary(path)), list: list}
	for _, other := range p.planned {
		if other.name == file.name && other.list == list {
			return nil, fmt.Errorf("%s and %s would both be called %s in the library; rename one", other.path, path, file.name)
		}
	}
	p.planned[abs] = file
	if file.content, err = os.ReadFile(path); err != nil {
		return nil, err
	}
	if !list {
		err = p.planImports(file)
	}
	p.order = append(p.order, file)
	return file, err
}

func nameInLibrary(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return strings.NewReplacer(" ", "-", ".", "-").Replace(strings.ToLower(base))
}

// planImports plans the files that a grammar names, and has it use their names
// instead. An XML file goes as it is, since it may bundle them.
func (p *pusher) planImports(file *pushed) error {
	if strings.EqualFold(filepath.Ext(file.path), ".xml") {
		return nil
	}
	source, err := convert.ToESP(core.Text(file.path, string(file.content)), core.Options{})
	if err != nil {
		return err
	}
	relinked, err := convert.Relink(string(source), func(ref convert.Reference) (string, error) {
		if !strings.HasPrefix(ref.Source, "./") && !strings.HasPrefix(ref.Source, "../") {
			return ref.Source, nil
		}
		used, err := p.plan(filepath.Join(filepath.Dir(file.path), ref.Source), "", ref.List)
		if err != nil {
			return "", fmt.Errorf("%s names %s: %w", file.path, ref.Source, err)
		}
		used.user = cmp.Or(used.user, file.name)
		return used.name, nil
	})
	file.content = []byte(relinked)
	return err
}

// push saves the drafts, then the lists, whose roles follow a grammar, and then publishes.
func (p *pusher) push(ctx context.Context) error {
	steps := []struct {
		lists, wanted bool
		do            func(context.Context, *pushed) error
	}{{false, true, p.saveDraft}, {true, true, p.saveList}, {false, p.Publish || p.Message != "", p.publish}}
	for _, step := range steps {
		for _, file := range p.order {
			if step.wanted && step.lists == file.list {
				if err := step.do(ctx, file); err != nil {
					return fmt.Errorf("%s: %w", file.path, err)
				}
			}
		}
	}
	return nil
}

func (p *pusher) saveDraft(ctx context.Context, file *pushed) error {
	filename := filepath.Base(file.path)
	if extension := filepath.Ext(filename); !strings.EqualFold(extension, ".xml") {
		filename = strings.TrimSuffix(filename, extension) + ".esp" // as it is by now
	}
	var saved struct{ Revision int64 }
	route := "POST /grammars/" + url.PathEscape(file.name) + "/import?filename=" + url.QueryEscape(filename)
	if err := p.client.call(ctx, route, nil, file.content, &saved); err != nil {
		return err
	}
	file.revision = saved.Revision
	fmt.Fprintf(p.con.out, "%s: saved the draft from %s\n", file.name, file.path)
	if file.user != "" && !p.Publish && p.Message == "" {
		p.con.note(fmt.Sprintf("%s imports the latest published version of %s, not this draft; add --publish", file.user, file.name))
	}
	return nil
}

func (p *pusher) saveList(ctx context.Context, file *pushed) error {
	var saved struct{ Version int }
	query := url.Values{"filename": {filepath.Base(file.path)}, "grammar": {file.user}}
	if err := p.client.call(ctx, "PUT /lists/"+url.PathEscape(file.name)+"?"+query.Encode(), nil, file.content, &saved); err != nil {
		return err
	}
	fmt.Fprintf(p.con.out, "%s: the list is at version %d\n", file.name, saved.Version)
	return nil
}
