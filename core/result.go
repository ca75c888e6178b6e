package core

// Status is the outcome of parsing one text.
type Status string

// The outcomes of a parse.
const (
	StatusMatch   Status = "match"
	StatusNoMatch Status = "no_match"
	StatusLimit   Status = "limit" // a limit was reached, or the context ended
	StatusError   Status = "error" // an expression or a plug-in failed, or the result depends on a locale that is not stated
)

// Result is what a grammar found in one text. It shares no memory that a later
// parse reuses. All offsets count code points of the text as given, and ends
// are exclusive.
type Result struct {
	Status  Status
	Message string // the cause of StatusLimit or StatusError
	Matches []Match
	Stats   Stats
}

func (r *Result) failed() bool { return r.Status == StatusLimit || r.Status == StatusError }

// Stats describes the work of one parse.
type Stats struct {
	Engine, Filter  string // what ran, once "auto" had chosen
	Steps           int64  // as counted against Limits.MaxSteps
	ValidatorErrors int    // validators that failed to evaluate, and so were false
	ValidatorError  string // the first of those failures
	Expressions     uint64 // a Bloom filter of the expressions that ran, so that an editor can skip the rows that an edit cannot change
}

// Match is one span that the root covers.
type Match struct {
	Start, End int
	Text       string
	Value      any // nil, bool, int, int64, float64, string, []any or map[string]any; read only
	Confidence float64
	Captures   []Capture // in text order
	Count      string    // with ParseOptions.Count: the number of trees, or "infinite"
	Trees      []Tree    // with ParseOptions.Trees: the best first
	Lines      []int     // with ParseOptions.Lines: the lines of the main file whose rules the best tree uses
	Beaten     []int     // with Count or Shape too: those whose rules only the other trees use
	Shape      uint64    // with ParseOptions.Shape: a hash of the best tree's names and leaves, never 0
}

// Capture is one occurrence of a captured name in a match's best tree.
type Capture struct {
	Name       string // one of Grammar.Captures
	Start, End int
	Text       string
	Value      any
}

// Tree is a parse tree in pre-order. It is flat because a mere list makes a
// tree too deep to walk by recursion.
type Tree []Node

// Node is a rule used in a Tree, or a fragment at one of its leaves.
type Node struct {
	Name       string // the non-terminal or annotation; "" for any other leaf
	Leaf       bool
	Text       string
	Start, End int
	Confidence float64 // of the subtree; 1 for a leaf
	Parent     int     // index in the Tree; -1 for the root
	File       string  // where the rule stands; "" for a leaf
	Line       int
}

// ExampleResult is the outcome of one @example or @reject line.
type ExampleResult struct {
	Line    int
	Rule    string // the name in @example [Name], or "" for an example of the root
	Text    string
	Now     Now // as the line states it
	Reject  bool
	Failure string // "" if it passed
}
