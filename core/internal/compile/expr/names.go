package expr

import "github.com/expr-lang/expr/types"

// Builtin is a name that every expression may read, unless a child hides it.
type Builtin uint8

// The built-in names.
const (
	NotBuiltin Builtin = iota
	Text
	Start
	End
	Tokens
	Before
	After
	Locale
	DayFirst
	YearFirst
	Region
	LocalCurrency
	Now
	Href
	Within
	Touches
)

// TagTest is the type of the values of Within and Touches.
type TagTest = func(tags ...string) bool

var builtins = [...]struct {
	name string
	typ  types.Type
}{
	Text:          {"text", types.String},
	Start:         {"start", types.Int},
	End:           {"end", types.Int},
	Tokens:        {"tokens", types.Array(types.Any)},
	Before:        {"before", types.String},
	After:         {"after", types.String},
	Locale:        {"locale", types.String},
	DayFirst:      {"dayfirst", types.Bool},
	YearFirst:     {"yearfirst", types.Bool},
	Region:        {"region", types.String},
	LocalCurrency: {"localcurrency", types.String},
	Now:           {"now", types.Any},
	Href:          {"href", types.String},
	Within:        {"within", types.TypeOf(TagTest(nil))},
	Touches:       {"touches", types.TypeOf(TagTest(nil))},
}

// Lookup returns the built-in of that name, or NotBuiltin.
func Lookup(name string) Builtin {
	for b := Text; int(b) < len(builtins); b++ {
		if builtins[b].name == name {
			return b
		}
	}
	return NotBuiltin
}

// BuiltinNames lists the built-in names.
func BuiltinNames() []string {
	var names []string
	for _, b := range builtins[Text:] {
		names = append(names, b.name)
	}
	return names
}
