package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by the linker when a release archive is built.
var release string

type versionCommand struct{}

func (versionCommand) Run(con *console) error {
	_, err := fmt.Fprintf(con.out, "espalier %s (%s, %s/%s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

// version returns the release's name, or else what Go recorded of the build.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
