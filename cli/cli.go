// Package cli is the espalier command: its flags, its messages and its exit status.
package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"reflect"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
)

// Main runs the command that args name and returns its exit status.
func Main(args []string) int {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	return execute(ctx, &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}, args)
}

func execute(ctx context.Context, con *console, args []string) int {
	helped := false
	parser := newParser(commandsFor(args), kong.Writers(con.out, con.err), kong.Exit(func(int) { helped = true }))
	command, err := parser.Parse(args)
	if helped {
		return exitOK
	}
	if err != nil && attempted(err) == "espalier serve" && len(args) > 0 && args[0] != "serve" && !strings.HasPrefix(args[0], "-") {
		// Being the default, serve would take the blame for a mistyped command.
		fmt.Fprintf(con.err, "espalier: %q is not a command\nSee \"espalier --help\".\n", args[0])
		return exitUsage
	}
	if err != nil {
		fmt.Fprintf(con.err, "espalier: %s\nSee \"%s --help\".\n", usageMessage(err), attempted(err))
		return exitUsage
	}
	command.BindTo(ctx, (*context.Context)(nil))
	return report(con, command.Run(con))
}

// commandsFor returns the commands that args may mean. Reading the flags of all
// of them would take half of a short run's time.
func commandsFor(args []string) any {
	for field := range reflect.TypeFor[commands]().Fields() {
		name := cmp.Or(field.Tag.Get("name"), strings.ToLower(field.Name))
		if len(args) > 0 && args[0] == name && field.Name != "Complete" { // which lists the others
			return reflect.New(reflect.StructOf([]reflect.StructField{field})).Interface()
		}
	}
	return &commands{}
}

func newParser(commands any, options ...kong.Option) *kong.Kong {
	return kong.Must(commands, append(options,
		limitDefaults,
		kong.PostBuild(limitsLast),
		kong.Name("espalier"),
		kong.Description("Turn noisy text into clean values with context-free grammars."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true, WrapUpperBound: 100}),
	)...)
}
