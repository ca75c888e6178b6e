package load

import "context"

// Tokenizer splits a text into tokens, which may overlap, by calling emit with
// the byte offsets of each. It must be safe for concurrent use. An error gives
// the row StatusError.
type Tokenizer func(text string, emit func(start, end int)) error

// Annotator finds fragments by calling emit with the byte offsets and the value
// of each. A fragment counts only if it starts where a token starts and ends
// where one ends. With HTML input, text is the page's visible text. It must be
// safe for concurrent use. An error gives the row StatusError.
type Annotator func(ctx context.Context, text string, emit func(start, end int, value any)) error

// Function is a function that validators and values may call. It must be pure,
// quick and safe for concurrent use, and must not change its arguments.
type Function func(args ...any) (any, error)

// HasPlugIns reports whether g was compiled with any.
func (g *Grammar) HasPlugIns() bool {
	o := &g.loader.opts
	return len(o.Tokenizers)+len(o.Annotators)+len(o.Functions) > 0
}
