package annotate

// Opaque returns a source that finds what s finds, but hides what it is:
// the only way to learn an entry is to parse a text that holds it.
func Opaque(s Source) Source {
	if keyed, ok := s.(keyedSource); ok {
		return struct{ keyedSource }{keyed}
	}
	return struct{ Source }{s}
}

type keyedSource interface {
	Source
	keys() []string
}
