package edit

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// Completion is one thing that may be typed. It has the fields of a completion in CodeMirror.
type Completion struct {
	Label  string `json:"label"`
	Type   string `json:"type"`
	Detail string `json:"detail,omitempty"`
	Info   string `json:"info,omitempty"`
	Apply  string `json:"apply,omitempty"` // the text to insert, if that is not Label
	Boost  int    `json:"boost,omitempty"`
}

// Completions is what may replace the word at the cursor.
type Completions struct {
	Range
	Options []Completion `json:"options"`

	// Grammars tells that a grammar's name may stand here. Options has only the standard ones.
	Grammars bool `json:"-"`
}

// Complete returns what may be typed at an offset.
func (d *Document) Complete(ctx context.Context, offset int) (Completions, error) {
	cursor := byteOffset(d.source, offset)
	at := d.placeAt(cursor)
	word := wordAround(d.source, cursor, at.in.isWordRune)
	var options []Completion
	switch at.in {
	case inProse:
	case inExpression:
		options = d.expressionOptions(at.rule)
	case inOperand:
		options = d.operandOptions(at.words)
	case inClauseKeyword:
		options = keywordOptions(syntax.Clauses, "(")
	case inDirectiveKeyword:
		options = keywordOptions(syntax.Keywords(), " ")
	default:
		c, err := d.resolve(ctx)
		if err != nil {
			return Completions{}, err
		}
		options = c.nameOptions(at.in, word)
	}
	seen := map[string]bool{}
	options = slices.DeleteFunc(options, func(o Completion) bool {
		hidden := seen[o.Label]
		seen[o.Label] = true
		return hidden
	})
	return Completions{rangeIn(d.source, word), options, at.in == inOperand && beforeGrammar(at.words)}, nil
}

// nameOptions offers the names that fit a region.
func (d *compiled) nameOptions(in region, word syntax.Span) []Completion {
	options := d.nonterminalOptions()
	switch in {
	case inHead:
		return d.fitBrackets(append(d.undefinedOptions(), options...), word)
	case inBrackets:
		return d.fitBrackets(append(options, d.annotatorOptions(word)...), word)
	case inExampleKey:
		for i := range options {
			options[i].Apply = mapKey(options[i].Label) + ": "
		}
	case inCapture:
		options = append(options, d.annotatorOptions(word)...)
		for _, name := range slices.Sorted(maps.Keys(d.labels())) {
			options = append(options, Completion{Label: name, Type: "variable", Detail: "label"})
		}
	}
	return options
}

// fitBrackets has the options close their bracket if need be, and leaves out the
// name that only the word being typed defines.
func (d *compiled) fitBrackets(options []Completion, word syntax.Span) []Completion {
	options = slices.DeleteFunc(options, func(o Completion) bool {
		t := d.thingNamed(o.Label)
		return o.Label == d.file.Text(word) && t.kind == nonterminal && d.rules[t.symbol][0].Syntax.Name.Span == word
	})
	if !strings.HasPrefix(d.source[word.End:], "]") {
		for i := range options {
			options[i].Apply = options[i].Label + "]"
		}
	}
	return options
}

func (d *compiled) nonterminalOptions() []Completion {
	names := d.nonterminals
	options := make([]Completion, 0, len(names))
	for _, name := range names {
		t := d.thingNamed(name)
		if t.kind != nonterminal {
			continue
		}
		first := d.rules[t.symbol][0]
		o := Completion{Label: name, Type: "namespace", Detail: d.fileName(first.Module), Info: preview(first.Module.File.Text(first.Syntax.Span))}
		if o.Detail == "" {
			o.Type, o.Boost = "class", 1
		}
		options = append(options, o)
	}
	return options
}

func (d *compiled) annotatorOptions(word syntax.Span) []Completion {
	var options []Completion
	spelledOut := strings.HasPrefix(d.file.Text(word), annotatorPrefix)
	for _, name := range d.annotators {
		o := Completion{Label: name, Type: "type", Detail: "annotator", Info: annotatorDocs[name]}
		if name != breakName && (spelledOut || d.thingNamed(name).kind == nonterminal) {
			o.Label = annotatorPrefix + name
		}
		options = append(options, o)
	}
	return options
}

// undefinedOptions offers the names that patterns use and nothing defines.
func (d *compiled) undefinedOptions() []Completion {
	var options []Completion
	for _, name := range slices.Sorted(maps.Keys(d.namesWith(using))) {
		if t := d.thingNamed(name); t.kind != nonterminal && !d.isAnnotator(t.name) {
			options = append(options, Completion{Label: name, Type: "class", Detail: "not defined yet", Boost: 2})
		}
	}
	return options
}

func (d *Document) expressionOptions(rule *syntax.Rule) []Completion {
	var options []Completion
	if rule != nil {
		for _, child := range children(rule) {
			if variable := variableOf(child); isIdentifier(variable) && child.Text != breakName {
				options = append(options, Completion{Label: variable, Type: "variable", Detail: child.String(), Boost: 2})
			}
		}
	}
	functions := append(expr.FunctionNames(), slices.Sorted(maps.Keys(d.opts.Functions))...)
	for _, name := range expr.BuiltinNames() {
		if !slices.Contains(functions, name) {
			options = append(options, Completion{Label: name, Type: "variable", Info: builtinDoc(name), Boost: 1})
		}
	}
	for _, name := range functions {
		options = append(options, Completion{Label: name, Type: "function", Info: builtinDoc(name)})
	}
	for _, name := range keywords {
		options = append(options, Completion{Label: name, Type: "keyword"})
	}
	return options
}

func keywordOptions(keywords []string, then string) []Completion {
	options := make([]Completion, len(keywords))
	for i, keyword := range keywords {
		_, operands, _ := strings.Cut(syntax.FormOf(keyword).Usage, " ")
		options[i] = Completion{Label: keyword, Type: "keyword", Detail: operands, Info: keywordDocs[keyword], Apply: keyword + then}
	}
	return options
}

// beforeGrammar reports whether the next word of a directive names a grammar.
func beforeGrammar(words []string) bool {
	return slices.Equal(words, []string{"import"}) || len(words) == 3 && words[0] == "annotator" && words[2] == "grammar"
}

// operandOptions offers the next word of a directive.
func (d *Document) operandOptions(words []string) []Completion {
	var values []string
	if len(words) == 0 {
		return nil
	}
	switch keyword, done := words[0], len(words)-1; {
	case beforeGrammar(words):
		values = core.Standards()
	case (keyword == "import" || keyword == "capture") && done == 1:
		values = []string{"as"}
	case keyword == "annotator" && done == 1:
		values = []string{"list", "grammar"}
	case keyword == "tokenizer" && done == 0:
		values = append(tokenize.Names(), slices.Sorted(maps.Keys(d.opts.Tokenizers))...)
	case keyword == "locale" && done == 0:
		values = commonLocales
	case done == 0:
		values = syntax.FormOf(keyword).Values
	}
	options := make([]Completion, len(values))
	for i, value := range values {
		options[i] = Completion{Label: value, Type: "constant", Info: valueDocs[value]}
	}
	return options
}
