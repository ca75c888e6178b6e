package ballast

import (
	"os"
	"runtime"
	"testing"
)

// Nothing reads the block, so a compiler might leave it out.
func TestTheBlockOutlastsACollection(t *testing.T) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		t.Skip("the environment sets the collector's pace")
	}
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if stats.NextGC < 64<<20 {
		t.Errorf("the next collection starts at %d bytes", stats.NextGC)
	}
}
