package cli

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/store"
)

type backupCommand struct {
	File string `arg:"" help:"The file to write. It must not exist yet."`
	databaseFlag
}

func (*backupCommand) Help() string {
	return `The server may keep running. The copy is a whole library: to restore it, serve it with --db. If it has accounts, it asks for sign-in.

Example:

  espalier backup --db /var/lib/espalier/library.db "library-$(date +%F).db"`
}

func (c *backupCommand) Run(ctx context.Context, con *console) error {
	path, err := c.existing()
	if err != nil {
		return err
	}
	if err := store.Backup(ctx, path, c.File); err != nil {
		return fmt.Errorf("cannot back up %s: %w", path, err)
	}
	_, err = fmt.Fprintf(con.out, "Backed up %s to %s\n", path, c.File)
	return err
}
