package cli

import (
	"context"
	"errors"

	"github.com/espalier-ide/espalier/core"
)

// libraryFlags say where a source such as weights@3 is looked up.
type libraryFlags struct {
	DB     string `name:"db" placeholder:"FILE" xor:"library" help:"Read library grammars and lists from this database."`
	Server string `placeholder:"URL" xor:"library" help:"Read library grammars and lists from this server, with the token in ESPALIER_TOKEN."`
}

// resolver opens the library. It returns a nil Resolver if there is none, and
// a function that closes what it opened.
func (f libraryFlags) resolver(context.Context) (core.Resolver, func(), error) {
	if f.DB != "" || f.Server != "" {
		return nil, nil, errors.New("this build cannot read a library")
	}
	return nil, func() {}, nil
}
