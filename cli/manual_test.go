package cli

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestTheManualHasEveryCommandAndFlag(t *testing.T) {
	page, err := os.ReadFile("../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	sections := map[string]string{}
	for _, section := range strings.Split(string(page), "\n## ")[1:] {
		heading, text, _ := strings.Cut(section, "\n")
		sections[heading] = text
	}
	flagName := regexp.MustCompile(`--[a-z][a-z0-9-]*`)
	shared := flagName.FindAllString(sections["Shared flags"], -1)

	for _, command := range newParser(&commands{}).Model.Children {
		if command.Hidden {
			continue
		}
		text, ok := sections[command.Name]
		if !ok {
			t.Errorf("docs/commands.md has no section on %s", command.Name)
			continue
		}
		var flags []string
		for _, node := range append([]*kong.Node{command}, command.Children...) {
			if node != command && !strings.Contains(text, "`"+command.Name+" "+node.Name) {
				t.Errorf("docs/commands.md lacks %s", node.FullPath())
			}
			for _, flag := range node.Flags {
				if !flag.Hidden {
					flags = append(flags, "--"+flag.Name)
				}
			}
		}
		named := flagName.FindAllString(text, -1)
		for _, flag := range flags {
			if !slices.Contains(named, flag) && !slices.Contains(shared, flag) {
				t.Errorf("docs/commands.md lacks %s %s", command.Name, flag)
			}
		}
		for _, flag := range named {
			if !slices.Contains(flags, flag) {
				t.Errorf("docs/commands.md names %s %s, which does not exist", command.Name, flag)
			}
		}
	}
}
