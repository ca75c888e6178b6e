package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	_ "github.com/espalier-ide/espalier/cli/internal/ballast" // for every command
)

// tuneRuntime holds the process to so many cores, reading and writing included, and returns the function that undoes that.
func tuneRuntime(cores int) (undo func()) {
	before := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(min(cores, before))
	return func() { runtime.GOMAXPROCS(before) }
}

// paceCollector keeps a server's garbage from doubling its memory, unless GOMEMLIMIT is set, and
// returns the function that undoes that. The collector aims at a little more than the budget. It
// always has room above what is alive, or else it would run without end.
func paceCollector(budget int64) (undo func()) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	before, stop := debug.SetMemoryLimit(budget+budget/8), make(chan struct{})
	go func() {
		alive := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for tick := time.Tick(time.Second / 2); ; {
			select {
			case <-tick:
				metrics.Read(alive)
				debug.SetMemoryLimit(max(budget+budget/8, int64(alive[0].Value.Uint64())/4*5))
			case <-stop:
				debug.SetMemoryLimit(before)
				return
			}
		}
	}()
	return func() { close(stop) }
}
