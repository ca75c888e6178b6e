package cli

import (
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/store/scratch"
)

// outputFile appears whole or not at all: it is written under another name in
// the same folder, and renamed by commit. A name ending in .gz is compressed.
type outputFile struct {
	io.Writer
	path   string
	file   *os.File
	packer *gzip.Writer // may be nil
	unlock func()       // the temporary file
	direct bool         // a device or a pipe, which cannot be replaced
}

var (
	// writtenEndings stand for a format that is written, or for none in particular.
	writtenEndings = append(strings.Fields(`.csv .tsv .tab .jsonl .ndjson .json .xlsx .parquet .pq .nt .ttl
		.txt .text .out .log .dat .tmp`), "")
	otherCompressions = strings.Fields(".7z .br .bz2 .lz4 .lzma .rar .snappy .tar .tgz .xz .z .zip .zst .zstd")
)

// checkOutputName refuses a name that stands for a compression other than gzip,
// or, unless the format is stated, for a format that is not written.
func checkOutputName(path string, formatStated bool) error {
	switch ending := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")); {
	case slices.Contains(otherCompressions, ending):
		return fmt.Errorf("cannot write %s: %s files are not written; a name that ends in .gz is compressed", path, ending)
	case !slices.Contains(writtenEndings, ending) && !formatStated:
		return fmt.Errorf("cannot write %s: %s files are not written; .csv, .tsv, .jsonl, .xlsx, .parquet, .nt and .ttl are", path, ending)
	}
	return nil
}

// createOutput refuses a path that is one of the inputs, under whatever name.
func createOutput(path string, inputs []os.FileInfo) (*outputFile, error) {
	out := &outputFile{path: path}
	old, err := os.Stat(path)
	switch {
	case err == nil && old.IsDir():
		return nil, fmt.Errorf("%s is a folder; name a file to write", path)
	case err == nil && isAmong(old, inputs):
		return nil, fmt.Errorf("%s is an input, and is never written over; choose another name", path)
	case err == nil && (!old.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/")):
		out.direct = true
		out.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	case err == nil:
		if out.path, err = filepath.EvalSymlinks(path); err == nil {
			err = out.createBeside(old.Mode().Perm())
		}
		if err == nil {
			_ = out.file.Chmod(old.Mode().Perm()) // undoes the umask, where the file system has modes
		}
	case errors.Is(err, fs.ErrNotExist):
		err = out.createBeside(0o666)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	if out.Writer = out.file; strings.EqualFold(filepath.Ext(path), ".gz") {
		out.packer = gzip.NewWriter(out.file)
		out.Writer = out.packer
	}
	return out, nil
}

func (o *outputFile) createBeside(mode fs.FileMode) (err error) {
	name := filepath.Join(filepath.Dir(o.path), ".espalier-"+rand.Text()[:12]+".tmp")
	o.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		o.unlock = scratch.Claim(name, ".espalier-????????????.tmp")
	}
	return err
}

func isAmong(file os.FileInfo, files []os.FileInfo) bool {
	return file.Mode().IsRegular() && slices.ContainsFunc(files, func(other os.FileInfo) bool { return os.SameFile(file, other) })
}

// commitAll puts the files in place once every one of them is safely on disk.
func commitAll(files ...*outputFile) error {
	for _, o := range files {
		if err := o.complete(); err != nil {
			return fmt.Errorf("cannot write %s: %w", o.path, err)
		}
	}
	for _, o := range files {
		if !o.direct {
			if err := os.Rename(o.file.Name(), o.path); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *outputFile) complete() (err error) {
	if o.packer != nil {
		err = o.packer.Close()
	}
	if err == nil && !o.direct {
		err = o.file.Sync()
	}
	return cmp.Or(err, o.file.Close())
}

// discard removes the file unless it has been committed.
func (o *outputFile) discard() {
	_ = o.file.Close()
	if !o.direct {
		_ = os.Remove(o.file.Name())
		o.unlock()
	}
}

// samePath reports whether two paths, which need not exist, name one file.
func samePath(a, b string) bool {
	resolve := func(path string) string {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(folder, filepath.Base(path))
		}
		path, _ = filepath.Abs(path)
		return path
	}
	return resolve(a) == resolve(b)
}

func replaceFile(path string, data []byte) error {
	out, err := createOutput(path, nil)
	if err != nil {
		return err
	}
	defer out.discard()
	if _, err := out.Write(data); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return commitAll(out)
}

// checkNotADatabase refuses the path of a SQLite file, or of the log beside one, as a place to write to.
func checkNotADatabase(path string) error {
	const mark = "SQLite format 3\x00"
	database := strings.TrimSuffix(strings.TrimSuffix(path, "-wal"), "-shm")
	if info, err := os.Stat(database); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(database)
	if err != nil {
		return nil // it may still be written to
	}
	defer file.Close()
	if start, _ := io.ReadAll(io.LimitReader(file, int64(len(mark)))); string(start) == mark {
		return fmt.Errorf("%s holds a database, and is never written over; choose another name", path)
	}
	return nil
}
