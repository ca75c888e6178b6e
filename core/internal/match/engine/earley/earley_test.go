package earley_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/earley"
)

// sets returns a line for each Earley set, with its items in the order of their making.
func sets(t *testing.T, source, text string, lookahead bool) []string {
	p := enginetest.Compile(t, source)
	var lines []string
	e := earley.New(p.Grammar(), earley.Options{Lookahead: lookahead, Trace: func(s earley.Step) {
		if int(s.Set) == len(lines) {
			lines = append(lines, "")
		}
		if !s.Again {
			lines[s.Set] += fmt.Sprintf("  %s,%d", enginetest.Terse(p.Grammar().Dotted(s.State)), s.Origin)
			lines[s.Set] = strings.TrimSpace(lines[s.Set])
		}
	}})
	if enginetest.Run(t, p, e, text) != 1 {
		t.Errorf("%q is not accepted", text)
	}
	return lines
}

// Det and N have no rules in the lecture, so here they are terminals.
const lecture = `[S] = [NP] [VP]
[NP] = [Pron]
[NP] = det n
[VP] = [V]
[VP] = [V] [S]
[VP] = [V] [NP]
[Pron] = i
[V] = think
`

func TestSets(t *testing.T) {
	for _, c := range []struct {
		name, source, text string
		lookahead          bool
		want               []string
	}{
		{"lecture", lecture, "I think", false, []string{
			"S→•NP VP,0  NP→•Pron,0  NP→•det n,0  Pron→•i,0",
			"Pron→i•,0  NP→Pron•,0  S→NP•VP,0  VP→•V,1  VP→•V S,1  VP→•V NP,1  V→•think,1",
			"V→think•,1  VP→V•,1  VP→V•S,1  VP→V•NP,1  S→NP VP•,0  S→•NP VP,2  NP→•Pron,2  NP→•det n,2  Pron→•i,2",
		}},
		{"lecture with lookahead", lecture, "I think", true, []string{
			"S→•NP VP,0  NP→•Pron,0  Pron→•i,0",
			"Pron→i•,0  NP→Pron•,0  S→NP•VP,0  VP→•V,1  VP→•V S,1  VP→•V NP,1  V→•think,1",
			"V→think•,1  VP→V•,1  S→NP VP•,0",
		}},
		{"slides", "[X] = [S] eos\n" + enginetest.Otter, enginetest.OtterText + " eos", false, []string{
			"X→•S eos,0  S→•NP VP,0  NP→•N,0  NP→•DET N,0  N→•mary,0  N→•otter,0  DET→•the,0",
			"N→mary•,0  NP→N•,0  S→NP•VP,0  VP→•V NP,1  V→•feeds,1",
			"V→feeds•,1  VP→V•NP,1  NP→•N,2  NP→•DET N,2  N→•mary,2  N→•otter,2  DET→•the,2",
			"DET→the•,2  NP→DET•N,2  N→•mary,3  N→•otter,3",
			"N→otter•,3  NP→DET N•,2  VP→V NP•,1  S→NP VP•,0  X→S•eos,0",
			"X→S eos•,0",
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := sets(t, c.source, c.text, c.lookahead); !slices.Equal(got, c.want) {
				t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(c.want, "\n"))
			}
		})
	}
}

func TestTraceNamesTheCauses(t *testing.T) {
	p := enginetest.Compile(t, "[S] = [A] !c b\n[A] = a")
	var got []string
	enginetest.Run(t, p, earley.New(p.Grammar(), earley.Options{Trace: func(s earley.Step) {
		step := fmt.Sprintf("%d %s from %d", s.Item, []string{"predict", "scan", "complete", "assert"}[s.Op], s.From)
		if s.Op == earley.Complete {
			step += fmt.Sprint(" by ", s.By)
		}
		got = append(got, step)
	}}), "a b")
	want := []string{"0 predict from -1", "1 predict from 0", "2 scan from 1", "3 complete from 0 by 2", "4 assert from 3", "5 scan from 4"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEmptySymbolsCompleteWithinTheSet(t *testing.T) {
	p := enginetest.Compile(t, "[S] = [A] [A] [A] [A]\n[A] = a\n[A] = ()")
	if got := enginetest.Trees(t, p, earley.New(p.Grammar(), earley.Options{}), "a"); !strings.HasPrefix(got, "4 ") {
		t.Errorf("got %s, want 4 trees", got)
	}
}

const leftRecursive = "[S] = [S] a\n[S] = a"

func TestLeftRecursionIsLinear(t *testing.T) {
	p := enginetest.Compile(t, leftRecursive)
	e := earley.New(p.Grammar(), earley.Options{})
	for _, n := range []int{100, 200, 400} {
		if enginetest.Run(t, p, e, enginetest.As(n)); e.Items() != 2*n+2 {
			t.Errorf("%d tokens make %d items, want %d", n, e.Items(), 2*n+2)
		}
	}
}

// BenchmarkPaperItems shows the lecture's claim that simple grammars take less than cubic time.
func BenchmarkPaperItems(b *testing.B) {
	p := enginetest.Compile(b, leftRecursive)
	e := earley.New(p.Grammar(), earley.Options{})
	for _, n := range []int{100, 200, 400} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			text := enginetest.As(n)
			seconds := enginetest.Race(func() { enginetest.Run(b, p, e, text) })
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(e.Items()), "items")
			b.ReportMetric(1e3*seconds[0], "ms")
		})
	}
}
