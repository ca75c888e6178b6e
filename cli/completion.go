package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Add one of these to your shell's start-up file:

	source <(espalier completion bash)
	source <(espalier completion zsh)
	espalier completion fish | source`
}

func (c *completionCommand) Run(con *console) error {
	_, err := io.WriteString(con.out, completionScripts[c.Shell])
	return err
}

// The scripts only ask the program, so they never fall behind its flags. Where
// it offers nothing, the shell offers files.
var completionScripts = map[string]string{
	"bash": `_espalier() {
	local IFS=$'\n'
	COMPREPLY=($(espalier __complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" | cut -f1))
}
complete -o default -F _espalier espalier
`,
	"zsh": `#compdef espalier
_espalier() {
	local -a offers
	compset -P '--*=' && words[CURRENT]=("${IPREFIX%=}" "$PREFIX") && (( CURRENT++ ))
	offers=(${(f)"$(espalier __complete -- "${(@)words[2,CURRENT]}")"})
	offers=("${(@)offers//$'\t'/:}")
	if [[ -n $offers ]]; then _describe espalier offers; else _files; fi
}
if [[ $funcstack[1] == _espalier ]]; then _espalier "$@"; else compdef _espalier espalier; fi
`,
	"fish": `function __espalier
	set -l word (commandline -ct)
	espalier __complete -- (commandline -opc)[2..] "$word" | string match -r '.+'
end
complete -c espalier -f -n '__espalier >/dev/null' -a '(__espalier)'
`,
}

// completeCommand prints what the last of its words could be, one a line, with
// its help after a tab.
type completeCommand struct {
	Words []string `arg:"" optional:""`
}

func (c *completeCommand) Run(con *console, parser *kong.Context) error {
	words := c.Words
	if len(words) == 0 {
		return nil
	}
	if last := len(words) - 1; words[last] == "=" { // bash splits --flag=value in three
		words[last] = ""
	}
	words = slices.DeleteFunc(words, func(word string) bool { return word == "=" })
	before, typed := words[:len(words)-1], words[len(words)-1]
	kept := ""
	if flag, value, ok := strings.Cut(typed, "="); ok { // and fish not at all
		before, typed, kept = append(before, flag), value, flag+"="
	}
	for _, offer := range offers(parser.Model.Node, before, typed) {
		if strings.HasPrefix(offer, typed) {
			fmt.Fprintln(con.out, kept+offer)
		}
	}
	return nil
}

func offers(command *kong.Node, before []string, typed string) (found []string) {
	for _, word := range before {
		if i := slices.IndexFunc(command.Children, func(n *kong.Node) bool { return n.Name == word }); i >= 0 {
			command = command.Children[i]
		}
	}
	flags := slices.Concat(command.AllFlags(true)...)
	if command.DefaultCmd != nil {
		flags = append(flags, command.DefaultCmd.Flags...)
	}
	for _, flag := range flags {
		if len(before) > 0 && !flag.IsBool() && slices.Contains([]string{"--" + flag.Name, "-" + string(flag.Short)}, before[len(before)-1]) {
			return choices(flag.Value)
		}
		found = append(found, "--"+flag.Name+"\t"+flag.Help)
	}
	if strings.HasPrefix(typed, "-") {
		return found
	}
	found = nil
	for _, child := range command.Children {
		if !child.Hidden {
			found = append(found, child.Name+"\t"+child.Help)
		}
	}
	for _, argument := range command.Positional {
		found = append(found, choices(argument)...)
	}
	if strings.HasPrefix(typed, "std") {
		found = append(found, core.Standards()...)
	}
	return found
}

func choices(value *kong.Value) []string {
	return strings.FieldsFunc(value.Enum, func(c rune) bool { return c == ',' })
}
