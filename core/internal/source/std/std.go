// Package std holds the standard grammars.
package std

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

// Prefix begins the name of every standard grammar.
const Prefix = "std/"

//go:embed *.esp
var files embed.FS

// Words is the source by which a grammar imports the words of its locale's language.
// Each language has a file, such as words-de, which adds to the English one.
const Words = Prefix + "words"

// WordsOf returns the name of the grammar that Words means under a language, in ISO 639.
func WordsOf(language string) string {
	if _, err := fs.Stat(files, "words-"+language+".esp"); err != nil {
		language = "en"
	}
	return Words + "-" + language
}

// Read returns the source of a standard grammar, such as "std/weight". Words is the English file.
func Read(name string) ([]byte, bool) {
	if name == Words {
		name = WordsOf("en")
	}
	base, ok := strings.CutPrefix(name, Prefix)
	if !ok {
		return nil, false
	}
	data, err := files.ReadFile(base + ".esp")
	return data, err == nil
}

// Names lists the standard grammars, in order, less the files of words.
func Names() []string {
	names, _ := fs.Glob(files, "*.esp") // The pattern is valid.
	names = slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(Prefix+name, Words) })
	for i, name := range names {
		names[i] = Prefix + strings.TrimSuffix(name, ".esp")
	}
	return names
}
