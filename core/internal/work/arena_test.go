package work

import "testing"

func TestALargeArenaIsNotCopiedJustBelowTheLimit(t *testing.T) {
	for _, size := range []int{4, 16, 20} {
		for first := 1; first < 1e6; first = first*9/8 + 1 {
			copied := 0
			for now := first; (now+1)*size < DefaultMaxMemory; now = nextCapacity(now, size) {
				copied = now * size
			}
			if copied > DefaultMaxMemory/2 {
				t.Fatalf("from %d elements of %d bytes, an arena is copied at %d bytes", first, size, copied)
			}
		}
	}
}
