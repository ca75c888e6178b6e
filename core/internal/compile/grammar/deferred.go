package grammar

// Deferrable tells, by index in Terminals, which need be matched only where a rule awaits them.
// The others are looked for on their own: by a guard, or by a search for where a match starts or may end.
func (g *Grammar) Deferrable() []bool {
	sought := make([]bool, len(g.Symbols))
	for i := range g.Symbols {
		switch s := &g.Symbols[i]; {
		case !s.Live:
		case s.Kind == Starting:
			sought[s.Of] = true
		case s.Kind >= Ahead:
			for _, m := range g.Lookarounds[s.Of].Moves {
				sought[m.Symbol] = true
			}
		}
	}
	deferrable := make([]bool, len(g.Terminals))
	for t, symbol := range g.TerminalSymbol {
		bounds := g.Settings.Search && (g.BeginsRoot[t] || g.HasText && (g.EndsRoot == nil || g.EndsRoot[t]))
		deferrable[t] = !sought[symbol] && !bounds
	}
	return deferrable
}
