// Package migrations holds the library's SQLite schema as numbered steps.
// They only go forward, and a released one is never edited.
package migrations

import "embed"

// Files holds the steps, in goose's format.
//
//go:embed *.sql
var Files embed.FS
