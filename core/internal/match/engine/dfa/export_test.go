package dfa

import "testing"

// ThinEarly makes a test's engines thin even short texts.
func ThinEarly(t *testing.T) {
	usual := crowd
	crowd = 2
	t.Cleanup(func() { crowd = usual })
}
