package suggest

// A standard grammar promises only a few of its names. An edit that used another could
// break with the next release, and a title that showed one would mean nothing to its reader.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// isStandardName reports whether an imported standard grammar defines a live non-terminal.
func (x *search) isStandardName(symbol int32) bool {
	rules := x.g.RulesOf.Of(symbol)
	return len(rules) > 0 && x.g.Rules[rules[0]].Module.IsStandardImport()
}

// stableList finds the comment in which a standard grammar lists its stable names. One without it exports no others.
var stableList = regexp.MustCompile(`(?m)^# Stable names:.*(\n# .*)*`)

// keepStableNames takes the standard grammars' inner names out of nameOf, except those that the main file uses already.
func (x *search) keepStableNames() {
	used := map[int32]bool{}
	for _, rule := range x.file.Rules {
		used[x.g.Main.Lookup(rule.Name.Text)] = true
		rule.Pattern.Walk(func(p *syntax.Pattern) {
			if p.Kind == syntax.Name {
				used[x.g.Main.Lookup(p.Text)] = true
			}
		})
	}
	lists := map[*grammar.Module]string{}
	var stable []int32
	for symbol := range int32(len(x.g.Symbols)) {
		if x.nameOf[symbol] == "" || !x.isStandardName(symbol) {
			continue
		}
		in := x.g.Rules[x.g.RulesOf.Of(symbol)[0]].Module
		list, known := lists[in]
		if !known {
			list = stableList.FindString(in.File.Source)
			lists[in] = list
		}
		if used[symbol] || strings.Contains(list, x.g.Spell(symbol)) || list == "" && !strings.HasPrefix(in.Name, std.Words) {
			stable = append(stable, symbol)
		} else {
			delete(x.nameOf, symbol)
		}
	}
	x.nameWordLists(stable)
}

// nameWordLists calls an inner list of words by the nearest stable name that passes its value
// on, as [Unit] = [Words.MassUnit] does. New words then go to that name.
func (x *search) nameWordLists(queue []int32) {
	names := map[int32]string{}
	for _, symbol := range queue {
		names[symbol] = x.nameOf[symbol]
	}
	hasWords := func(id int32) bool { return len(wordsOf(&x.g.Rules[id])) > 0 }
	for ; len(queue) > 0; queue = queue[1:] {
		if slices.ContainsFunc(x.g.RulesOf.Of(queue[0]), hasWords) {
			x.nameOf[queue[0]] = names[queue[0]]
		}
		for _, id := range x.g.RulesOf.Of(queue[0]) {
			rule := &x.g.Rules[id]
			for _, p := range alternatives(&rule.Syntax.Pattern) {
				if p.Kind != syntax.Name || rule.Syntax.Clauses() != "" {
					continue
				}
				if inner := rule.Module.Lookup(p.Text); inner != grammar.None && names[inner] == "" && x.isStandardName(inner) {
					names[inner], queue = names[queue[0]], append(queue, inner)
				}
			}
		}
	}
}

// innerTerminals tells, by symbol, which terminals and guards only the standard grammars take.
func (x *search) innerTerminals() []bool {
	inner := slices.Repeat([]bool{true}, len(x.g.Symbols))
	for _, m := range x.g.Moves {
		if !x.g.Rules[x.g.States[m.From].Rule].Module.IsStandardImport() {
			inner[m.Symbol] = false
		}
	}
	return inner
}
