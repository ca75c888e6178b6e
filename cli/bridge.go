package cli

// The Python package runs this program as a lasting child, and asks one thing at a
// time over its standard streams. A request and an answer are each a line of JSON,
// followed by as many parts as its "sizes" lists, which are bytes. The package
// holds the program that it talks to, so the protocol is free to change.

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core"
)

type bridgeCommand struct{}

type bridgeRequest struct {
	Op    string   `json:"op"`
	Flags []string `json:"flags"` // of bridgeFlags
	Now   string   `json:"now"`   // apart from the flags, since it may differ in each request

	Grammar int   `json:"grammar"` // the caller's number for it
	Forget  []int `json:"forget"`  // grammars that will not be asked for again

	Name  string `json:"name"`  // of a grammar to load, or of a file of labelled rows
	Every bool   `json:"every"` // extract gives a line for each match

	Sizes []int `json:"sizes"`
	parts [][]byte
}

type bridgeAnswer struct {
	Error       string            `json:"error,omitempty"`
	Diagnostics []core.Diagnostic `json:"diagnostics,omitempty"` // with an error, the grammar has errors
	Notes       string            `json:"notes,omitempty"`       // what a command would have said on standard error
	Value       any               `json:"value"`

	Sizes []int `json:"sizes"`
	parts [][]byte
}

// bridgeFlags are the options of the Python package, which are those of the commands.
type bridgeFlags struct {
	Grammar   grammarFlags `embed:""`
	Parse     parseFlags   `embed:""`
	Labels    labelFlags   `embed:""`
	Column    string
	NowColumn string
	Workers   count
	Count     bool
	Trees     count
	Explain   bool
}

// bridge is what lasts from one request to the next.
type bridge struct {
	grammars map[int]*heldGrammar
	flags    map[string]bridgeFlags // parsing them takes longer than parsing a text
}

// Run ends when its input does, even in the middle of a request, so it never outlives its caller.
func (bridgeCommand) Run(ctx context.Context, con *console) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	requests := make(chan *bridgeRequest)
	go func() {
		for in := bufio.NewReader(con.in); ctx.Err() == nil; {
			request, err := readRequest(in)
			if err != nil {
				stop(err)
				return
			}
			requests <- request
		}
	}()
	b := &bridge{grammars: map[int]*heldGrammar{}, flags: map[string]bridgeFlags{}}
	out := bufio.NewWriter(con.out)
	for {
		select {
		case request := <-requests:
			if answer := b.answer(ctx, request); ctx.Err() == nil {
				if err := answer.write(out); err != nil {
					return err
				}
			}
		case <-ctx.Done():
			if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
				return err
			}
			return nil
		}
	}
}

func readRequest(in *bufio.Reader) (*bridgeRequest, error) {
	line, err := in.ReadBytes('\n')
	if err != nil {
		return nil, err
	}
	request := &bridgeRequest{}
	if err := json.Unmarshal(line, request); err != nil {
		return nil, fmt.Errorf("the request is not valid: %w", err)
	}
	for _, size := range request.Sizes {
		part := make([]byte, max(size, 0))
		if _, err := io.ReadFull(in, part); err != nil {
			return nil, err
		}
		request.parts = append(request.parts, part)
	}
	return request, nil
}

func (a *bridgeAnswer) write(out *bufio.Writer) error {
	a.Sizes = make([]int, len(a.parts))
	for i, part := range a.parts {
		a.Sizes[i] = len(part)
	}
	if err := json.NewEncoder(out).Encode(a); err != nil {
		return err
	}
	for _, part := range a.parts {
		_, _ = out.Write(part) // Flush repeats an error
	}
	return out.Flush()
}

func (b *bridge) answer(ctx context.Context, request *bridgeRequest) *bridgeAnswer {
	var notes strings.Builder
	call := &bridgeCall{bridge: b, bridgeRequest: request, con: &console{in: bytes.NewReader(nil), out: io.Discard, err: &notes}}
	if err := call.do(ctx); err != nil {
		call.answer = bridgeAnswer{Error: err.Error()}
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			call.answer.Diagnostics = broken.Diagnostics
		} else {
			call.answer.Error = inKeywords(withFlag(err))
		}
	}
	call.answer.Notes = inKeywords(notes.String())
	return &call.answer
}

var (
	flagInMessage = regexp.MustCompile(`(^|[ (])--([a-z-]+)( FILE| URL)?`)
	aboutRows     = strings.NewReplacer("standard input: line ", "row ", "standard input: ", "")
	keywordFlags  = sync.OnceValue(func() []*kong.Flag { return kong.Must(&bridgeFlags{}, limitDefaults).Model.Flags })
)

// inKeywords rewords a message for Python, whose caller passes locale= for --locale, and rows for standard input.
func inKeywords(message string) string {
	return flagInMessage.ReplaceAllStringFunc(aboutRows.Replace(message), func(found string) string {
		parts := flagInMessage.FindStringSubmatch(found)
		if !slices.ContainsFunc(keywordFlags(), func(flag *kong.Flag) bool { return flag.Name == parts[2] }) {
			return found
		}
		return parts[1] + strings.ReplaceAll(parts[2], "-", "_") + "="
	})
}

func (b *bridge) parseFlags(args []string) (flags bridgeFlags, err error) {
	key := strings.Join(args, "\x00")
	flags, known := b.flags[key]
	if !known {
		if _, err := kong.Must(&flags, limitDefaults, kong.NoDefaultHelp()).Parse(args); err != nil {
			return flags, errors.New(usageMessage(err))
		}
		b.flags[key] = flags
	}
	return flags, nil
}
