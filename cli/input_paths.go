package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/espalier-ide/espalier/core/table"
)

// list turns the arguments into files. "-", or no argument, is standard input.
func (in *inputs) list(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	in.several = len(paths) > 1
	for _, path := range paths {
		if path == "-" {
			in.files = append(in.files, standardInput(ctx, in.con))
			continue
		}
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("there is no file %s; to parse a text, give it after --text", path)
		} else if err != nil {
			return err
		}
		if !info.IsDir() {
			in.files = append(in.files, &inputFile{name: path, info: info})
		} else if err := in.listFolder(path); err != nil {
			return err
		}
	}
	return nil
}

// notData matches hidden files, and the locks, backups and markers that editors,
// spreadsheets, Hadoop and Spark leave beside data. Other names that start with
// _, such as _2024.csv, are data.
var notData = regexp.MustCompile(`^(\.|~\$|_(started|committed)_)|(~|_\$folder\$)$|` +
	`^(_+[A-Z_]+|_(common_|spark_)?metadata|_temporary|_logs|(?i:desktop\.ini|thumbs\.db))$`)

// listFolder adds the files below a folder, by name. It leaves out pictures and
// the like, with a note.
func (in *inputs) listFolder(folder string) error {
	in.several, in.folders = true, append(in.folders, folder)
	before := len(in.files)
	root := folder + string(filepath.Separator) // so that a link to a folder is followed
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		if entry.Name() == "_delta_log" {
			return fmt.Errorf("%s is a Delta table, whose files also hold deleted rows; export it as Parquet first", filepath.Dir(path))
		}
		if notData.MatchString(entry.Name()) {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		info, err := os.Stat(path)
		switch {
		case err != nil || entry.IsDir():
		case info.IsDir() && isInside(path, folder): // its files are read under their own names
		case info.IsDir():
			err = fmt.Errorf("%s is a link to another folder; name the folders and files to read one by one", path)
		case info.Mode().IsRegular() && holdsRows(path):
			in.files = append(in.files, &inputFile{name: path, info: info})
		default:
			in.con.note(path + ": skipped, since it is neither text nor a table")
		}
		return err
	})
	if err == nil && len(in.files) == before {
		return fmt.Errorf("the folder %s holds no files to read", folder)
	}
	return err
}

// checkOutside refuses an output inside a folder that is read, since the next
// run would read it as input.
func (in *inputs) checkOutside(outputs ...string) error {
	for _, output := range outputs {
		for _, folder := range in.folders {
			if output != "" && isInside(output, folder) {
				return fmt.Errorf("%s is inside the folder %s, so the next run would read it as input; write it elsewhere", output, folder)
			}
		}
	}
	return nil
}

// isInside reports whether a file, which need not exist, is below a folder.
func isInside(file, folder string) bool {
	if target, err := filepath.EvalSymlinks(file); err == nil {
		file = target
	}
	dir, _ := filepath.Abs(filepath.Dir(file))
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return false // creating the file will say what is wrong
	}
	for !samePath(dir, folder) {
		if dir == filepath.Dir(dir) {
			return false
		}
		dir = filepath.Dir(dir)
	}
	return true
}

// holdsRows is false for pictures, sound, fonts and the like. Any other file is
// read or refused, so that no table is left out.
func holdsRows(path string) bool {
	if table.FormatOf(path) != "" {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return true // reading it will say what is wrong
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 512))
	kind := http.DetectContentType(start)
	isMedia := !strings.HasPrefix(kind, "text/") && !strings.HasPrefix(kind, "application/")
	return kind != "application/pdf" && (!isMedia || !bytes.Contains(start, []byte{0})) // "BMW" starts like a bitmap
}

// standardInput is a stream whose reading ends with ctx, even while it waits.
func standardInput(ctx context.Context, con *console) *inputFile {
	input := &inputFile{name: "standard input", stream: con.in}
	file, ok := con.in.(*os.File)
	if ok {
		input.info, _ = file.Stat()
	}
	if _, seeks := con.in.(io.Seeker); seeks && (input.info == nil || input.info.Mode().IsRegular()) {
		return input
	}
	if isTerminal(con.in) {
		con.note("type one text a line, and end with Ctrl-D")
	}
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, con.in)
		w.CloseWithError(err)
	}()
	input.stream, input.closer = r, r
	return input
}
