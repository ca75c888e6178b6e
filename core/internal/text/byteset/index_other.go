//go:build !amd64

package byteset

func index(text string, s *Set) int { return indexByWords(text, s) }
