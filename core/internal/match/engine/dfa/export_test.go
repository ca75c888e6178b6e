package dfa

import "testing"

// ThinEarly makes a test's engines thin even short texts.
func ThinEarly(t *testing.T) {
	usualCrowd, usualRun := crowd, shortRun
	crowd, shortRun = 2, 2
	t.Cleanup(func() { crowd, shortRun = usualCrowd, usualRun })
}
