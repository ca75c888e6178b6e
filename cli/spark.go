package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store/scratch"
)

//go:embed espalier_spark.py
var sparkScript []byte

const sparkScriptName = "espalier_spark.py"

type sparkCommand struct {
	Source string   `arg:"" name:"grammar" help:"A grammar file, a standard grammar such as std/weight, or a library's such as weights@3."`
	Inputs []string `arg:"" name:"input" optional:"" help:"Files, folders or URLs that every Spark worker can read."`

	Input inputFlags `embed:""`

	Output  string `group:"Output" short:"o" placeholder:"FOLDER" help:"The folder or URL to write, which must not exist yet."`
	Format  string `group:"Output" short:"f" placeholder:"FORMAT" enum:",parquet,ntriples,turtle" default:"" help:"parquet, ntriples or turtle. By default what the output's name implies, else parquet."`
	Subject string `group:"Output" placeholder:"COLUMN" help:"The column that names the subject of a row's triples. By default, the row's number."`
	Base    string `group:"Output" placeholder:"IRI" help:"What the IRIs of triples start with (urn:espalier:)."`
	Per     string `group:"Output" placeholder:"WHAT" enum:"row,match" default:"row" help:"With match, triples have a node even for a row's only match."`
	Schema  string `group:"Output" placeholder:"TYPE" help:"The Spark SQL type of the column matches. By default a pass over the results finds it."`
	Count   bool   `group:"Output" help:"Count each match's parse trees."`

	Write      string   `group:"Spark" placeholder:"FOLDER" help:"Write the job into this new folder, and do not submit it."`
	Master     string   `group:"Spark" placeholder:"URL" help:"Such as spark://host:7077 or local[*]. By default, Spark's own setting."`
	Conf       []string `group:"Spark" sep:"none" placeholder:"KEY=VALUE" help:"A Spark setting. Repeat it for more."`
	Partitions count    `group:"Spark" placeholder:"N" help:"Split the rows into this many tasks."`
	Binary     string   `group:"Spark" placeholder:"FILE" help:"The espalier program to ship, if the workers' system is not this one's."`

	// Task is how the script calls the program on a worker.
	Task bool `hidden:"" help:"Do the step of a job that standard input describes."`

	Grammar grammarFlags `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*sparkCommand) Help() string {
	return `The job ships this program and the grammar, with its imports and lists, to the workers, where it reads the files as run does. They need Python with pyarrow and pandas, and nothing of Espalier's. spark-submit is looked for in SPARK_HOME, then on the PATH.

Examples:

	espalier spark weights.esp hdfs:///items.parquet --column title -o hdfs:///weights --master yarn
	espalier spark std/weight items.csv --column title --subject sku -o weights.nt --master "local[*]"
	espalier spark weights@3 --db team.db --write job   # then, in Python: espalier_spark.parse(df, "title")`
}

// sparkJob is job.json, which the script reads.
type sparkJob struct {
	Program    string       `json:"program"`
	Grammar    string       `json:"grammar"`
	Flags      []string     `json:"flags"` // for the program on the workers
	Inputs     []sparkInput `json:"inputs"`
	NotData    string       `json:"not_data"` // matches the names that are left out of a folder
	Partitions count        `json:"partitions"`
	Output     string       `json:"output"`
	Format     string       `json:"format"`
	Schema     string       `json:"schema"`
}

type sparkInput struct {
	Name     string `json:"name"` // as results show it
	Location string `json:"location"`
}

func (c *sparkCommand) Run(ctx context.Context, con *console, line *kong.Context) error {
	if c.Task {
		return c.runTask(ctx, con)
	}
	job, err := c.job(line)
	if err != nil {
		return err
	}
	files, err := c.files(ctx, job)
	if err != nil {
		return err
	}
	if c.Write != "" {
		if err := writeFolder(c.Write, files); err != nil {
			return err
		}
		if len(c.Inputs) > 0 {
			fmt.Fprintf(con.err, "wrote %s; run it with: spark-submit %s\n", c.Write, shellWords(c.submitArguments(c.Write)))
		} else {
			fmt.Fprintf(con.err, "wrote %s; put it on Python's path and import espalier_spark\n", c.Write)
		}
		return nil
	}
	const pattern = "espalier-*.spark"
	temp, err := os.MkdirTemp("", pattern)
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	defer scratch.Claim(temp, pattern)()
	folder := filepath.Join(temp, "job")
	if err := writeFolder(folder, files); err != nil {
		return err
	}
	return c.submit(ctx, con, folder)
}

func (c *sparkCommand) job(line *kong.Context) (sparkJob, error) {
	job := sparkJob{
		Flags: workerFlags(line), Inputs: []sparkInput{}, NotData: notData.String(), Partitions: c.Partitions, Schema: c.Schema,
		Output: anchored(c.Output), Format: cmp.Or(c.Format, table.FormatOf(strings.TrimRight(c.Output, "/")), "parquet"),
	}
	for _, input := range c.Inputs {
		job.Inputs = append(job.Inputs, sparkInput{input, anchored(input)})
	}
	_, absent := os.Lstat(c.Output)
	switch {
	case len(c.Input.Text) > 0 || slices.Contains(c.Inputs, "-"):
		return job, errors.New("a Spark job reads files; for --text or standard input, use run")
	case slices.ContainsFunc(c.Conf, clusterMode.MatchString):
		return job, errors.New("the job runs in client deploy mode, since its driver needs the job's folder; leave out spark.submit.deployMode")
	case len(c.Inputs) == 0 && c.Write != "":
		return job, nil
	case len(c.Inputs) == 0 || c.Output == "":
		return job, errors.New("give an input and -o FOLDER, or --write FOLDER alone for use from Python")
	case !slices.Contains([]string{"parquet", "ntriples", "turtle"}, job.Format):
		return job, fmt.Errorf("on Spark the output is parquet, ntriples or turtle, not %s", job.Format)
	case absent == nil && c.Write == "": // a job that is written may run elsewhere, where the script checks
		return job, fmt.Errorf("%s exists already; name a new folder", c.Output)
	}
	return job, nil
}

var clusterMode = regexp.MustCompile(`^\s*spark\.submit\.deployMode\s*=\s*cluster`)

// anchored makes a relative path whole, so that the job runs from any folder.
func anchored(location string) string {
	if location == "" || strings.Contains(location, ":/") {
		return location
	}
	whole, _ := filepath.Abs(location)
	return cmp.Or(whole, location)
}

// driverFlags mean nothing on a worker.
var driverFlags = strings.Fields("output format schema write master conf partitions binary db server allow-http")

// workerFlags returns all the other flags that were given, so that none can be forgotten.
func workerFlags(line *kong.Context) []string {
	flags := []string{}
	for _, flag := range line.Flags() {
		given := slices.ContainsFunc(line.Path, func(p *kong.Path) bool { return p.Flag == flag })
		if !given || slices.Contains(driverFlags, flag.Name) {
			continue
		}
		values, repeats := flag.Target.Interface().([]string)
		if !repeats {
			values = []string{fmt.Sprint(flag.Target.Interface())}
		}
		for _, value := range values {
			flags = append(flags, "--"+flag.Name+"="+value)
		}
	}
	return flags
}

// files returns the job's files by name. The shipped ones are named by their
// content, since all the jobs of one Spark session share a folder on each worker.
func (c *sparkCommand) files(ctx context.Context, job sparkJob) (map[string][]byte, error) {
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, c.Source)
	if err != nil {
		return nil, err
	}
	defer closeLibrary()
	bundle, err := convert.Bundle(ctx, grammar, opts)
	if err != nil {
		return nil, err
	}
	if c.Binary == "" {
		if c.Binary, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	program, err := os.ReadFile(c.Binary)
	if err != nil {
		return nil, err
	}
	job.Program = fmt.Sprintf("espalier-%.6x", sha256.Sum256(program))
	job.Grammar = fmt.Sprintf("grammar-%.6x.xml", sha256.Sum256(bundle))
	settings, err := json.MarshalIndent(job, "", "  ")
	return map[string][]byte{job.Program: program, job.Grammar: bundle, "job.json": settings, sparkScriptName: sparkScript}, err
}

// writeFolder makes a new folder of files, or nothing.
func writeFolder(folder string, files map[string][]byte) error {
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	for name, content := range files {
		mode := os.FileMode(0o666)
		if filepath.Ext(name) == "" {
			mode = 0o777
		}
		if err := os.WriteFile(filepath.Join(folder, name), content, mode); err != nil {
			return errors.Join(err, os.RemoveAll(folder))
		}
	}
	return nil
}

func (c *sparkCommand) submitArguments(folder string) []string {
	arguments := []string{"--deploy-mode", "client"} // whatever the site's default
	if c.Master != "" {
		arguments = append(arguments, "--master", c.Master)
	}
	for _, setting := range c.Conf {
		arguments = append(arguments, "--conf", setting)
	}
	return append(arguments, filepath.Join(folder, sparkScriptName))
}

var plainWord = regexp.MustCompile(`^[\w./:=@,+-]+$`)

// shellWords joins arguments so that a shell reads them back, local[*] included.
func shellWords(arguments []string) string {
	for i, word := range arguments {
		if !plainWord.MatchString(word) {
			arguments[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(arguments, " ")
}

func (c *sparkCommand) submit(ctx context.Context, con *console, folder string) error {
	program := "spark-submit"
	if home := os.Getenv("SPARK_HOME"); home != "" {
		program = filepath.Join(home, "bin", program)
	}
	submit := exec.CommandContext(ctx, program, c.submitArguments(folder)...)
	submit.Stdout, submit.Stderr = con.out, con.err
	submit.Cancel = func() error { return submit.Process.Signal(syscall.SIGTERM) } // so that it frees the cluster
	submit.WaitDelay = 30 * time.Second
	if err := submit.Start(); err != nil {
		return fmt.Errorf("%w; install Spark, set SPARK_HOME, or use --write and submit the job elsewhere", err)
	}
	switch err := submit.Wait(); {
	case err == nil || ctx.Err() != nil:
		return ctx.Err()
	case submit.ProcessState.ExitCode() == exitRows:
		return exitStatus(exitRows)
	default:
		return fmt.Errorf("the Spark job failed (%w); its log above says why", err)
	}
}
