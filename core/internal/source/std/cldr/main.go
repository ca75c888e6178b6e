// Command cldr writes the names of months, weekdays, units and currencies from
// Unicode's CLDR into the standard grammars' files of words.
//
//	npm install --prefix FOLDER cldr-dates-full@48 cldr-units-full@48 cldr-numbers-full@48
//	go run ./core/internal/source/std/cldr -data FOLDER/node_modules core/internal/source/std/words-*.esp
//
// A file's name gives its language. It asks for names in a comment, which may run over several lines,
// and all between that comment and the next "# End of CLDR." is replaced:
//
//	# From CLDR: [Month] += months wide abbreviated except mar.
//	# From CLDR: [Weekday] += days wide
//	# From CLDR: [Unit] += units mass-gram="g" mass-kilogram="kg"
//	# From CLDR: [Currency] += currencies USD CAD
//
// A month or day has its number as its value, a unit the value after its =, and a currency its code.
// Another language gets no name that English has for the same value, since it imports the English words.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func main() {
	log.SetFlags(0)
	data := flag.String("data", "node_modules", "the `folder` that holds CLDR's npm packages")
	flag.Parse()
	for _, path := range flag.Args() {
		if err := update(*data, path); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}

var (
	fileName = regexp.MustCompile(`^words-([a-z]+)\b`)
	block    = regexp.MustCompile(`(?m)^(# From CLDR:(.*\n(?:#  .*\n)*))(?s:.*?)^# End of CLDR\.`)
	argument = regexp.MustCompile(`(?:"[^"]*"|[^\s#"])+`)
	bare     = regexp.MustCompile(`^[\pL\pN.'-]+$`)
)

func update(data, path string) error {
	name := fileName.FindStringSubmatch(filepath.Base(path))
	if name == nil {
		return errors.New("the name must begin with words- and a language")
	}
	source, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text := block.ReplaceAllStringFunc(string(source), func(old string) string {
		parts := block.FindStringSubmatch(old)
		lines, failure := rules(data, name[1], argument.FindAllString(parts[2], -1))
		err = errors.Join(err, failure)
		return parts[1] + lines + "# End of CLDR."
	})
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(syntax.Format(syntax.Parse(text, syntax.DefaultMaxNesting))), 0o600)
}

// rules answers one request, which is a name, = or +=, a kind and its arguments.
func rules(data, language string, request []string) (string, error) {
	if len(request) < 4 {
		return "", fmt.Errorf("%q lacks a name, an =, a kind or what to take", request)
	}
	head, kind, wanted := request[0]+" "+request[1], request[2], request[3:]
	var except []string
	if i := slices.Index(wanted, "except"); i >= 0 {
		wanted, except = wanted[:i], wanted[i+1:]
	}
	entries, err := lookUp(data, language, kind, wanted)
	if err != nil {
		return "", err
	}
	english := make([]entry, len(entries))
	if language != "en" {
		if english, err = lookUp(data, "en", kind, wanted); err != nil {
			return "", err
		}
	}
	var out strings.Builder
	for i, e := range entries {
		var literals []string
		for _, name := range e.names {
			literal := name
			if !bare.MatchString(name) {
				literal = strconv.Quote(name)
			}
			if !slices.Contains(english[i].names, name) && !slices.Contains(except, literal) && !slices.Contains(literals, literal) {
				literals = append(literals, literal)
			}
		}
		if len(literals) > 0 {
			fmt.Fprintf(&out, "%s %s => %s\n", head, strings.Join(literals, " | "), e.value)
			head = " |"
		}
	}
	return out.String(), nil
}
