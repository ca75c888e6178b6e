package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// importFile makes a file in any notation the draft of the route's grammar, which it creates if need be.
func (s *server) importFile(w http.ResponseWriter, r *http.Request) error {
	who, name := actor(r), chi.URLParam(r, "name")
	item, err := s.grammar(r, store.Editor)
	exists := err == nil
	if !exists && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	if !exists && r.Header.Get("If-Match") != "" {
		return refuse(http.StatusPreconditionFailed, "If-Match was sent, but %v", err)
	}
	if exists && r.Header.Get("If-None-Match") == "*" {
		return refuse(http.StatusPreconditionFailed, "the name %q is taken; choose another", name)
	}
	filename := path.Base(cmp.Or(r.URL.Query().Get("filename"), name+".esp"))
	limit, flag := s.config.MaxGrammarBytes, "--max-grammar-bytes"
	if isXML(filename) { // lists may be inside
		limit, flag = s.config.MaxUploadBytes, "--max-upload-bytes"
	}
	content, err := readBody(w, r, limit, flag)
	if err != nil {
		return err
	}
	if r.URL.Query().Get("encoding") != "" { // without one, each notation has its own rule
		if content, err = asUTF8(r, filename, content); err != nil {
			return err
		}
	}
	ctx, done := s.working(r)
	defer done()
	file := core.Text(filename, string(content))
	source, bundled, err := s.readGrammarFile(ctx, who, file)
	if err != nil {
		return err
	}
	if !exists {
		if item, err = s.createWithParts(ctx, who, store.NewGrammar{Name: name, Draft: store.Draft{Source: source}}, bundled); err != nil {
			return err
		}
		return writeSaved(w, http.StatusCreated, item, 1)
	}
	change := store.Replacement{Reason: "the file " + strings.ToValidUTF8(core.Shorten(file.Name, 100), "")}
	if change.Source, change.Parts, err = s.nameParts(ctx, who, item, source, bundled); err != nil {
		return err
	}
	return s.replaceDraft(w, r, item, change)
}

func isXML(filename string) bool { return convert.NotationOf(filename).Name == convert.XML }

// readGrammarFile returns a file as .esp, with the parts that it bundles.
func (s *server) readGrammarFile(ctx context.Context, who store.Actor, file core.Resource) (source string, bundled parts, err error) {
	file, end, err := s.scheduler.For(who).Admit(ctx, file)
	defer end()
	if err != nil {
		return "", parts{}, err
	}
	opts := core.Options{MaxGrammarBytes: int(max(s.config.MaxGrammarBytes, s.config.MaxUploadBytes)), MaxNesting: s.config.MaxNesting}
	text, err := convert.ToESP(file, opts)
	if err == nil {
		err = s.checkGrammarSize(string(text))
	} else if ctx.Err() == nil {
		err = refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	if err != nil || !isXML(file.Name) || len(convert.References(string(text))) == 0 {
		return string(text), parts{}, err
	}
	if files, err := convert.Unpack(file, opts); err == nil && len(files) == 1 {
		return string(text), parts{}, nil
	}
	g, err := core.Compile(ctx, file, opts) // with no resolver, all that it finds is in the file
	if broken, ok := errors.AsType[*core.CompileError](err); ok {
		return "", parts{}, refuse(http.StatusUnprocessableEntity,
			"a bundle with errors cannot be imported: %v; unpack it with espalier convert --folder, and push its files", firstError(broken))
	} else if err != nil {
		return "", parts{}, usersFault(ctx, err)
	}
	return string(text), parts{main: file.Name, uses: g.Dependencies()}, nil
}

// convertText answers with the body as .esp, and stores nothing.
func (s *server) convertText(w http.ResponseWriter, r *http.Request) error {
	content, err := readBody(w, r, s.config.MaxGrammarBytes, "--max-grammar-bytes")
	if err != nil {
		return err
	}
	query := r.URL.Query()
	if query.Get("from") == "" {
		return refuse(http.StatusBadRequest, `name the text's notation with "from"`)
	}
	ctx, done := s.working(r)
	defer done()
	text := core.Text("text", string(content))
	text.Notation = query.Get("from")
	text, end, err := s.scheduler.For(actor(r)).Admit(ctx, text)
	defer end()
	if err != nil {
		return err
	}
	source, err := convert.ToESP(text, core.Options{Root: query.Get("root"), MaxNesting: s.config.MaxNesting})
	if err != nil {
		return usersFault(ctx, err)
	}
	if err := s.checkGrammarSize(string(source)); err != nil {
		return err
	}
	return send(w, http.StatusOK, "text/plain; charset=utf-8", source)
}

// export downloads the draft, or ?version=, in the notation of ?format=. It follows a former name.
func (s *server) export(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammarByAnyName(r, store.Viewer)
	if err != nil {
		return err
	}
	who, query := actor(r), r.URL.Query()
	format, version := cmp.Or(query.Get("format"), "esp"), cmp.Or(query.Get("version"), "draft")
	if err := oneOf("format", format, "esp", "xml", "cfg", "bundle"); err != nil {
		return err
	}
	if who.Link != nil && (format == "bundle" || version != "draft") {
		return refuse(http.StatusForbidden, "a share link carries the draft, but neither its versions nor the text of its imports")
	}
	ctx, done := s.working(r)
	defer done()
	grammar, err := s.open(ctx, who, item.Name+"@"+version)
	if err != nil {
		return err
	}
	content, extension, err := s.convertInTurn(ctx, who, grammar, format)
	if err != nil {
		return usersFault(ctx, err)
	}
	attach(w, strings.ReplaceAll(grammar.Name, "@", "-v")+extension)
	if extension == ".xml" {
		return send(w, http.StatusOK, "application/xml; charset=utf-8", content)
	}
	return send(w, http.StatusOK, "text/plain; charset=utf-8", content)
}

// convertInTurn is inNotation, but a large grammar waits its turn.
func (s *server) convertInTurn(ctx context.Context, who store.Actor, grammar core.Resource, format string) (content []byte, extension string, err error) {
	grammar, end, err := s.scheduler.For(who).Admit(ctx, grammar)
	defer end()
	if err != nil {
		return nil, "", err
	}
	return inNotation(ctx, grammar, format, s.compileOptions(who, core.Options{}))
}

func inNotation(ctx context.Context, grammar core.Resource, format string, opts core.Options) (content []byte, extension string, err error) {
	switch format {
	case "xml":
		content, err = convert.ToXML(grammar, opts)
		return content, ".xml", err
	case "bundle":
		content, err = convert.Bundle(ctx, grammar, opts)
		return content, ".xml", err
	case "cfg":
		content, lost, err := convert.ToNLTK(grammar, opts)
		return slices.Concat(lossNotes(lost), content), ".cfg", err
	}
	content, err = grammar.Read()
	return content, ".esp", err
}

// lossNotes names what NLTK's notation cannot hold in comments, since a download has no other voice.
func lossNotes(lost []core.Diagnostic) (notes []byte) {
	for _, d := range lost {
		notes = append(notes, "# "+strings.Join(strings.Fields(d.String()), " ")+"\n"...)
	}
	return notes
}
