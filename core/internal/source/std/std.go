// Package std holds the standard grammars.
package std

import (
	"embed"
	"io/fs"
	"strings"
)

// Prefix begins the name of every standard grammar.
const Prefix = "std/"

//go:embed *.esp
var files embed.FS

// Read returns the source of a standard grammar, such as "std/weight".
func Read(name string) ([]byte, bool) {
	base, ok := strings.CutPrefix(name, Prefix)
	if !ok {
		return nil, false
	}
	data, err := files.ReadFile(base + ".esp")
	return data, err == nil
}

// Names lists the standard grammars, in order.
func Names() []string {
	names, _ := fs.Glob(files, "*.esp") // The pattern is valid.
	for i, name := range names {
		names[i] = Prefix + strings.TrimSuffix(name, ".esp")
	}
	return names
}
