package cli

import (
	"context"
	"os"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// libraryFlags say where a source such as weights@3 is looked up.
type libraryFlags struct {
	DB     string `name:"db" placeholder:"FILE" xor:"library" help:"Use the library in this database."`
	Server string `placeholder:"URL" xor:"library" help:"Use the library of this server, with the token in ESPALIER_TOKEN."`

	AllowHTTP bool `name:"allow-http" help:"Send the token over plain HTTP beyond loopback, since the network is safe."`
}

func (f libraryFlags) dial() (*apiClient, error) {
	server, err := dial(f.Server)
	if err == nil && f.AllowHTTP {
		server.exposed = false
	}
	return server, err
}

// orOwn chooses the user's own library for a grammar such as weights@3, if no flag names one.
// A bare name does not, since it may be a file's with its extension forgotten.
func (f libraryFlags) orOwn(grammar string) libraryFlags {
	if _, err := os.Stat(grammar); err != nil && f.DB+f.Server == "" && libraryName.MatchString(grammar) && strings.Contains(grammar, "@") {
		f.DB, _ = databaseFlag{}.existing() // without one, findGrammar says what to do
	}
	return f
}

// resolver opens the library. It returns a nil Resolver if there is none, and
// a function that closes what it opened.
func (f libraryFlags) resolver(ctx context.Context) (core.Resolver, func(), error) {
	switch {
	case f.Server != "":
		server, err := f.dial()
		return server, func() {}, err
	case f.DB != "":
		library, err := databaseFlag{f.DB}.openExisting(ctx)
		if err != nil {
			return nil, nil, err
		}
		return library.Resolver(store.Local()), func() { library.Close() }, nil
	}
	return nil, func() {}, nil
}

// client reaches the library through its API: that of the server, or one in this
// process on the database, which is the user's own unless a flag names another.
func (f libraryFlags) client(ctx context.Context, create bool) (*apiClient, func(), error) {
	if f.Server != "" {
		server, err := f.dial()
		return server, func() {}, err
	}
	open := databaseFlag{f.DB}.openExisting
	if create {
		open = databaseFlag{f.DB}.open
	}
	library, err := open(ctx)
	if err != nil {
		return nil, nil, err
	}
	client, err := inProcess(library)
	if err != nil {
		library.Close()
		return nil, nil, err
	}
	return client, func() { library.Close() }, nil
}
