package lattice

import (
	"errors"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

func TestOverlappingTokens(t *testing.T) {
	terminals := []Terminal{{Kind: Any}, lit("box 1"), lit("box"), builtin(t, "Word")}
	l := build(t, Config{Tokenizer: tokenizer(t, "combined"), Terminals: terminals}, "bigbox 1.5")
	expect(t, "edges", values(l), "big|bigbox|big|bigbox|box|box|box 1|box|1|1.5|.|5")
	expect(t, "all tokens", strings.Join(l.Tokens(0, l.Last()), "|"), "bigbox|1.5")
	expect(t, "some tokens", strings.Join(l.Tokens(1, l.Last()-1), "|"), "box|1|.")
}

func TestCustomTokenizer(t *testing.T) {
	emitting := func(spans ...[2]int) Config {
		return Config{Terminals: []Terminal{{Kind: Any}, lit("a,b"), lit(",")}, Tokenizer: tokenize.Custom(func(_ string, emit func(int, int)) error {
			for _, s := range spans {
				emit(s[0], s[1])
			}
			return nil
		})}
	}
	l := build(t, emitting([2]int{2, 4}, [2]int{0, 1}, [2]int{0, 1}, [2]int{3, 4}, [2]int{2, 5}), "a,b c")
	expect(t, "the comma is in no token", values(l), "a|a,b|b|b c")

	for _, bad := range [][2]int{{0, 9}, {-1, 1}, {0, 1}} {
		if err := newLexer(t, emitting(bad)).Build(t.Context(), "é", l, meter(t.Context(), work.DefaultMaxMemory)); err == nil {
			t.Errorf("bytes %v of é were accepted", bad)
		}
	}
	broken := errors.New("broken")
	x := newLexer(t, Config{Tokenizer: tokenize.Custom(func(string, func(int, int)) error { return broken })})
	expect(t, "error", x.Build(t.Context(), "a", l, meter(t.Context(), work.DefaultMaxMemory)), broken)
}
