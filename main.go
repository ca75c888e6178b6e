// Espalier turns noisy text into clean values with context-free grammars. This
// program is its editor and its command line; package core is its Go library.
package main

import (
	"os"

	"github.com/espalier-ide/espalier/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
