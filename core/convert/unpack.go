package convert

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// File is one file of an unpacked bundle.
type File struct {
	Name  string // plain, with no folder
	Data  []byte
	Notes []core.Diagnostic // how it differs from the ABNF or the regular expression that it was made from
}

// Unpack returns a grammar as .esp text, and after it the files that it bundles.
// They name each other as files in one folder.
func Unpack(grammar core.Resource, opts core.Options) ([]File, error) {
	doc, err := readAsESP(grammar, opts)
	if err != nil {
		return nil, err
	}
	taken := map[string]bool{}
	files := []File{{Name: freeName(filepath.ToSlash(grammar.Name), ".esp", taken), Data: []byte(doc.File.Source)}}
	notes := slices.DeleteFunc(slices.Clone(doc.File.Problems), func(p syntax.Problem) bool { return p.Code != syntax.CodeNotation })
	files[0].Notes = load.Diagnose(grammar.Name, doc.File, notes)
	packedAs, links := []string{""}, map[core.Reference]string{}
	names := map[string]string{} // of the files, by their names in the bundle
	for _, b := range doc.Bundled {
		if names[b.Name] == "" {
			extension := ".esp"
			if b.List || notation.Of(b.Name).Name != ESP {
				extension = path.Ext(b.Name)
			}
			names[b.Name] = freeName(b.Name, extension, taken)
			files, packedAs = append(files, File{Name: names[b.Name], Data: b.Data}), append(packedAs, b.Name)
		}
		links[core.Reference{From: b.From, Source: b.Source, List: b.List}] = "./" + names[b.Name]
	}
	for i, file := range files {
		if path.Ext(file.Name) != ".esp" {
			continue
		}
		source, err := Relink(string(file.Data), func(ref Reference) (string, error) {
			if to, packed := links[core.Reference{From: packedAs[i], Source: ref.Source, List: ref.List}]; packed {
				return to, nil
			}
			return ref.Source, nil
		})
		if err != nil {
			return nil, err
		}
		files[i].Data = []byte(source)
	}
	return files, nil
}

var notInFileName = regexp.MustCompile(`[^\pL\pN_-]+`)

// freeName returns a harmless name for a file, after one that a bundle gave.
func freeName(name, extension string, taken map[string]bool) string {
	stem := notInFileName.ReplaceAllString(strings.TrimSuffix(path.Base(name), path.Ext(name)), "-")
	if extension != "" {
		extension = "." + notInFileName.ReplaceAllString(extension[1:], "-")
	}
	free := stem + extension
	for n := 2; stem == "" && n == 2 || taken[strings.ToLower(free)]; n++ {
		free = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	taken[strings.ToLower(free)] = true
	return free
}
