package byteset

// index is indexByWords with the 16-byte registers that every amd64 has.
//
//go:noescape
func index(text string, s *Set) int
