package edit

import (
	"context"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// The most names on each side of a Graph's centre, and in the column beyond those.
const (
	maxNear = 500
	maxFar  = 40
)

// Graph is the names round one name. The first node is that one.
type Graph struct {
	Nodes []GraphNode `json:"nodes"`
}

// GraphNode is a name in a Graph. Each is there at most once on either side.
type GraphNode struct {
	Name      string `json:"name"`
	File      string `json:"file"` // as in Location
	Line      int    `json:"line"` // 0 if it is built in or not defined
	Rules     int    `json:"rules"`
	Recursive bool   `json:"recursive"`            // its rules name it
	Level     int    `json:"level"`                // the steps from the centre, negative among the names that use it
	Links     []int  `json:"links"`                // its neighbours one step nearer to the centre
	More      int    `json:"more"`                 // its neighbours further out that are not in the graph
	MoreUsers int    `json:"more_users,omitempty"` // of the centre, whose More counts what it uses
}

// Graph returns the names that use a name, and those that it uses, up to two steps away.
// The name is one of an import's own if file names that import. Without a name, it is the root.
func (d *Document) Graph(ctx context.Context, file, name string) (Graph, error) {
	c, err := d.resolve(ctx)
	if err != nil {
		return Graph{}, err
	}
	centre := c.thingNamed(name)
	if name == "" {
		centre = thing{symbol: c.grammar.Root}
	} else if file != "" {
		centre, _ = c.find(origin{grammar: grammarOf(file), name: name})
	}
	if centre.kind != nonterminal || c.rules[centre.symbol] == nil {
		return Graph{}, errors.New("there is no rule to draw; put the cursor in one")
	}
	uses, users := c.links()
	g := Graph{[]GraphNode{c.node(centre, uses)}}
	g.grow(c, centre, -1, users, uses)
	g.Nodes[0].MoreUsers, g.Nodes[0].More = g.Nodes[0].More, 0
	g.grow(c, centre, +1, uses, uses)
	return g, nil
}

// links returns what the rules of each name use, and the reverse, without repeats.
func (d *compiled) links() (uses, users map[thing][]thing) {
	uses, users = map[thing][]thing{}, map[thing][]thing{}
	for symbol := range d.grammar.Symbols {
		from, seen := thing{symbol: int32(symbol)}, map[thing]bool{}
		for _, r := range d.rules[from.symbol] {
			r.Syntax.Pattern.Walk(func(p *syntax.Pattern) {
				if p.Kind != syntax.Name {
					return
				}
				if to := d.thingIn(r.Module, p.Text); !seen[to] {
					seen[to], uses[from], users[to] = true, append(uses[from], to), append(users[to], from)
				}
			})
		}
	}
	return uses, users
}

func (d *compiled) node(t thing, uses map[thing][]thing) GraphNode {
	n := GraphNode{Name: d.shortName(t), Rules: len(d.rulesOf(t)), Recursive: slices.Contains(uses[t], t)}
	if m, span := d.definedAt(t); m != nil {
		n.File = d.fileName(m)
		n.Line, _ = m.File.Position(span.Start)
	}
	return n
}

func (d *compiled) rulesOf(t thing) []*grammar.Rule {
	if t.kind != nonterminal {
		return nil
	}
	return d.rules[t.symbol]
}

// grow adds one side. The far column is there whole or not at all.
func (g *Graph) grow(d *compiled, centre thing, side int, next, uses map[thing][]thing) {
	places, column := map[thing]int{centre: 0}, []thing{centre}
	for step, most := range []int{maxNear, maxFar, 0} {
		var fresh []thing
		seen := map[thing]bool{}
		for _, from := range column {
			for _, to := range next[from] {
				if _, drawn := places[to]; !drawn && !seen[to] {
					seen[to], fresh = true, append(fresh, to)
				}
			}
		}
		if step > 0 && len(fresh) > most {
			fresh = nil
		}
		fresh, level := fresh[:min(len(fresh), most)], side*(step+1)
		for _, t := range fresh {
			n := d.node(t, uses)
			n.Level, places[t] = level, len(g.Nodes)
			g.Nodes = append(g.Nodes, n)
		}
		for _, from := range column {
			for _, to := range next[from] {
				if place, drawn := places[to]; !drawn {
					g.Nodes[places[from]].More++
				} else if n := &g.Nodes[place]; n.Level == level {
					n.Links = append(n.Links, places[from])
				}
			}
		}
		column = fresh
	}
}
