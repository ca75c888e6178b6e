package lattice

// Opaque returns a source that finds what s finds, but has no Sample and no
// Origin: the only way to learn an entry is to parse a text that holds it.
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
