package sample

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// writer joins fragments, with the white space that guards ask for.
type writer struct {
	text   strings.Builder
	tight  bool // leave out the spaces that people would
	joined bool // add no white space, since that would be a token

	gap    string
	hasGap bool // a guard has set gap
}

func (w *writer) guard(s *grammar.Symbol) {
	switch {
	case w.joined:
	case s.Kind == grammar.Touching && s.Opposite:
		if w.gap == "" {
			w.gap, w.hasGap = " ", true
		}
	case s.Kind == grammar.Touching:
		w.gap, w.hasGap = "", true
	case s.Kind == grammar.AtBreak && !s.Opposite:
		w.text.WriteByte('\n')
		w.gap, w.hasGap = "", true
	}
}

func (w *writer) write(fragment string) {
	last, _ := utf8.DecodeLastRuneInString(w.text.String())
	next, _ := utf8.DecodeRuneInString(fragment)
	switch {
	case w.joined:
	case w.hasGap:
		w.text.WriteString(w.gap)
	case w.text.Len() > 0 && (!w.tight || !touches(last, next)):
		w.text.WriteByte(' ')
	}
	w.text.WriteString(fragment)
	w.gap, w.hasGap = "", false
}

func touches(last, next rune) bool {
	switch {
	case chars.Unspaced(last) || chars.Unspaced(next), strings.ContainsRune(",.:;!?)]%/-", next), strings.ContainsRune("([/-", last):
		return true
	case unicode.Is(unicode.Sc, last):
		return unicode.IsDigit(next)
	}
	return false
}
