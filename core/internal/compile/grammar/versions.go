package grammar

// A library names its files NAME@VERSION. Two versions of one grammar are two modules, so a
// rule that is added to one is missing from the other, and so is a correction.
//
// A draft in which two versions meet has an error, unless it imports each of them itself,
// under different prefixes. A published version or a bundle can no longer be changed,
// so it runs as it always has, and gets a warning.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

const mixedCode = "mixed-versions"

// use is a version of a grammar that a module imports, directly or not.
type use struct {
	version *Module
	user    *Module // that names it
	through Import  // of the module that has this use
}

// version splits a module's name. A draft comes after all numbers. The grammar is "" for a file without versions.
func (m *Module) version() (grammar string, number int) {
	at := strings.LastIndexByte(m.Name, '@')
	if at < 0 {
		return "", 0
	}
	if m.isDraft() {
		return m.Name[:at], math.MaxInt
	}
	number, err := strconv.Atoi(m.Name[at+1:])
	if err != nil {
		return "", 0
	}
	return m.Name[:at], number
}

func (m *Module) isDraft() bool { return strings.HasSuffix(m.Name, "@draft") }

// isPublished also holds for a saved baseline, whose name ends in @baseline.
func (m *Module) isPublished() bool {
	grammar, _ := m.version()
	return grammar != "" && !m.isDraft() || strings.HasSuffix(m.Name, "@baseline")
}

// checkVersions finds the versions that a loaded module uses, and reports those that first meet in it.
func (c *compiler) checkVersions(m *Module) {
	m.uses = map[string][]use{}
	for _, imp := range m.Imports {
		own, _ := imp.Module.version()
		if own != "" {
			m.uses[own] = append(m.uses[own], use{imp.Module, m, imp})
		}
		for grammar, uses := range imp.Module.uses {
			for _, u := range uses {
				if grammar != own { // a version may build on an earlier one
					m.uses[grammar] = append(m.uses[grammar], use{u.version, u.user, imp})
				}
			}
		}
	}
	for _, grammar := range slices.Sorted(maps.Keys(m.uses)) {
		uses := m.uses[grammar]
		slices.SortStableFunc(uses, func(a, b use) int {
			_, x := a.version.version()
			_, y := b.version.version()
			return cmp.Compare(x, y)
		})
		if older, newer, ok := meeting(uses); ok && !m.keepsApart(uses) {
			c.reportMixed(m, grammar, older, newer)
		}
		m.uses[grammar] = slices.CompactFunc(uses, func(a, b use) bool { return a.version == b.version })
	}
}

// meeting returns two versions that come through different imports, from uses in the order of their versions.
func meeting(uses []use) (older, newer use, ok bool) {
	for i, older := range uses {
		for _, newer := range slices.Backward(uses[i:]) {
			if newer.version == older.version {
				break
			}
			if newer.through.Module != older.through.Module {
				return older, newer, true
			}
		}
	}
	return use{}, use{}, false
}

// keepsApart reports whether m itself imports each of the versions, and no two under one prefix.
func (m *Module) keepsApart(uses []use) bool {
	byPrefix, named := map[string]*Module{}, map[*Module]bool{}
	for _, u := range uses {
		if u.user != m {
			continue
		}
		if other := byPrefix[u.through.Prefix]; other != nil && other != u.version {
			return false
		}
		byPrefix[u.through.Prefix], named[u.version] = u.version, true
	}
	return !slices.ContainsFunc(uses, func(u use) bool { return !named[u.version] })
}

func (c *compiler) reportMixed(m *Module, grammar string, older, newer use) {
	bundled := strings.Contains(grammar, "/")
	message := fmt.Sprintf("two versions of %s are mixed: %s, and %s", grammar, older.describe(m), newer.describe(m))
	if !bundled {
		message += "; " + remedy(m, older, newer)
	}
	if c.HasPrivate {
		message = "the imports mix two versions of one grammar; ask the owner"
	}
	if !bundled && !m.isPublished() {
		c.errorf(m, older.through.At, mixedCode, "%s", message)
		return
	}
	at := older.through.At
	for ; m.importer != nil; m = m.importer {
		at = m.importedAt
	}
	c.report(m, syntax.Problem{Span: at, Code: mixedCode, Warning: true, Message: message})
}

func (u use) describe(in *Module) string {
	switch {
	case u.user == in && in.importer == nil:
		return "this grammar imports " + u.version.Name
	case u.user == in || u.user == u.through.Module:
		return u.user.Name + " imports " + u.version.Name
	}
	return fmt.Sprintf("%s imports %s through %s", u.through.Module.Name, u.version.Name, u.user.Name)
}

// remedy says what to change, so that the older version is no longer used in m.
func remedy(m *Module, older, newer use) string {
	user, _ := older.user.version()
	top, _ := older.through.Module.version()
	switch want := newer.version.Name; {
	case older.user == m && !m.isPublished():
		return "import " + want + " instead, or keep both by importing each under a prefix"
	case !older.user.isPublished():
		return fmt.Sprintf("import %s in %s too", want, older.user.Name)
	case newer.version.isDraft():
		return fmt.Sprintf("import %s@draft, and in that draft import %s", user, want)
	case older.user == m || user == top || top == "":
		return fmt.Sprintf("publish %s again on %s, and use that version", cmp.Or(user, "it"), want)
	}
	return fmt.Sprintf("publish %s again on %s, then %s, and use that version", user, newer.version.Name, top)
}
