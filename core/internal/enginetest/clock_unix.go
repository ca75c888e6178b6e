//go:build unix

package enginetest

import (
	"syscall"
	"time"
)

// clock is the process's CPU time, which other work on the machine disturbs least.
func clock() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
