package startup

import (
	"os"
	"runtime"
	"runtime/debug"
	"testing"
)

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		t.Skip("the environment sets the collector's pace")
	}
	runtime.GC()
	<-Collected()
	if percent := debug.SetGCPercent(100); percent != 100 {
		t.Errorf("GOGC is %d after the first collection", percent)
	}
}
