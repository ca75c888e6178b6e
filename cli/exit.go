package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// The exit statuses. An error from a command gives exitUsage unless it is an
// exitStatus or a grammar's errors.
const (
	exitOK          = 0
	exitGrammar     = 1   // the grammar has errors, or an example failed
	exitUsage       = 2   // bad usage or unreadable input
	exitRows        = 3   // some row has status limit or error
	exitInterrupted = 130 // as shells report Ctrl-C
)

// exitStatus is the error of a command that has already said what is wrong.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// report prints a command's error and returns the exit status for it.
func report(con *console, err error) int {
	var (
		status exitStatus
		broken *core.CompileError
	)
	switch {
	case err == nil:
		return exitOK
	case errors.As(err, &status):
		return int(status)
	case errors.As(err, &broken):
		printErrors(con, broken)
		return exitGrammar
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(con.err, "espalier: interrupted")
		return exitInterrupted
	}
	fmt.Fprintln(con.err, "espalier:", withFlag(err))
	return exitUsage
}

// withFlag returns an error's message, which names the flag that can mend it, if there is one.
func withFlag(err error) string {
	message := err.Error()
	if option, ok := errors.AsType[*table.OptionError](err); ok && !slices.Contains(strings.Fields(message), "--"+option.Option) {
		message += " (see --" + option.Option + ")"
	}
	return message
}

// printErrors leaves out the warnings, which check shows.
func printErrors(con *console, broken *core.CompileError) {
	for _, d := range broken.Diagnostics {
		if d.Severity == "error" {
			fmt.Fprintln(con.err, d)
		}
	}
}

// usageMessage leaves out the empty choice, which stands for a flag that is not given.
func usageMessage(err error) string { return strings.Replace(err.Error(), `one of "",`, "one of ", 1) }

// attempted returns the command in whose arguments the parser found err.
func attempted(err error) string {
	var parse *kong.ParseError
	if errors.As(err, &parse) && parse.Context != nil && parse.Context.Selected() != nil {
		return parse.Context.Selected().FullPath()
	}
	return "espalier"
}
