package suggest

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const (
	largestGroups   = 20 // that keep their own word
	promisingGroups = 20 // more that do, for their word's sake
	mixedGroups     = 8  // that join the other words of one place
	maxSamples      = 12 // rows of a group that are mended, of each kind that samples lists
	maxExamples     = 3
)

// group is a Group while the search builds it.
type group struct {
	Group
	members  []*row // the most frequent first
	size     int
	site     *tally       // nil if the rows fail on various words
	mistake  corpus.Group // of wrong rows
	verified []*verified  // other groups may have the same ones
}

// tally counts the rows that have one fault.
type tally struct {
	fault
	rows, glued int
	distinct    int     // of the rows
	likeness    float64 // how much the other words of its rows are those of the rows that match; 1 is average
	harmless    float64 // the share of the matching rows that have its word too
	elsewhere   float64 // the share of the rows with its word that do not have the fault
	promise     float64 // how likely it is that mending it is worth while
	group       *group
}

// census counts faults and words over the unmatched rows.
type census struct {
	mu     sync.Mutex
	rows   int
	faults map[fault]*tally
	words  map[string]*wordCount
}

type wordCount struct {
	rows int
	last *row // counted
}

// count notes a row, and returns its distinct faults.
func (c *census) count(r *row, d *diagnosis) []*tally {
	words := make([]string, 0, len(d.units))
	for i := range d.units {
		if unit := d.unit(i); !isNumber(unit) {
			words = append(words, lattice.Fold(unit, false))
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.rows += r.weight
	for _, word := range words {
		if count := c.words[word]; count == nil {
			c.words[word] = &wordCount{r.weight, r}
		} else if count.last != r {
			count.rows, count.last = count.rows+r.weight, r
		}
	}
	var faults []*tally
	for _, s := range d.sites {
		t := c.faults[s.fault]
		if t == nil {
			t = &tally{fault: s.fault, likeness: 1}
			c.faults[s.fault] = t
		}
		if !slices.Contains(faults, t) {
			faults, t.rows, t.distinct = append(faults, t), t.rows+r.weight, t.distinct+1
			if s.glued {
				t.glued += r.weight
			}
		}
	}
	return faults
}

// weigh sets a fault's promise. A word that belongs in a place is seldom found
// anywhere else, is not the mere start of a longer run, and stands in rows like those that match.
func (t *tally) weigh(words map[string]*wordCount) {
	t.promise = math.Sqrt(float64(t.rows))
	if t.word == "" {
		t.promise /= 10
		return
	}
	t.elsewhere = 1 - float64(t.rows)/float64(words[t.word].rows)
	t.promise *= (1.05 - t.elsewhere) * (1 - 0.8*float64(t.glued)/float64(t.rows)) * t.likeness * (1 - t.harmless)
}

// groupUnmatchedRows puts each with the most promising of its faults, unless its label says that it should not match.
func (x *search) groupUnmatchedRows() []*group {
	c := &census{faults: map[fault]*tally{}, words: map[string]*wordCount{}}
	faults := make([][]*tally, len(x.rows))
	x.eachRow(func(id int, r *row) {
		if r.digest.Unmatched() && !r.right {
			s := x.parser.Acquire()
			faults[id] = c.count(r, x.diagnose(s, r))
			s.Release()
		}
	})
	if x.ctx.Err() != nil {
		return nil
	}
	x.compareContexts(c, faults)
	for _, t := range c.faults {
		t.weigh(c.words)
	}
	x.faults = c.faults
	var groups []*group
	for i, list := range faults {
		if list == nil {
			continue
		}
		t := slices.MaxFunc(list, func(a, b *tally) int { return cmp.Compare(a.promise, b.promise) })
		if t.group == nil {
			t.group = &group{Group: Group{Title: t.title()}, site: t}
			groups = append(groups, t.group)
		}
		t.group.members, t.group.size = append(t.group.members, &x.rows[i]), t.group.size+x.rows[i].weight
	}
	return x.thin(groups)
}

func bySize(a, b *group) int {
	return cmp.Or(cmp.Compare(b.size, a.size), strings.Compare(a.Title, b.Title))
}

// thin keeps the largest and the most promising groups, and joins the others by where they fail.
func (x *search) thin(groups []*group) []*group {
	slices.SortFunc(groups, bySize)
	if len(groups) <= largestGroups+promisingGroups {
		return groups
	}
	small, promise := groups[largestGroups:], map[*group]float64{}
	known := slices.Collect(maps.Keys(x.classOf))
	for _, g := range small {
		promise[g] = g.site.promise
		if len(known)*len(small) < 1e6 && resembles(g.site.word, known) {
			promise[g] *= 3
		}
	}
	slices.SortStableFunc(small, func(a, b *group) int { return cmp.Compare(promise[b], promise[a]) })
	mixed := join(small[promisingGroups:], func(g *group) string { return "other text " + g.site.where })
	if len(mixed) > mixedGroups {
		mixed = append(mixed[:mixedGroups], join(mixed[mixedGroups:], func(*group) string { return "various other faults" })...)
	}
	groups = append(groups[:largestGroups+promisingGroups], mixed...)
	slices.SortFunc(groups, bySize)
	return groups
}

// join merges the groups that get one title, largest first. A group that stays alone keeps its own.
func join(groups []*group, title func(*group) string) []*group {
	var joined []*group
	byTitle := map[string]*group{}
	for _, g := range groups {
		name := title(g)
		if into := byTitle[name]; into != nil {
			into.Title, into.site, into.members, into.size = name, nil, append(into.members, g.members...), into.size+g.size
		} else {
			byTitle[name], joined = g, append(joined, g)
		}
	}
	slices.SortFunc(joined, bySize)
	return joined
}

// fill lists each group's rows and examples.
func (x *search) fill(groups []*group) {
	for _, g := range groups {
		slices.SortStableFunc(g.members, func(a, b *row) int { return cmp.Compare(b.weight, a.weight) })
		g.Rows = make([]int, 0, g.size)
		for _, r := range g.members {
			r.group = g
			if len(g.Examples) < maxExamples && !slices.Contains(g.Examples, r.text) {
				g.Examples = append(g.Examples, r.text)
			}
		}
	}
	for i, id := range x.rowOf {
		if g := x.rows[id].group; g != nil {
			g.Rows = append(g.Rows, i)
		}
	}
}

// samples returns rows that lack a common word, then others that have labels, then more from all over the group.
func (g *group) samples() []*row {
	samples := lackingWords(g.members, maxSamples)
	more := func(n int, wanted func(*row) bool) {
		rest := slices.DeleteFunc(slices.Clone(g.members), func(r *row) bool { return !wanted(r) || slices.Contains(samples, r) })
		samples = slices.Concat(samples, spread(rest, n))
	}
	more(maxSamples, func(r *row) bool { return r.labels != nil })
	more(maxSamples, func(r *row) bool { return r.labels == nil })
	return samples
}

// spread returns n rows: a third from the start, where the most frequent are, and the others evenly.
func spread(rows []*row, n int) []*row {
	if len(rows) <= n {
		return rows
	}
	frequent := n / 3
	chosen, rest := slices.Clone(rows[:frequent]), rows[frequent:]
	for i := range n - frequent {
		chosen = append(chosen, rest[i*len(rest)/(n-frequent)])
	}
	return chosen
}
