package notation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Version is the version of the XML format that is written, and the newest that is read.
const Version = 2

// patternNames holds the element of each syntax.Kind.
var patternNames = []string{
	syntax.Sequence: "sequence", syntax.Choice: "choice", syntax.Optional: "optional", syntax.Star: "star",
	syntax.Plus: "plus", syntax.Name: "ref", syntax.Literal: "literal", syntax.Regexp: "regexp",
	syntax.Any: "any", syntax.Touch: "touch", syntax.Not: "not",
	syntax.Repeat: "repeat", syntax.Labelled: "group", syntax.NotAfter: "not-after",
}

// directiveFields names the attributes that hold a directive's Value and As.
var directiveFields = map[string]struct{ value, as string }{
	"root": {"name", ""}, "mode": {"value", ""}, "tokenizer": {"value", ""}, "case": {"value", ""},
	"locale": {"value", ""}, "input": {"value", ""}, "capture": {"name", "as"}, "import": {"source", "as"},
	"annotator": {"source", "name"}, "entities": {"source", ""}, "accents": {"value", ""}, "skip": {"regexp", ""},
}

// shape is what an element may hold. docs/espalier.xsd says the same to other programs.
type shape struct {
	required, optional []string // attributes
	children           []string
	text               bool
}

var shapes = func() map[string]shape {
	list := strings.Fields
	lines := append(syntax.Keywords(), "rule", "comment", "unparsed")
	all := map[string]shape{
		"grammar":   {required: list("version"), optional: list("end"), children: append(list("bundle"), lines...)},
		"bundle":    {children: list("link module data")},
		"link":      {required: list("source to"), optional: list("from list")},
		"module":    {required: list("name"), optional: list("end"), children: lines},
		"data":      {required: list("name"), optional: list("base64"), text: true},
		"rule":      {required: list("name"), optional: list("extend confidence"), children: append(list("if value"), patternNames...)},
		"capture":   {required: list("name"), optional: list("as")},
		"import":    {required: list("source"), optional: list("as")},
		"annotator": {required: list("name kind source")},
		"example":   {required: list("text"), optional: list("rule now"), children: list("value")},
		"reject":    {required: list("text"), optional: list("rule now")},
		"export":    {required: list("names")},
		"ref":       {required: list("name"), optional: list("label")},
		"literal":   {optional: list("exact"), text: true},
		"repeat":    {required: list("min"), optional: list("max"), children: patternNames},
		"group":     {required: list("label"), children: patternNames},
		"any":       {},
		"touch":     {},
	}
	for _, name := range list("comment unparsed if value regexp") {
		all[name] = shape{text: true}
	}
	for _, name := range list("sequence choice optional star plus not not-after") {
		all[name] = shape{children: patternNames}
	}
	for _, name := range list("root mode tokenizer case accents skip locale input entities") {
		all[name] = shape{required: list(directiveFields[name].value)}
	}
	for name, s := range all {
		if s.optional = append(s.optional, "escaped"); slices.Contains(lines, name) {
			s.optional = append(s.optional, "before", "written")
		}
		all[name] = s
	}
	return all
}()

var flags = []string{"escaped", "exact", "extend", "list", "base64"}

// checkElement holds an element's place and attributes to the format.
func checkElement(e, parent *element) error {
	if parent == nil {
		if err := checkRoot(e); err != nil {
			return err
		}
	} else if allowed := shapes[parent.name].children; !slices.Contains(allowed, e.name) {
		return e.errorf("cannot stand in <%s>%s", parent.name, hint(e.name, allowed))
	}
	s := shapes[e.name]
	for _, a := range e.attributes {
		if !slices.Contains(s.required, a.name) && !slices.Contains(s.optional, a.name) {
			return e.errorf("has no attribute %s%s", a.name, hint(a.name, slices.Concat(s.required, s.optional)))
		}
		if slices.Contains(flags, a.name) && !slices.Contains([]string{"true", "false", "1", "0"}, a.value) {
			return e.errorf("needs true or false for %s", a.name)
		}
	}
	for _, name := range s.required {
		if _, ok := e.lookup(name); !ok {
			return e.errorf("needs the attribute %s", name)
		}
	}
	return nil
}

func checkRoot(e *element) error {
	if e.name != "grammar" {
		return e.errorf("is not the start of an Espalier grammar, which is <grammar version=\"%d\">", Version)
	}
	switch version, err := strconv.Atoi(e.get("version")); {
	case err != nil || version < 1:
		return e.errorf("needs the format's version, as in <grammar version=\"%d\">", Version)
	case version > Version:
		return fmt.Errorf("the file has format version %d, and this Espalier reads up to version %d; upgrade Espalier to open it", version, Version)
	}
	return nil
}

// checkText refuses text in the elements that hold none.
func checkText(e *element) error {
	if !shapes[e.name].text && trimSpace(e.text) != "" {
		return e.errorf("cannot hold text; a word goes in <literal>")
	}
	for _, child := range e.children {
		if err := checkText(child); err != nil {
			return err
		}
	}
	return nil
}

func hint(name string, candidates []string) string {
	if near := syntax.Nearest(name, candidates); near != "" {
		return "; did you mean " + near + "?"
	}
	return ""
}
