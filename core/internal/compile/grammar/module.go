package grammar

import (
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// Module is one file of a grammar. However often it is imported, there is one Module.
type Module struct {
	Name    string
	File    *syntax.File
	Imports []Import

	defined    map[string]int32           // its own non-terminals
	annotators map[string]annotate.Source // its own lists, entity types and grammar annotators
	exported   map[string]bool            // the names in @export; nil if importers see all
	uses       map[string][]use           // by the name of a grammar, each of its versions that is imported
	imported   map[string]meaning         // remembers look-ups, which diamonds would repeat
	exact      bool                       // its literals keep their letter case
	unaccented bool                       // its literals and lists match with or without accents
	incomplete bool                       // something that it names failed to load, so names may be missing
	private    bool                       // it may be run but not read
	hidden     map[string]bool            // the names that Names leaves out
	loading    bool
	importer   *Module // the first
	importedAt syntax.Span
}

// Import is one @import.
type Import struct {
	Module *Module
	Prefix string      // "" or "P."
	At     syntax.Span // of its SOURCE
}

func newModule(name string, file *syntax.File) *Module {
	return &Module{
		Name: name, File: file, exact: file.NLTK, loading: true,
		defined: map[string]int32{}, annotators: map[string]annotate.Source{}, imported: map[string]meaning{}, hidden: map[string]bool{},
	}
}

// load reads a module's directives and names, and loads all that it imports.
func (c *compiler) load(m *Module) {
	file := m.File
	c.modules[m.Name] = m
	for _, p := range file.Problems {
		c.report(m, p)
	}
	m.unaccented = m.setting("accents").Text == "ignore"
	for i := range file.Directives {
		switch d := &file.Directives[i]; d.Keyword {
		case "import":
			c.loadImport(m, d)
		case "annotator":
			c.loadAnnotator(m, d)
		case "entities":
			c.loadEntities(m, d)
		case "case":
			m.exact = d.Value.Text == "sensitive"
		}
	}
	for i := range file.Rules {
		r := &file.Rules[i]
		if i > 0 && r.Name.Text == file.Rules[i-1].Name.Text && !file.Rules[i-1].Extend {
			continue
		}
		if _, known := m.defined[r.Name.Text]; !known && !r.Extend && r.Name.Text != "" {
			m.defined[r.Name.Text] = c.addSymbol(Symbol{Name: r.Name.Text})
		}
	}
	c.readExports(m)
	c.checkVersions(m)
	m.loading = false
	c.order = append(c.order, m)
}

func (c *compiler) loadImport(m *Module, d *syntax.Directive) {
	if depth := len(m.chain()); depth > c.opts.MaxImportDepth {
		c.failed(m, d, "limit", "imports nest deeper than %d, the import depth limit (--max-import-depth)", c.opts.MaxImportDepth)
		return
	}
	source := d.Value.Text
	if source == std.Words {
		source = std.WordsOf(c.Settings.Locale.Language)
	}
	name, file, err := c.opts.Loader.Grammar(m.Name, source)
	if err != nil {
		c.failed(m, d, "import", "cannot import %s (%s): %v", d.Value.Text, m.chainTo(d.Value.Text), err)
		return
	}
	imported := c.modules[name]
	if imported == nil {
		imported = newModule(name, file)
		imported.importer, imported.importedAt, imported.private = m, d.Value.Span, c.isPrivate(m, d)
		c.load(imported)
	}
	if imported.loading {
		c.failed(m, d, "import", "imports form a cycle: %s; move what they share into a grammar of its own", m.chainTo(name))
		return
	}
	prefix := ""
	if d.As.Text != "" {
		prefix = d.As.Text + "."
	}
	m.Imports = append(m.Imports, Import{Module: imported, Prefix: prefix, At: d.Value.Span})
	m.incomplete = m.incomplete || imported.incomplete
}

func (c *compiler) loadAnnotator(m *Module, d *syntax.Directive) {
	read := c.opts.Loader.List
	if d.Grammar {
		c.HasNested = true
		read = func(from, source string) (annotate.Source, error) {
			return c.opts.Loader.Annotator(from, source, c.Settings.Locale.Tag)
		}
	}
	source, err := read(m.Name, d.Value.Text)
	if err != nil {
		c.failed(m, d, "import", "cannot read %s (%s): %v", d.Value.Text, m.chainTo(d.Value.Text), err)
		return
	}
	m.addAnnotator(d.As.Text, c.protect(m, d, d.As.Text, m.withAccents(source)))
}

func (c *compiler) loadEntities(m *Module, d *syntax.Directive) {
	table, err := c.opts.Loader.Entities(m.Name, d.Value.Text)
	if err != nil {
		c.failed(m, d, "import", "cannot read %s (%s): %v", d.Value.Text, m.chainTo(d.Value.Text), err)
		return
	}
	for _, name := range table.Types() {
		source, _ := table.Type(name)
		m.addAnnotator(name, c.protect(m, d, name, m.withAccents(source)))
	}
}

// addAnnotator lets several lists or tables feed one name.
func (m *Module) addAnnotator(name string, source annotate.Source) {
	if earlier, ok := m.annotators[name]; ok && earlier != source {
		source = annotate.Union(earlier, source)
	}
	m.annotators[name] = source
}

func (c *compiler) failed(m *Module, d *syntax.Directive, code, format string, args ...any) {
	m.incomplete = true
	if c.isPrivate(m, d) {
		format, args = privateFault, []any{d.Value.Text}
	}
	c.errorf(m, d.Value.Span, code, format, args...)
}

// chain returns the names from the main file down to m.
func (m *Module) chain() []string {
	var names []string
	for ; m != nil; m = m.importer {
		names = append(names, m.Name)
	}
	slices.Reverse(names)
	return names
}

func (m *Module) chainTo(name string) string {
	return strings.Join(append(m.chain(), name), " → ")
}

// withAccents returns a list's source as the file's @accents wants it.
func (m *Module) withAccents(source annotate.Source) annotate.Source {
	if m.unaccented {
		return annotate.IgnoringAccents(source)
	}
	return source
}
