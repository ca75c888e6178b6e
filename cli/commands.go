package cli

// commands lists the commands in the order of the help. Each is a struct of
// flags in a file of its own, with the method
//
//	Run(ctx context.Context, con *console) error
//
// and, for details and examples under --help, the method Help() string.
type commands struct {
	Serve    serveCommand    `cmd:"" default:"withargs" help:"Run the IDE in your browser (the default)."`
	Entities entitiesCommand `cmd:"" help:"Build an entity table from DBpedia or a MediaWiki export."`
	Version  versionCommand  `cmd:"" help:"Print the version."`
}
