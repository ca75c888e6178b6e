package cli

import (
	"io"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/posener/complete"
	"github.com/willabides/kongplete"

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
	"bash": "complete -o default -C 'espalier __complete --' espalier\n",
	"zsh": `#compdef espalier
_espalier() {
	local -a offers=(${(f)"$(COMP_LINE="${words[1,CURRENT]}" espalier __complete)"})
	compset -P '-*='
	if (( $#offers )); then compadd -a offers; else _files; fi
}
if [[ $funcstack[1] == _espalier ]]; then _espalier "$@"; else compdef _espalier espalier; fi
`,
	"fish": `function __espalier
	COMP_LINE=(commandline -cp) espalier __complete | string match -r '.+' | string replace -r '^' -- (string match -r -- '^-[^=]*=|^' (commandline -ct))[1]
end
complete -c espalier -f -n '__espalier >/dev/null' -a '(__espalier)'
`,
}

// completeCommand prints what the last word of COMP_LINE could be, one a line.
type completeCommand struct {
	Words []string `arg:"" optional:""` // that bash adds; COMP_LINE has them too
}

func (*completeCommand) Run(con *console, parser *kong.Context) error {
	root, err := kongplete.Command(parser.Kong)
	if err != nil {
		return err
	}
	root.Flags = root.Sub["serve"].GlobalFlags // the default command
	for name, command := range root.Sub {
		command.Args = complete.PredictOr(command.Args, complete.PredictFunc(standardGrammars))
		root.Sub[name] = command
	}
	completer := complete.New("espalier", root)
	completer.Out = con.out
	completer.Complete()
	return nil
}

// standardGrammars are offered only once their prefix is typed, so that the shell offers files until then.
func standardGrammars(typed complete.Args) []string {
	if !strings.HasPrefix(typed.Last, "std") {
		return nil
	}
	return core.Standards()
}
