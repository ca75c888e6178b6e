package cli

// commands lists the commands in the order of the help. Each is a struct of
// flags in a file of its own, with the method
//
//	Run(ctx context.Context, con *console) error
//
// and, for details and examples under --help, the method Help() string.
type commands struct {
	Serve      serveCommand      `cmd:"" default:"withargs" help:"Run the IDE in your browser (the default)."`
	Run        runCommand        `cmd:"" help:"Parse each row of files, of standard input, or of --text."`
	Check      checkCommand      `cmd:"" help:"Report a grammar's errors and warnings."`
	Test       testCommand       `cmd:"" help:"Run a grammar's @example and @reject lines."`
	Score      scoreCommand      `cmd:"" help:"Measure a grammar's precision and recall on labelled rows."`
	Learn      learnCommand      `cmd:"" help:"Write a grammar from a few marked rows."`
	Suggest    suggestCommand    `cmd:"" help:"Group the rows that do not match, and propose edits that match them."`
	Generate   generateCommand   `cmd:"" help:"Make sentences that a grammar accepts."`
	Diff       diffCommand       `cmd:"" help:"Show how two grammars differ, in text and on examples and rows."`
	Fmt        fmtCommand        `cmd:"" help:"Align the rules of grammar files."`
	Convert    convertCommand    `cmd:"" help:"Turn ABNF or a regular expression into .esp, or write a grammar in another notation."`
	Tokens     tokensCommand     `cmd:"" help:"Show the tokens and annotations of a text."`
	DFA        dfaCommand        `cmd:"" name:"dfa" help:"Print a grammar's automaton for Graphviz."`
	Entities   entitiesCommand   `cmd:"" help:"Build an entity table from DBpedia or a MediaWiki export."`
	Push       pushCommand       `cmd:"" help:"Save grammar and list files to the library, and publish them."`
	Pull       pullCommand       `cmd:"" help:"Write the library's grammars and lists to files."`
	Backup     backupCommand     `cmd:"" help:"Copy the library to a new file, also while it is served."`
	User       userCommand       `cmd:"" help:"Manage the accounts of a team server."`
	Spark      sparkCommand      `cmd:"" help:"Run a grammar over a data set on Apache Spark."`
	Completion completionCommand `cmd:"" help:"Print the script that completes commands and flags in a shell."`
	Complete   completeCommand   `cmd:"" name:"__complete" hidden:""`
	Bridge     bridgeCommand     `cmd:"" name:"__bridge" hidden:""`
	Version    versionCommand    `cmd:"" help:"Print the version."`
}
