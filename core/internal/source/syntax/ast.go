// Package syntax turns a grammar's text into a syntax tree, and back.
// It knows no other file and resolves no name.
package syntax

// The codes of a Problem.
const (
	CodeSyntax    = "syntax"
	CodeLimit     = "limit"
	CodeDuplicate = "duplicate"
	CodeQuotes    = "quotes"
)

// Span is a range of bytes in a File's Source. End is exclusive.
type Span struct{ Start, End int }

// Problem is a fault in a grammar's text.
type Problem struct {
	Span    Span
	Warning bool
	Hint    bool // of a Warning: nothing is wrong, and the author may like to know
	Code    string
	Message string
	Instead string // what was probably meant in place of Span, or ""
}

// File is one grammar. It is never changed once read, so compilations share it.
type File struct {
	Source     string // UTF-8
	Directives []Directive
	Rules      []Rule
	Examples   []Example
	Problems   []Problem // in source order

	// NLTK marks NLTK's notation, which implies the space tokenizer and exact
	// letter case, has no annotators, and lets undefined names derive nothing.
	NLTK bool

	places placeIndex

	// Of a translated file: the text that it was made from, and the place there of each line.
	original *File
	origins  []Span
}

// Word is a piece of text with its place. Text is "" where the piece is absent.
type Word struct {
	Span Span
	Text string
}

// Rule is one line of a grammar.
type Rule struct {
	Span       Span
	Name       Word // without its brackets; for a line that starts with |, the name above and its place
	Extend     bool // += rather than =, also on the | lines below it
	Continued  bool // the line starts with |
	Broken     bool // it has a syntax error; the name still counts as defined
	Pattern    Pattern
	Body       Span    // of Pattern, with any brackets around it
	Confidence float64 // in (0, 1]
	Ifs        []Word  // the expressions of @if
	Value      Word    // the expression after =>
}

// Kind tells what a Pattern is.
type Kind uint8

// The kinds of Pattern. Those before Name are made of their Items.
const (
	Sequence Kind = iota // Items in order; none for ()
	Choice               // one of Items
	Optional             // Items[0]?
	Star                 // Items[0]*
	Plus                 // Items[0]+
	Repeat               // Items[0]{Min,Max}
	Labelled             // [Label:Items[0]], a group, a literal, a regular expression or [*]
	Name                 // [Label:Text], [Break] and [Text] included
	Literal              // Text, unquoted; Exact for "…"c
	Regexp               // Text, known to compile
	Any                  // [*]
	Touch                // ~
	Not                  // !Items[0]
	NotAfter             // <!Items[0]
)

// MaxCount is the largest number in a counted repeat.
const MaxCount = 1000

// Unbounded is the Max of x{2,}.
const Unbounded = -1

// Pattern is a rule's right-hand side, or a part of one.
type Pattern struct {
	Kind     Kind
	Exact    bool
	Min, Max int16 // of a Repeat
	Span     Span
	Text     string
	Label    string
	Items    []Pattern
}

// IsNegation reports whether p is !x or <!x, whose Items make no children.
func (p *Pattern) IsNegation() bool { return p.Kind == Not || p.Kind == NotAfter }

// IsOptional reports whether p is a repetition that may be left out.
func (p *Pattern) IsOptional() bool {
	return p.Kind == Optional || p.Kind == Star || p.Kind == Repeat && p.Min == 0
}

// Repeats reports whether p can match its item more than once.
func (p *Pattern) Repeats() bool {
	return p.Kind == Star || p.Kind == Plus || p.Kind == Repeat && p.Max != 1
}

// LabelSpan returns the place of the Label of a Name or Labelled pattern in a .esp file.
func (p *Pattern) LabelSpan() Span {
	return Span{p.Span.Start + 1, p.Span.Start + 1 + len(p.Label)}
}

// NameSpan returns the place of a Name pattern's Text in a .esp file.
func (p *Pattern) NameSpan() Span {
	return Span{p.Span.End - 1 - len(p.Text), p.Span.End - 1}
}

// Walk visits p and then its parts, from left to right.
func (p *Pattern) Walk(visit func(*Pattern)) {
	visit(p)
	for i := range p.Items {
		p.Items[i].Walk(visit)
	}
}

// Directive is a line that starts with @, other than an Example.
// Only well-formed ones are listed.
type Directive struct {
	Span    Span
	Keyword string // that of one of the Forms
	Value   Word   // the setting or name; the SOURCE of import, annotator and entities
	As      Word   // the column of capture, the prefix of import, the name of annotator
	Grammar bool   // an annotator made from a grammar, not from a list
	Names   []Word // of export
}

// Example is an @example or @reject line.
type Example struct {
	Span   Span
	Reject bool
	Root   Word // the name in brackets before the text
	Text   string
	Now    Word // the reference time after the text, known to be valid
	Want   Word // the expression after =>

	TextSpan Span // of Text, with its quotes
}

// RootName returns the name in @root, or else that of the first rule. The file must have a rule.
func (f *File) RootName() string {
	for _, d := range f.Directives {
		if d.Keyword == "root" {
			return d.Value.Text
		}
	}
	return f.Rules[0].Name.Text
}

// FirstError returns the first of the file's Problems that is no warning.
func (f *File) FirstError() (Problem, bool) {
	for _, p := range f.Problems {
		if !p.Warning {
			return p, true
		}
	}
	return Problem{}, false
}
