package edit

import (
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// option has the fields of a completion in CodeMirror.
type option struct {
	Label  string `json:"label"`
	Type   string `json:"type"`
	Detail string `json:"detail,omitempty"`
	Info   string `json:"info,omitempty"`
	Apply  string `json:"apply,omitempty"`
	Boost  int    `json:"boost,omitempty"`
}

type completions struct {
	extent
	Options []option `json:"options"`
}

func (d *document) complete() (any, error) {
	var options []option
	inWord := isIdentifierRune
	at := d.placeAt(d.cursor)
	switch at.in {
	case inHead:
		options, inWord = append(d.undefinedOptions(), d.nonterminalOptions()...), syntax.IsNameRune
	case inBrackets:
		options, inWord = append(d.nonterminalOptions(), d.annotatorOptions()...), syntax.IsNameRune
	case inExpression:
		options = d.expressionOptions(at.rule)
	case inExampleKey:
		options = d.nonterminalOptions()
		for i := range options {
			options[i].Apply = mapKey(options[i].Label) + ": "
		}
	case inOperand:
		options, inWord = d.operandOptions(at.words), func(r rune) bool { return syntax.IsNameRune(r) || r == '/' || r == '@' }
	case inClauseKeyword:
		options = keywordOptions(syntax.Clauses, "(")
	case inDirectiveKeyword:
		options = keywordOptions(syntax.Keywords(), " ")
	}
	span := wordAround(d.Source, d.cursor, inWord)
	if at.in == inHead || at.in == inBrackets {
		options = d.fitBrackets(options, span)
	}
	seen := map[string]bool{}
	options = slices.DeleteFunc(options, func(o option) bool {
		hidden := seen[o.Label]
		seen[o.Label] = true
		return hidden
	})
	return completions{d.ruler.extent(span), append([]option{}, options...)}, nil
}

// fitBrackets has the options close their bracket if need be, and leaves out the
// name that only the word being typed defines.
func (d *document) fitBrackets(options []option, word syntax.Span) []option {
	options = slices.DeleteFunc(options, func(o option) bool {
		t := d.thingNamed(o.Label)
		return o.Label == d.file.Text(word) && t.kind == nonterminal && d.rulesOf(t.symbol)[0].Syntax.Name.Span == word
	})
	if !strings.HasPrefix(d.Source[word.End:], "]") {
		for i := range options {
			options[i].Apply = options[i].Label + "]"
		}
	}
	return options
}

func (d *document) nonterminalOptions() []option {
	names := d.symbols().nonterminals
	options := make([]option, 0, len(names))
	for _, name := range names {
		t := d.thingNamed(name)
		if t.kind != nonterminal {
			continue
		}
		first := d.rulesOf(t.symbol)[0]
		o := option{Label: name, Type: "namespace", Detail: d.fileName(first.Module), Info: preview(first.Module.File.Text(first.Syntax.Span))}
		if o.Detail == "" {
			o.Type, o.Boost = "class", 1
		}
		options = append(options, o)
	}
	return options
}

func (d *document) annotatorOptions() []option {
	var options []option
	spelledOut := strings.HasPrefix(d.file.Text(wordAround(d.Source, d.cursor, syntax.IsNameRune)), annotatorPrefix)
	for _, name := range d.symbols().annotators {
		o := option{Label: name, Type: "type", Detail: "annotator", Info: annotatorDocs[name]}
		if name != breakName && (spelledOut || d.thingNamed(name).kind == nonterminal) {
			o.Label = annotatorPrefix + name
		}
		options = append(options, o)
	}
	return options
}

// undefinedOptions offers the names that patterns use and nothing defines.
func (d *document) undefinedOptions() []option {
	var options []option
	for _, name := range slices.Sorted(maps.Keys(d.namesWith(using))) {
		if t := d.thingNamed(name); t.kind != nonterminal && !d.isAnnotator(t.name) {
			options = append(options, option{Label: name, Type: "class", Detail: "not defined yet", Boost: 2})
		}
	}
	return options
}

func (d *document) expressionOptions(rule *syntax.Rule) []option {
	var options []option
	if rule != nil {
		for _, child := range children(rule) {
			if variable := variableOf(child); isIdentifier(variable) && child.Text != breakName {
				options = append(options, option{Label: variable, Type: "variable", Detail: child.String(), Boost: 2})
			}
		}
	}
	functions := append(expr.FunctionNames(), slices.Sorted(maps.Keys(d.opts.Functions))...)
	for _, name := range expr.BuiltinNames() {
		if !slices.Contains(functions, name) {
			options = append(options, option{Label: name, Type: "variable", Info: builtinDoc(name), Boost: 1})
		}
	}
	for _, name := range functions {
		options = append(options, option{Label: name, Type: "function", Info: builtinDoc(name)})
	}
	for _, name := range keywords {
		options = append(options, option{Label: name, Type: "keyword"})
	}
	return options
}

func keywordOptions(keywords []string, then string) []option {
	options := make([]option, len(keywords))
	for i, keyword := range keywords {
		_, operands, _ := strings.Cut(syntax.FormOf(keyword).Usage, " ")
		options[i] = option{Label: keyword, Type: "keyword", Detail: operands, Info: keywordDocs[keyword], Apply: keyword + then}
	}
	return options
}

// operandOptions offers the next word of a directive.
func (d *document) operandOptions(words []string) []option {
	var values []string
	if len(words) == 0 {
		return nil
	}
	switch keyword, done := words[0], len(words)-1; {
	case keyword == "root" && done == 0:
		return d.nonterminalOptions()
	case keyword == "capture" && done == 0:
		options := append(d.nonterminalOptions(), d.annotatorOptions()...)
		for _, name := range slices.Sorted(maps.Keys(d.labels())) {
			options = append(options, option{Label: name, Type: "variable", Detail: "label"})
		}
		return options
	case keyword == "import" && done == 0, keyword == "annotator" && done == 2 && words[2] == "grammar":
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
	options := make([]option, len(values))
	for i, value := range values {
		options[i] = option{Label: value, Type: "constant", Info: valueDocs[value]}
	}
	return options
}
