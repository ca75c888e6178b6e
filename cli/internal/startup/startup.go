// Package startup puts off the first garbage collection, unless GOGC or GOMEMLIMIT is set.
// The packages' variables fill the 4 MB at which it would come, and it would take a third
// of a short command's time. This package imports little, so that it starts before them.
package startup

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstPercent makes those 4 MB 16. The cleanup may come only just before the second
// collection, so the heap can reach 80 MB before the usual pace holds.
const firstPercent = 400

var collected = make(chan struct{})

func init() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	runtime.AddCleanup(new(*byte), func(usual int) {
		debug.SetGCPercent(usual)
		close(collected)
	}, debug.SetGCPercent(firstPercent))
}

// Collected is closed once the collection that was put off has run. If none was, it never is.
func Collected() <-chan struct{} { return collected }
