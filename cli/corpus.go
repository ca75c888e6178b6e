package cli

// pull writes a grammar's corpus as a folder: the file as it was uploaded, the
// labels, and a manifest that says how the file is read. push takes that folder, or any file of rows.

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

const (
	manifestFile = "corpus.json"
	labelsFile   = "labels.jsonl"
)

// corpusManifest describes a corpus, as the API does and in a folder.
type corpusManifest struct {
	Filename string            `json:"filename"`
	Reading  store.Reading     `json:"reading"`
	Pulled   map[string]string `json:"pulled,omitempty"` // the digests of the folder's files, to tell whether they were edited
}

// movedCorpus is a corpus on its way to or from the library.
type movedCorpus struct {
	corpusManifest
	file, labels []byte
}

func readManifest(folder string) (m corpusManifest, err error) {
	path := filepath.Join(folder, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(data, &m); err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	} else if !isPlainName(m.Filename) {
		return m, fmt.Errorf("%s: the filename %q is not that of a file in the folder", path, m.Filename)
	}
	return m, nil
}

func isPlainName(name string) bool {
	return filepath.IsLocal(name) && name == filepath.Base(name) && name != "."
}

// fetchCorpus returns a grammar's corpus without its labels, or nil if there is no such grammar or corpus.
func (c *apiClient) fetchCorpus(ctx context.Context, grammar libraryItem) (moved *movedCorpus, err error) {
	moved = &movedCorpus{}
	if err := c.call(ctx, "GET "+grammar.route()+"/corpus", nil, nil, &moved.corpusManifest); hasStatus(err, http.StatusNotFound) {
		return nil, nil //nolint:nilnil // there is none
	} else if err != nil {
		return nil, err
	}
	_, moved.file, _, err = c.download(ctx, grammar.route()+"/corpus/file", nil)
	return moved, err
}

// pullCorpus writes the folder of a corpus. It refuses to replace a file that has been edited.
func (c *pullCommand) pullCorpus(ctx context.Context, client *apiClient, grammar libraryItem) error {
	moved, err := client.fetchCorpus(ctx, grammar)
	if err != nil {
		return err
	} else if moved == nil {
		return fmt.Errorf("%s has no corpus", grammar.name)
	}
	if _, moved.labels, _, err = client.download(ctx, grammar.route()+"/labels", nil); err != nil {
		return err
	}
	if name := strings.ToLower(moved.Filename); !isPlainName(name) || name == manifestFile || name == labelsFile {
		moved.Filename = "rows" + filepath.Ext(name)
	}
	files := map[string][]byte{moved.Filename: moved.file, labelsFile: moved.labels}
	moved.Pulled = map[string]string{moved.Filename: digestOf(moved.file), labelsFile: digestOf(moved.labels)}
	last, err := readManifest(c.Corpus)
	if err != nil && !errors.Is(err, os.ErrNotExist) && !c.Force {
		return fmt.Errorf("nothing was written: %w; write over it with --force", err)
	}
	for name, content := range files {
		path := filepath.Join(c.Corpus, name)
		if err := checkNotADatabase(path); err != nil {
			return err
		}
		if old, err := os.ReadFile(path); err == nil && !c.Force && !bytes.Equal(old, content) && digestOf(old) != last.Pulled[name] {
			return fmt.Errorf("nothing was written, because %s has changed since it was pulled; push it if you have not, and then add --force", path)
		}
	}
	manifest, err := json.MarshalIndent(moved.corpusManifest, "", "  ")
	if err != nil {
		return err
	}
	files[manifestFile] = append(manifest, '\n')
	return writeAllInto(c.Corpus, files)
}

func writeAllInto(folder string, files map[string][]byte) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var written []*outputFile
	for name, content := range files {
		out, err := createOutput(filepath.Join(folder, name), nil)
		if err != nil {
			return err
		}
		defer out.discard()
		out.packer = nil // a .gz is compressed already
		if _, err := out.file.Write(content); err != nil {
			return err
		}
		written = append(written, out)
	}
	return commitAll(written...)
}

// corpusFlags say which corpus is pushed, and how a file is read.
type corpusFlags struct {
	Corpus        string   `group:"Corpus" placeholder:"PATH" help:"Also push the grammar's corpus and labels: a file of rows, or a folder that pull --corpus wrote."`
	ReplaceCorpus bool     `group:"Corpus" help:"Do so although the library has another corpus."`
	Column        []string `group:"Corpus" short:"c" sep:"none" placeholder:"NAME" help:"The file's column that holds the text."`
	NowColumn     string   `group:"Corpus" placeholder:"NAME" help:"The file's column that says when each text was written."`
	Expect        []string `group:"Corpus" short:"e" sep:"none" placeholder:"FIELD=COLUMN" help:"The file's column that holds a field's right values. Without it, the labels are the rows' spans."`
	Sheet         string   `group:"Corpus" placeholder:"NAME" help:"The workbook's sheet."`
	Delimiter     string   `group:"Corpus" placeholder:"CHAR" help:"The character between the file's cells."`
	HeaderRow     int      `group:"Corpus" placeholder:"N" help:"The line that names the file's columns, or -1 for none."`
}

// read returns nil if no corpus is pushed. Only a folder has labels of their own.
func (f corpusFlags) read(encoding string) (moved *movedCorpus, err error) {
	moved = &movedCorpus{}
	describesFile := len(f.Column)+len(f.Expect) > 0 || f.NowColumn+f.Sheet+f.Delimiter != "" || f.HeaderRow != 0
	if info, err := os.Stat(f.Corpus); err == nil && !info.IsDir() {
		moved.Filename, moved.Reading = info.Name(), store.Reading{Encoding: encoding, Sheet: f.Sheet, Delimiter: f.Delimiter, HeaderRow: f.HeaderRow, NowColumn: f.NowColumn}
		if len(f.Column) > 0 {
			moved.Reading.Column, moved.Reading.MoreColumns = f.Column[0], f.Column[1:]
		}
		moved.file, err = os.ReadFile(f.Corpus)
		return moved, err
	} else if err != nil && f.Corpus != "" {
		return nil, err
	} else if describesFile {
		return nil, errors.New("--column, --now-column, --expect, --sheet, --delimiter and --header-row say how a file is read, and --corpus names no file")
	} else if f.Corpus == "" {
		return nil, nil //nolint:nilnil // there is none
	}
	if moved.corpusManifest, err = readManifest(f.Corpus); err != nil {
		return nil, err
	}
	if moved.labels, err = os.ReadFile(filepath.Join(f.Corpus, labelsFile)); err != nil {
		return nil, err
	}
	moved.file, err = os.ReadFile(filepath.Join(f.Corpus, moved.Filename))
	return moved, err
}

// checkCorpus refuses to replace another corpus unasked, since the library keeps no earlier ones.
func (p *pusher) checkCorpus(ctx context.Context, grammar libraryItem) error {
	if p.corpus == nil {
		return nil
	}
	old, err := p.client.fetchCorpus(ctx, grammar)
	if err != nil || old == nil {
		return err
	}
	if !bytes.Equal(old.file, p.corpus.file) {
		if !p.Rows.ReplaceCorpus && !p.Force {
			return fmt.Errorf("nothing was pushed, because %s has another corpus, %s; add --replace-corpus", grammar.name, old.Filename)
		}
	} else if p.corpus.labels != nil && reflect.DeepEqual(old.Reading, p.corpus.Reading) {
		p.corpus.file = nil // it is there already
	}
	return nil
}

func (p *pusher) saveCorpus(ctx context.Context, grammar *pushed) error {
	if p.corpus == nil {
		return nil
	}
	var loaded struct {
		Rows, Faults int64
		Warnings     []string
		Labels       store.LabelImport
	}
	r, force := p.corpus.Reading, strconv.FormatBool(p.Force)
	if p.corpus.file != nil {
		query := url.Values{
			"filename": {p.corpus.Filename}, "format": {r.Format}, "encoding": {r.Encoding}, "sheet": {r.Sheet}, "delimiter": {r.Delimiter},
			"header_row": {strconv.Itoa(r.HeaderRow)}, "records": {r.Records}, "record_start": {r.RecordStart}, "json_path": {r.JSONPath},
			"input": {string(r.Input)}, "column": append([]string{r.Column}, r.MoreColumns...),
			"expect": p.Rows.Expect, "spans": {strconv.FormatBool(p.corpus.labels == nil)}, "force": {force},
		}
		if r.NowColumn != "" {
			query.Set("now_column", r.NowColumn)
		}
		if err := p.client.call(ctx, "PUT "+grammar.route()+"/corpus?"+query.Encode(), nil, p.corpus.file, &loaded); err != nil {
			return err
		}
		fmt.Fprintf(p.con.out, "%s: saved %s as the corpus\n", grammar.name, core.Counted(loaded.Rows, "row"))
	}
	if len(bytes.TrimSpace(p.corpus.labels)) > 0 {
		if err := p.client.call(ctx, "POST "+grammar.route()+"/labels?filename="+labelsFile+"&force="+force, nil, p.corpus.labels, &loaded.Labels); err != nil {
			return err
		}
	}
	if loaded.Labels.Saved > 0 {
		fmt.Fprintf(p.con.out, "%s: saved the labels of %s\n", grammar.name, core.Counted(loaded.Labels.Saved, "row"))
	}
	for _, warning := range loaded.Warnings {
		p.con.note(warning)
	}
	p.noteRows(loaded.Faults, "could not be read")
	p.noteRows(int64(loaded.Labels.Kept), "kept another label, which was made in the editor; --force replaces those")
	p.noteRows(int64(loaded.Labels.Conflicts), "got the label of an earlier row with the same text")
	return nil
}

func (p *pusher) noteRows(rows int64, what string) {
	if rows > 0 {
		p.con.note(core.Counted(rows, "row") + " " + what)
	}
}
