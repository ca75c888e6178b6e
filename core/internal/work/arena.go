package work

import (
	"math/bits"
	"runtime"
	"runtime/debug"
	"unsafe"
)

// hugeArena is the size in bytes from which an arena's outgrown copies, which add
// up to its own size, are given back to the system before it grows again.
const hugeArena = 128 << 20

// copyAtOnce bounds the elements of one copy. A copy cannot be interrupted, and
// while the collector waits for it every other goroutine waits too.
const copyAtOnce = 1 << 18

// Push appends v to an arena. Unlike append it always doubles a full one, so
// that a huge row copies its arenas once in all, not four times.
func Push[T any](arena []T, v T) []T {
	if len(arena) == cap(arena) {
		arena = Reserve(arena, 1)
	}
	arena = arena[:len(arena)+1]
	arena[len(arena)-1] = v
	return arena
}

// Add is Push in place. Unless the arena is full it stores no pointer, and so needs no write barrier.
func Add[T any](arena *[]T, v T) {
	if len(*arena) == cap(*arena) {
		*arena = Reserve(*arena, 1)
	}
	*arena = append(*arena, v)
}

// Reserve returns the arena with room for n more elements.
func Reserve[T any](arena []T, n int) []T {
	if cap(arena)-len(arena) >= n {
		return arena
	}
	size := int(unsafe.Sizeof(arena[0]))
	if len(arena)*size >= hugeArena {
		debug.FreeOSMemory()
	}
	grown := make([]T, len(arena), max(len(arena)+n, nextCapacity(cap(arena), size)))
	for at := 0; at < len(arena); at += copyAtOnce {
		copy(grown[at:], arena[at:min(at+copyAtOnce, len(arena))])
		if at > 0 {
			runtime.Gosched()
		}
	}
	return grown
}

// nextCapacity doubles that of a small arena. A large one gets a power of two in bytes, as memory
// limits are, so that it is not copied just before its row reaches one, which would double the peak.
func nextCapacity(now, size int) int {
	if now*size < hugeArena/8 {
		return max(2*now, 64)
	}
	return 1 << bits.Len(uint(now*size/4*5)) / size
}

// Extend lengthens the arena to n elements. The added ones are zero.
func Extend[T any](arena []T, n int) []T {
	old := len(arena)
	if n <= old {
		return arena
	}
	if n > cap(arena) {
		return Reserve(arena, n-old)[:n]
	}
	arena = arena[:n]
	clear(arena[old:])
	return arena
}

// Room returns s, emptied, with room for n elements.
func Room[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, 0, max(n, min(2*cap(s), 1<<16)))
	}
	return s[:0]
}
