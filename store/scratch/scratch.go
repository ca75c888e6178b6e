// Package scratch removes the temporary files and folders that a killed program has left.
//
// A program locks each one while it needs it. The system ends the lock however the
// program ends, so one that can be locked is abandoned.
package scratch

import (
	"os"
	"path/filepath"
	"time"
)

// Claim locks a temporary file or folder that is still empty, until release is called. It removes the
// abandoned ones beside it whose names match pattern. Where nothing can be locked, it does nothing.
func Claim(path, pattern string) (release func()) {
	release, locked := lock(path)
	if !locked {
		return func() {}
	}
	entries, _ := os.ReadDir(filepath.Dir(path)) // what is not seen stays
	for _, entry := range entries {
		other := filepath.Join(filepath.Dir(path), entry.Name())
		if matches, _ := filepath.Match(pattern, entry.Name()); !matches || entry.Name() == filepath.Base(path) || !wasLocked(other) {
			continue
		}
		if unlock, abandoned := lock(other); abandoned {
			_ = os.RemoveAll(other)
			unlock()
		}
	}
	return release
}

// wasLocked reports whether path is a file or folder whose maker has had time to lock it.
func wasLocked(path string) bool {
	info, err := os.Lstat(path)
	switch {
	case err != nil || !info.IsDir() && !info.Mode().IsRegular():
		return false
	case time.Since(info.ModTime()) > time.Minute:
		return true
	case info.IsDir():
		entries, _ := os.ReadDir(path)
		return len(entries) > 0
	}
	return info.Size() > 0
}
