// Package ballast makes the garbage collector run less often, unless GOGC or GOMEMLIMIT is set.
//
// A run keeps only a few megabytes alive, so the collector would start hundreds of times a
// second. A block that is never touched counts as live data, yet takes no memory itself. It
// saves a tenth of a long run's CPU time, and a fifth of a short one's with std/weight. A
// higher GOGC would do as much, but also multiply the memory of a large grammar or row.
//
// It is a package of its own so that it starts before those that fill the heap.
package ballast

import "os"

var block []byte //nolint:unused // it only has to stay alive

func init() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		block = make([]byte, 32<<20)
	}
}
