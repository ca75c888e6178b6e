package enginetest

import (
	"runtime"
	"slices"
	"time"
)

// Race returns the seconds that one call of each contender takes: the median of
// three turns, which they take in rotation. A short call is repeated within its turn.
func Race(contenders ...func()) []float64 {
	const turns, shortest = 3, 50 * time.Millisecond
	times := make([][turns]float64, len(contenders))
	for turn := range turns {
		for i, call := range contenders {
			runtime.GC()
			start, calls := clock(), 0
			for calls == 0 || clock()-start < shortest {
				for range calls/2 + 1 {
					call()
					calls++
				}
			}
			times[i][turn] = (clock() - start).Seconds() / float64(calls)
		}
	}
	medians := make([]float64, len(contenders))
	for i := range times {
		slices.Sort(times[i][:])
		medians[i] = times[i][turns/2]
	}
	return medians
}

// Once returns the seconds that one call takes.
func Once(call func()) float64 {
	start := clock()
	call()
	return (clock() - start).Seconds()
}
