package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

type pushCommand struct {
	Files    []string     `arg:"" name:"file" help:"Grammars (${grammar_files}) and lists (.txt, .csv, .tsv)."`
	Name     string       `placeholder:"NAME" help:"The name in the library, in place of the file's own."`
	Publish  bool         `help:"Also publish a version, unless nothing has changed."`
	Message  string       `short:"m" placeholder:"TEXT" help:"The version's message. It implies --publish."`
	Override bool         `help:"Publish although examples fail, here or in grammars that use this one."`
	Force    bool         `help:"Replace what the library holds, although it has changes that the file lacks."`
	Encoding string       `placeholder:"NAME" help:"The encoding of the files that are not UTF-8, such as windows-1250."`
	Rows     corpusFlags  `embed:""`
	Library  libraryFlags `embed:""`
}

func (*pushCommand) Help() string {
	return `Each file becomes the draft of the grammar of its name; what the draft held stays in its history. Files that it names, such as ./units.esp, are pushed too, and in the library it refers to them by name.

Nothing is pushed if the library has changes that a file lacks, or if a file would replace another grammar's file of the same name.

Without --db or --server, the library is the one that "espalier" serves.

Examples:

  espalier push weights.esp
  espalier push weights.esp --corpus items.csv --column title --expect grams=net
  espalier push grammars/*.esp --server https://grammars.example.com -m "$(git log -1 --format=%s)"`
}

func (c *pushCommand) Run(ctx context.Context, con *console) error {
	if c.Name != "" && len(c.Files) > 1 {
		return errors.New("--name suits one file only")
	}
	if _, err := core.DecodeText(nil, c.Encoding); err != nil {
		return err
	}
	p := &pusher{pushCommand: c, con: con, planned: map[libraryItem]*pushed{}}
	for _, file := range c.Files {
		isList := slices.Contains([]string{".txt", ".csv", ".tsv"}, strings.ToLower(filepath.Ext(file)))
		if _, err := p.plan(file, c.Name, isList); err != nil {
			return err
		}
	}
	if c.Rows.Corpus != "" && (len(c.Files) > 1 || p.named().list) {
		return errors.New("--corpus suits one grammar only")
	}
	var err error
	if p.corpus, err = c.Rows.read(c.Encoding); err != nil {
		return err
	}
	client, closeLibrary, err := c.Library.client(ctx, true)
	if err != nil {
		return err
	}
	defer closeLibrary()
	p.client = client
	return p.push(ctx)
}

// pusher reads and checks all files before it sends any, so that a refusal changes nothing.
type pusher struct {
	*pushCommand
	con     *console
	client  *apiClient
	planned map[libraryItem]*pushed
	order   []*pushed    // what is imported before what imports it
	corpus  *movedCorpus // nil unless one is pushed
}

// named returns the last file that the command names.
func (p *pusher) named() *pushed { return p.order[len(p.order)-1] }

// pushed is one file on its way to the library.
type pushed struct {
	libraryItem
	path, place string
	onDisk      string    // the digest of its bytes
	text        string    // as the library will hold it
	body        []byte    // what is sent: the text, or XML as it is
	users       []*pushed // the grammars that name it by its path

	state    *checkoutState // nil if the library has no such item
	clash    string         // where the item came from, if not from this file
	revision int64          // of the draft, once it is saved
	settled  bool           // it is published, or needs no new version
}

func (f *pushed) userNames() (names []string) {
	for _, user := range f.users {
		names = append(names, user.name)
	}
	return names
}

// plan reads a file, and those that it names.
func (p *pusher) plan(path, name string, list bool) (*pushed, error) {
	item := libraryItem{cmp.Or(name, nameInLibrary(path)), list}
	place := placeOf(path)
	if same := p.planned[item]; same != nil {
		if same.place != place {
			return nil, fmt.Errorf("%s and %s would both be called %s in the library; rename one", same.path, path, item.name)
		}
		return same, nil
	}
	file := &pushed{libraryItem: item, path: path, place: place}
	p.planned[item] = file
	named, err := p.read(file)
	if err != nil {
		return nil, err
	}
	for _, ref := range named {
		used, err := p.plan(filepath.Join(filepath.Dir(path), ref.Source), "", ref.List)
		if err != nil {
			return nil, fmt.Errorf("%s names %s: %w", path, ref.Source, err)
		}
		used.users = append(used.users, file)
	}
	p.order = append(p.order, file)
	return file, nil
}

func (p *pusher) read(file *pushed) (named []convert.Reference, err error) {
	content, err := os.ReadFile(file.path)
	if err != nil {
		return nil, err
	}
	file.onDisk = digestOf(content)
	if p.Encoding != "" && !isEvidentlyUTF8(content) {
		text, err := core.DecodeText(content, p.Encoding)
		if err != nil {
			return nil, fmt.Errorf("%s: %w (see --encoding)", file.path, err)
		}
		content = []byte(text)
	}
	file.text, named, err = libraryText(file.path, content, file.list)
	if err != nil && file.list {
		err = fmt.Errorf("%w; name its encoding with --encoding", err)
	}
	file.body = []byte(file.text)
	if isXML(file.path) {
		file.body = content
	}
	return named, err
}

// isEvidentlyUTF8 lets a grammar in UTF-8 name a list that is not. ASCII tells
// nothing, since UTF-16 and ISO-2022 can look like it.
func isEvidentlyUTF8(content []byte) bool {
	return utf8.Valid(content) && utf8.RuneCount(content) < len(content)
}

func (p *pusher) publishes() bool { return p.Publish || p.Message != "" }

// push saves the drafts, then the lists, whose roles follow a grammar, and then publishes.
func (p *pusher) push(ctx context.Context) error {
	if err := p.check(ctx); err != nil {
		return err
	}
	if err := p.checkCorpus(ctx, p.named().libraryItem); err != nil {
		return err
	}
	steps := []struct {
		lists bool
		do    func(context.Context, *pushed) error
	}{{false, p.saveDraft}, {false, p.record}, {true, p.saveList}, {true, p.record}}
	for _, step := range steps {
		for _, file := range p.order {
			if step.lists == file.list {
				if err := step.do(ctx, file); err != nil {
					return fmt.Errorf("%s: %w", file.path, err)
				}
			}
		}
	}
	if err := p.saveCorpus(ctx, p.named()); err != nil || !p.publishes() {
		return err
	}
	return p.publishAll(ctx)
}

// asChecked makes a save fail if the item has changed since it was checked.
func (f *pushed) asChecked() http.Header {
	if f.state == nil {
		return http.Header{"If-None-Match": {"*"}}
	}
	return ifMatch(f.state.Revision)
}

func (p *pusher) saveDraft(ctx context.Context, file *pushed) error {
	filename := filepath.Base(file.path)
	if !isXML(filename) {
		filename = strings.TrimSuffix(filename, filepath.Ext(filename)) + ".esp" // as it is by now
	}
	var saved struct{ Revision int64 }
	if err := p.client.call(ctx, "POST "+file.route()+"/import?filename="+url.QueryEscape(filename), file.asChecked(), file.body, &saved); err != nil {
		return err
	}
	file.revision = saved.Revision
	fmt.Fprintf(p.con.out, "%s: saved the draft from %s\n", file.name, file.path)
	if len(file.users) > 0 && !p.publishes() {
		p.con.note(fmt.Sprintf("%s imports the latest published version of %s, not this draft; add --publish", file.users[0].name, file.name))
	}
	return nil
}

func (p *pusher) saveList(ctx context.Context, file *pushed) error {
	query := url.Values{"filename": {filepath.Base(file.path)}}
	if len(file.users) > 0 {
		query.Set("grammar", file.users[0].name)
	}
	var saved struct{ Version int }
	if err := p.client.call(ctx, "PUT "+file.route()+"?"+query.Encode(), file.asChecked(), file.body, &saved); err != nil {
		return err
	}
	fmt.Fprintf(p.con.out, "%s: the list is at version %d\n", file.name, saved.Version)
	return nil
}

// record tells the library what the file held, for the next push or pull.
func (p *pusher) record(ctx context.Context, file *pushed) error {
	checkout := store.Checkout{Place: file.place, Base: digestOf(file.text), File: file.onDisk, Pushed: true, Forced: p.Force}
	if isXML(file.path) && !file.list { // the library has renamed a bundle's parts
		now, err := p.client.checkoutState(ctx, file.libraryItem, file.place, "")
		if err != nil {
			return err
		}
		if now.Revision == file.revision {
			checkout.Base = now.Digest
		}
	}
	return p.client.saveCheckout(ctx, file.libraryItem, checkout, file.userNames())
}
