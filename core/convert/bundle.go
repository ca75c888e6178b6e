package convert

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
)

// Bundle returns a grammar as one XML document that runs anywhere: it also holds
// every grammar, list and entity table that opts.Resolver finds for it. The
// grammar must compile; errors are as for [core.Compile].
func Bundle(ctx context.Context, grammar core.Resource, opts core.Options) ([]byte, error) {
	grammar.Read = sync.OnceValues(grammar.Read) // a pipe can be read only once
	compiled, err := core.Compile(ctx, grammar, opts)
	if err != nil {
		return nil, err
	}
	main, err := readAsESP(grammar, opts)
	if err != nil {
		return nil, err
	}
	opts.Root, opts.Mode = "", "" // which are for the main grammar
	p := packer{opts: opts, names: map[string]string{grammar.Name: ""}, files: map[string][]byte{}}
	doc := &notation.Document{File: main.File}
	for _, d := range compiled.Dependencies() {
		if _, standard := core.Standard(d.Resource.Name); standard {
			continue
		}
		name, err := p.pack(d)
		if err != nil {
			return nil, err
		}
		doc.Bundled = append(doc.Bundled, notation.Bundled{From: p.names[d.From], Source: d.Source, List: d.List, Name: name, Data: p.files[name]})
	}
	return notation.WriteXML(doc, opts.MaxNesting), nil
}

// packer gives the files of a bundle names that tell nothing of the folders they came from.
type packer struct {
	opts  core.Options
	names map[string]string // by the name of a resource
	files map[string][]byte
}

// pack reads a dependency, once and as UTF-8, and returns its name in the bundle. A grammar goes in
// as .esp unless it is NLTK's. The files that an XML one brought along are dependencies too.
func (p *packer) pack(d core.Dependency) (name string, err error) {
	if name = p.names[d.Resource.Name]; name != "" {
		return name, nil
	}
	var data []byte
	base := path.Base(filepath.ToSlash(d.Resource.Name))
	switch kind := notation.Of(base).Name; {
	case d.List:
		data, err = readList(d.Resource)
	case kind == NLTK:
		data, _, err = ToNLTK(d.Resource, p.opts)
	case kind != ESP:
		base = strings.TrimSuffix(base, path.Ext(base)) + ".esp"
		fallthrough
	default:
		data, err = ToESP(d.Resource, p.opts)
	}
	if err != nil {
		return "", err
	}
	name = base
	for n := 2; p.files[name] != nil; n++ {
		name = fmt.Sprintf("%d-%s", n, base)
	}
	p.names[d.Resource.Name], p.files[name] = name, append([]byte{}, data...)
	return name, nil
}

func readList(list core.Resource) ([]byte, error) {
	data, err := list.Read()
	if err != nil {
		return nil, err
	}
	text, err := core.DecodeText(data, "")
	return []byte(text), err
}
