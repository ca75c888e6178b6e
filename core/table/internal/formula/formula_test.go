package formula

import "testing"

func TestOnlyFormulasAreGuarded(t *testing.T) {
	for _, text := range []string{
		"=1+1", " @SUM(A1)", "\t=A1", "＝1+1", "－２＋３", "-2+3", "+cmd", "- item", "-1/2", "+1-555-123-4567", "-5%*2", "-(5)", "--5", `-""`,
		"-1,5+A1", "-1e5+A1", "-3.+A1", "-3,+A1", "-3, -A1", "-3, -4+A1", "+1:2", "-$A$1", "+1st!A1", "-2+3+x|y!z", "-1\n+A1", "'=1+1", "''-5 °C",
	} {
		if !NeedsGuard(text) {
			t.Errorf("%q is not guarded", text)
		}
	}
	for _, text := range []string{
		"+44 20 7946 0958", "+1 (555) 123-4567", "+49 (0)30/1234", "-1,5", "-1.234,56 €", "-$5.00", "-3, -4", "-3, , -4", "-3 °C, -4 °C",
		"-5 °C", "－５℃", "-5kg", "-10 to -5 °C", "-10 - -5 °C", "-12.5%", "-1e-5", "-.5", "- 5", "-5", "-", "---", "+/-", "->", "=", "@",
		"a=1", "'", "'tis", "'-'", "'+4412345", "",
	} {
		if needsGuard(text) || Unguard(text) != text {
			t.Errorf("%q is altered", text)
		}
	}
	if got := Unguard("'-5 °C"); got != "-5 °C" {
		t.Errorf("got %q", got)
	}
}

func FuzzTheGuardIsUndone(f *testing.F) {
	for _, text := range []string{"=1", "'=1", "''-5 °C", "'", "-", "＋１＋１"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell := text
		if NeedsGuard(text) {
			cell = "'" + text
		}
		if Unguard(cell) != text || isFormula(cell) {
			t.Errorf("%q is written as %q, and read as %q", text, cell, Unguard(cell))
		}
	})
}
