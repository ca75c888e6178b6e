package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// userCommand works on the library's file, so it needs no sign-in. The server may be running.
type userCommand struct {
	databaseFlag

	Add      userAdd      `cmd:"" help:"Make an account. The first one is an administrator."`
	List     userList     `cmd:"" help:"List the accounts."`
	Password userPassword `cmd:"" help:"Set a password, sign the account's browsers out and revoke its tokens."`
	Unlink   userUnlink   `cmd:"" help:"End an account's single sign-on."`
	Token    userToken    `cmd:"" help:"Print a new API token for an account."`
	Admin    userAdmin    `cmd:"" help:"Make an account an administrator."`
	Disable  userDisable  `cmd:"" help:"Lock an account out, and revoke its tokens."`
	Enable   userEnable   `cmd:"" help:"Let a disabled account in again."`
	Transfer userTransfer `cmd:"" help:"Give all that one account owns to another."`
}

func (*userCommand) Help() string {
	return `A password is asked for on a terminal, and else is the first line of standard input.

Examples:

  espalier user add owner --db library.db
  ESPALIER_TOKEN=$(espalier user token nightly --label "the nightly job" --db library.db)`
}

// account is the argument of the commands that work on one.
type account struct {
	Name string `arg:"" help:"The account's name."`
}

// with opens the library, finds the account and calls do.
func (a account) with(ctx context.Context, parent *userCommand, do func(*store.Store, store.User) error) error {
	library, err := parent.openExisting(ctx)
	if err != nil {
		return err
	}
	defer library.Close()
	user, err := library.User(ctx, a.Name)
	if err != nil {
		return err
	}
	return do(library, user)
}

func (a account) update(ctx context.Context, parent *userCommand, change func(*store.User)) error {
	return a.with(ctx, parent, func(library *store.Store, user store.User) error {
		change(&user)
		return library.UpdateUser(ctx, user)
	})
}

type userAdd struct {
	account
	Admin bool `help:"Make it an administrator."`
}

func (c *userAdd) Run(ctx context.Context, con *console, parent *userCommand) error {
	password, err := readPassword(con)
	if err != nil {
		return err
	}
	library, err := parent.open(ctx)
	if err != nil {
		return err
	}
	defer library.Close()
	user, err := library.AddUser(ctx, c.Name, password, c.Admin)
	if err == nil {
		fmt.Fprintf(con.out, "Added %s, as %s\n", user.Name, standing(user))
	}
	return err
}

func standing(user store.User) string {
	text := "member"
	if user.Admin {
		text = "administrator"
	}
	if user.SingleSignOn {
		text += ", single sign-on"
	}
	if user.Disabled {
		text += ", disabled"
	}
	return text
}

type userList struct{}

func (userList) Run(ctx context.Context, con *console, parent *userCommand) error {
	library, err := parent.openExisting(ctx)
	if err != nil {
		return err
	}
	defer library.Close()
	users, err := library.Users(ctx)
	table := tabwriter.NewWriter(con.out, 0, 0, 2, ' ', 0)
	for _, user := range users {
		fmt.Fprintf(table, "%s\t%s\n", user.Name, standing(user))
	}
	return errors.Join(err, table.Flush())
}

type userPassword struct{ account }

func (c *userPassword) Run(ctx context.Context, con *console, parent *userCommand) error {
	return c.with(ctx, parent, func(library *store.Store, user store.User) error {
		password, err := readPassword(con)
		if err != nil {
			return err
		}
		if err := library.ResetPassword(ctx, user.ID, password); err != nil {
			return err
		}
		fmt.Fprintf(con.out, "Set the password of %s, signed its browsers out, and revoked its API tokens and invitations\n", user.Name)
		if user.SingleSignOn && user.HasPassword {
			fmt.Fprintln(con.out, "Its single sign-on is unlinked; the account page links it again")
		}
		return nil
	})
}

type userUnlink struct{ account }

func (c *userUnlink) Run(ctx context.Context, parent *userCommand) error {
	return c.with(ctx, parent, func(library *store.Store, user store.User) error {
		if !user.SingleSignOn {
			return fmt.Errorf("the account %s is not linked to single sign-on", user.Name)
		}
		return library.UnlinkIdentity(ctx, user.ID)
	})
}

type userToken struct {
	account
	Label string `default:"made on the command line" placeholder:"TEXT" help:"What the token is for."`
}

func (c *userToken) Run(ctx context.Context, con *console, parent *userCommand) error {
	return c.with(ctx, parent, func(library *store.Store, user store.User) error {
		if user.Disabled {
			return fmt.Errorf("the account %s is disabled", user.Name)
		}
		token, err := library.NewToken(ctx, user.ID, c.Label)
		if err == nil {
			_, err = fmt.Fprintln(con.out, token.Value)
		}
		return err
	})
}

type userAdmin struct {
	account
	Revoke bool `help:"Make it a plain member instead."`
}

func (c *userAdmin) Run(ctx context.Context, parent *userCommand) error {
	return c.update(ctx, parent, func(user *store.User) { user.Admin = !c.Revoke })
}

type userDisable struct{ account }

func (c *userDisable) Run(ctx context.Context, parent *userCommand) error {
	return c.update(ctx, parent, func(user *store.User) { user.Disabled = true })
}

type userEnable struct{ account }

func (c *userEnable) Run(ctx context.Context, parent *userCommand) error {
	return c.update(ctx, parent, func(user *store.User) { user.Disabled = false })
}

type userTransfer struct {
	account
	To string `arg:"" help:"The new owner."`
}

func (c *userTransfer) Run(ctx context.Context, con *console, parent *userCommand) error {
	return c.with(ctx, parent, func(library *store.Store, from store.User) error {
		to, err := library.User(ctx, c.To)
		if err != nil {
			return err
		}
		moved, err := library.Transfer(ctx, from.ID, to.ID)
		if err == nil {
			fmt.Fprintf(con.out, "Gave %s of %s to %s\n", core.Counted(moved, "item"), from.Name, to.Name)
		}
		return err
	})
}

// readPassword never takes one from the arguments, which other users of the machine can see.
func readPassword(con *console) (string, error) {
	if !isTerminal(con.in) {
		line, err := bufio.NewReader(con.in).ReadString('\n')
		if line = strings.TrimRight(line, "\r\n"); line == "" {
			return "", errors.New("give the password as the first line of standard input")
		} else if errors.Is(err, io.EOF) {
			err = nil
		}
		return line, err
	}
	var typed [2]string
	for i, prompt := range []string{"Password: ", "The same again: "} {
		fmt.Fprint(con.err, prompt)
		password, err := term.ReadPassword(int(con.in.(*os.File).Fd()))
		if fmt.Fprintln(con.err); err != nil {
			return "", err
		}
		typed[i] = string(password)
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ")
	}
	return typed[0], nil
}
