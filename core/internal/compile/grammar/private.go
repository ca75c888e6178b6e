package grammar

// A private import or list may be run but not read. The compiler removes from
// it all that the root does not need, before it compiles any rule.
//
// Invariant: a Grammar holds no text of a private file other than the rules that
// its own root reaches, and no means to list a private annotator's entries. So
// views, explanations and diagnostics need no checks of their own.

import (
	"bytes"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// privateFault replaces any message that could quote a private file.
const privateFault = "%s is private, and it has an error or needs something that is not shared; ask its owner"

// isPrivate reports whether what a directive of m names is private.
func (c *compiler) isPrivate(m *Module, d *syntax.Directive) bool {
	private := c.opts.Loader.Private(m.Name, d.Value.Text, d.Keyword != "import" && !d.Grammar)
	c.HasPrivate = c.HasPrivate || private
	return private
}

// protect hides the entries of a private annotator, and its name if only a private file gives that.
func (c *compiler) protect(m *Module, d *syntax.Directive, name string, source annotate.Source) annotate.Source {
	private := c.isPrivate(m, d)
	if m.private || private && d.Keyword == "entities" {
		m.hidden[annotatorPrefix+name] = true
	}
	if private {
		return annotate.Opaque(source)
	}
	return source
}

// dropUnusedPrivate finds the grammar's own root, refuses any other, and cuts
// each private file down to the rules that the root reaches.
func (c *compiler) dropUnusedPrivate() {
	for _, m := range c.order {
		for name := range m.defined {
			m.hidden[name] = m.private // a fault in @root gets a spelling hint
		}
	}
	asked := strings.Trim(c.opts.Root, "[]")
	c.opts.Root = ""
	c.findRoot()
	if c.Root != None && asked != "" && c.Main.Lookup(asked) != c.Root {
		c.errorf(c.Main, syntax.Span{}, "private", "the grammar has private imports or lists, so it runs only its own root, [%s]", c.Symbols[c.Root].Name)
	}
	used := c.reachedFrom(c.Root)
	c.withheld = map[int32]bool{}
	for _, m := range c.order {
		if !m.private {
			continue
		}
		m.File = excerpt(m.File, func(r *syntax.Rule) bool { return used[m.target(r)] })
		for name, symbol := range m.defined {
			m.hidden[name], c.withheld[symbol] = !used[symbol], !used[symbol]
		}
	}
}

// target returns the non-terminal that a rule of m adds to, or None.
func (m *Module) target(r *syntax.Rule) int32 {
	if r.Extend {
		if found := m.lookupImported(nil, r.Name.Text); found.symbol != None {
			return found.symbol
		}
	}
	return m.Lookup(r.Name.Text)
}

// reachedFrom returns some non-terminals and all that they mention, directly or not.
func (c *compiler) reachedFrom(symbols ...int32) map[int32]bool {
	mentions := map[int32][]int32{}
	for _, m := range c.order {
		for i := range m.File.Rules {
			r := &m.File.Rules[i]
			lhs := m.target(r)
			r.Pattern.Walk(func(p *syntax.Pattern) {
				if p.Kind == syntax.Name {
					mentions[lhs] = append(mentions[lhs], m.lookup(p.Text).symbol)
				}
			})
		}
	}
	reached := map[int32]bool{}
	for queue := symbols; len(queue) > 0; queue = queue[1:] {
		if symbol := queue[0]; symbol != None && !reached[symbol] {
			reached[symbol] = true
			queue = append(queue, mentions[symbol]...)
		}
	}
	return reached
}

// excerpt returns a file of the rules to keep. All other text turns into
// spaces, so that the rules keep their spans and lines.
func excerpt(file *syntax.File, keep func(*syntax.Rule) bool) *syntax.File {
	text := bytes.Repeat([]byte{' '}, len(file.Source))
	for i := range text {
		if b := file.Source[i]; b == '\n' || b == '\r' {
			text[i] = b
		}
	}
	rules := slices.DeleteFunc(slices.Clone(file.Rules), func(r syntax.Rule) bool { return !keep(&r) })
	for _, r := range rules {
		copy(text[r.Span.Start:], file.Text(r.Span))
	}
	return &syntax.File{Source: string(text), Rules: rules, NLTK: file.NLTK}
}
