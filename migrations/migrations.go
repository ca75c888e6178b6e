// Package migrations holds the library's SQLite schema as numbered steps.
// They only go forward, and a released one is never edited.
//
// Two traps await a new step. A trigger forbids updates to versions, so a step
// that must make one drops the trigger and creates it again. And foreign keys
// are on, so dropping a table to rebuild it empties those that refer to it: use
// ALTER TABLE.
package migrations

import (
	"embed"

	"github.com/pressly/goose/v3"
)

// Files holds the steps that are SQL, in goose's format.
//
//go:embed *.sql
var Files embed.FS

// InGo returns the other steps.
func InGo() []*goose.Migration {
	return []*goose.Migration{
		goose.NewGoMigration(2, &goose.GoFunc{RunTx: storeUTF8}, nil),
		goose.NewGoMigration(3, &goose.GoFunc{RunTx: addNamesAndCheckouts}, nil),
		goose.NewGoMigration(8, &goose.GoFunc{RunTx: respellLiterals}, nil),
	}
}
