package cli

import (
	"os"
	"runtime"
)

// ballastBytes is added to what the garbage collector takes for live data. A
// run keeps only a few megabytes alive, so the collector would otherwise start
// hundreds of times a second, and stop every worker each time. A higher GOGC
// would do as much, but also multiply the memory of a large grammar or row.
const ballastBytes = 32 << 20

// tuneRuntime sets the process up for a long run on so many cores, reading and
// writing included, and returns the function that undoes it.
func tuneRuntime(cores int) (undo func()) {
	before := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(min(cores, before))
	var ballast []byte // never touched, so it takes no memory itself
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, ballastBytes)
	}
	return func() {
		runtime.KeepAlive(ballast)
		runtime.GOMAXPROCS(before)
	}
}
