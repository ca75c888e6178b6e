package tabstest

import (
	"fmt"
	"strings"

	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const longName = "A_NAME_THAT_IS_FAR_TOO_LONG_TO_FIT_INTO_ANY_BOX_OF_A_DRAWING_ON_THE_SCREEN"

// large has hundreds of states, a long name and a long rule.
func large() string {
	var source strings.Builder
	fmt.Fprintf(&source, "[S] = [%s] and [%[1]s] (%s)?\n", longName, strings.Repeat("then some more ", 12))
	for i := range 100 {
		fmt.Fprintf(&source, "[%s] = w%d\n[%[1]s] = v%[2]d rare%[2]d\n", longName, i)
	}
	return source.String()
}

func largeGrammar(e *editor) {
	e.show("automaton")
	e.reads("30 of 341 states · the row uses 7")
	e.focusDrawing()
	e.Type("f")
	e.Wait(`document.querySelector(".view-automaton").offsetWidth === innerWidth`)
	e.ClickText(e.tab+"button", "Draw more")
	e.reads("120 of 341 states")
	e.press("Show all")
	e.WaitText(e.tab+".haloed", "A_NAME_THAT")
	e.Wait(`document.querySelector(".haloed").getBoundingClientRect().height > 9`)

	e.Fill(".automaton-find", "rare9")
	e.WaitText(".automaton-finds", "11 rules")
	e.Audit("automaton-search")
	e.Type(kb.Enter)
	e.reads("From state")
	e.draws("v9 rare9 •")
	e.press("Draw from the start")
	e.reads("30 of 341 states")
	e.clickDrawn("moves")
	e.reads("36 of 341 states")
	e.clickDrawn("from here")
	e.reads("From state 0")
	e.Type(kb.Escape)
	e.WaitGone(".fills-window")

	for _, tab := range []string{"automaton", "tree", "chart", "railroad"} {
		e.show(tab)
		e.draws("…")
		if tab == "chart" {
			e.inView(".shape.current")
		}
		if picture := e.export("SVG"); !strings.Contains(picture, longName) || strings.Contains(picture, "…") {
			e.t.Errorf("the export of %s cuts a name: %.3000s", tab, picture)
		}
	}
	if n := strings.Count(e.export("SVG"), ">more<"); n != 12 {
		e.t.Errorf("the diagram has %d of the rule's 12 rounds", n)
	}
	e.Wait(`document.querySelector(` + browsertest.Quote(e.tab+".drawing g") + `).getBoundingClientRect().width < document.querySelector(".view-railroad").offsetWidth`)
}

const quotients = `@mode search
[Q] = [n:Term] / [d:Term] @if(n < 100 // it's small
  && n >= 0 // and not negative
  ) => {
    rest: n % d
  }.rest
[Term] = [Integer] | [Q]
`

func oddRows(e *editor) {
	e.show("tree")
	e.reads("The value of [Q] on line 2 fails for “4 / 0”")
	e.WaitFor(e.tab + ".shape.bad")
	e.ClickText(e.tab+"button", "Why not?")
	e.turnTo("why-not")
	e.reads("A value cannot be computed")
	e.WaitText(".why-refusal", "d = 0")
	e.Audit("failed-row")

	e.Click("#row-1")
	e.WaitText(".why-refusal", "n = 400")
	if text := e.Text(".why-refusal code"); !strings.Contains(text, "// it's small\n") || !strings.HasSuffix(text, "negative\n)") {
		e.t.Errorf("the validator reads %q", text)
	}
	e.show("railroad")
	e.draws("@if(n < 100 && n >= 0) => { rest: n % d }.rest")

	e.Click("#row-2")
	e.WaitFor("#tab-why-this")
	e.show("why-this")
	e.reads("Match 2 of 2")
	e.reads("“8 / 4” against “8”")

	e.Click("#row-3")
	e.show("chart")
	e.reads("positions 200–203 of 203")
	e.reads("The root is complete")
	e.inView(".shape.current")
}
