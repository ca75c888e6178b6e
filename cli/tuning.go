package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/espalier-ide/espalier/cli/internal/startup"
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
	done := make(chan struct{})
	go func() {
		select {
		case <-startup.Collected(): // Sooner, the ballast would only bring that collection on.
			ballast := make([]byte, ballastBytes) // never touched, so it takes no memory itself
			<-done
			runtime.KeepAlive(ballast)
		case <-done:
		}
	}()
	return func() {
		close(done)
		runtime.GOMAXPROCS(before)
	}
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
