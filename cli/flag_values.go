package cli

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/table"
)

// limitDefaults lets the flags' tags name the library's own defaults.
var limitDefaults = kong.Vars{
	"max_grammar_bytes": byteSize(core.DefaultMaxGrammarBytes).String(),
	"grammar_files":     strings.Join(convert.Extensions(), ", "),
	"notations":         notationNames(func(convert.Notation) bool { return true }),
	"written_notations": notationNames(func(n convert.Notation) bool { return !n.Translated() }),
	"max_nesting":       fmt.Sprint(core.DefaultMaxNesting),
	"max_import_depth":  fmt.Sprint(core.DefaultMaxImportDepth),
	"max_row_bytes":     byteSize(core.DefaultMaxRowBytes).String(),
	"max_steps":         fmt.Sprint(int64(core.DefaultMaxSteps)),
	"max_memory":        byteSize(core.DefaultMaxMemory).String(),
	"max_columns":       fmt.Sprint(table.DefaultMaxColumns),
	"max_inflation":     fmt.Sprint(table.DefaultMaxInflation),
}

// limitsLast moves the flags that are needed least to the end of each command's help.
func limitsLast(parser *kong.Kong) error {
	rank := func(flag *kong.Flag) int {
		if flag.Group != nil && flag.Group.Key == "Limits" {
			return 1
		}
		return 0
	}
	for _, command := range parser.Model.Leaves(false) {
		slices.SortStableFunc(command.Flags, func(a, b *kong.Flag) int { return rank(a) - rank(b) })
	}
	return nil
}

// byteSize is a flag such as 4096, 64KB or 1.5GiB.
type byteSize int64

var sizeUnits = []struct {
	name  string
	bytes int64
}{
	{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"GB", 1e9}, {"MB", 1e6}, {"KB", 1e3},
	{"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}, {"B", 1},
}

func (s *byteSize) UnmarshalText(text []byte) error {
	number, scale := strings.ToUpper(string(text)), int64(1)
	for _, unit := range sizeUnits {
		if rest, ok := strings.CutSuffix(number, strings.ToUpper(unit.name)); ok {
			number, scale = rest, unit.bytes
			break
		}
	}
	n, ok := positive(number, scale)
	if !ok {
		return fmt.Errorf("%q is not a size such as 4096, 64KiB or 2GiB", text)
	}
	*s = byteSize(n)
	return nil
}

func (s byteSize) String() string {
	for _, unit := range sizeUnits {
		if s > 0 && int64(s)%unit.bytes == 0 {
			return fmt.Sprint(int64(s)/unit.bytes, unit.name)
		}
	}
	return "0B"
}

// count is a flag that is at least 1, such as 200 or 5e9.
type count int64

func (c *count) UnmarshalText(text []byte) error {
	n, ok := positive(string(text), 1)
	if !ok {
		return fmt.Errorf("%q is not a number of at least 1", text)
	}
	*c = count(n)
	return nil
}

// maxWorkers is far more than any machine gains from.
const maxWorkers = 1024

// workers returns what the flag --workers stands for.
func (c count) workers() int { return min(cmp.Or(int(c), runtime.GOMAXPROCS(0)), maxWorkers) }

func positive(number string, scale int64) (int64, bool) {
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	n = min(n*float64(scale), math.MaxInt64/4) // room to add to it
	return int64(n), err == nil && n >= 1
}
