//go:build !unix

package enginetest

import "time"

var started = time.Now()

func clock() time.Duration { return time.Since(started) }
