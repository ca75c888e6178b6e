package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Corpus describes the rows that a grammar is tried on: a file as it was
// uploaded, and how its texts were read from it.
type Corpus struct {
	ID   int64  `json:"id"` // another whenever the texts are
	File int64  `json:"file"`
	Name string `json:"name"`
	Rows int    `json:"rows"` // counts the texts
	Reading
}

// Reading says how a file is read. All but Input are as in table.ReadOptions.
type Reading struct {
	Format      string       `json:"format"`
	Encoding    string       `json:"encoding"`
	Sheet       string       `json:"sheet"`
	Delimiter   string       `json:"delimiter"`
	HeaderRow   int          `json:"header_row"`
	Records     string       `json:"records"`
	RecordStart string       `json:"record_start"`
	JSONPath    string       `json:"json_path"`
	Column      string       `json:"column"`
	MoreColumns []string     `json:"more_columns"`
	Input       corpus.Input `json:"input"`
}

// Width is how many successive texts come from one row of the file.
func (r Reading) Width() int { return 1 + len(r.MoreColumns) }

// CorpusRows are a corpus's texts.
type CorpusRows struct {
	Texts  []string
	Faults map[int]RowFault // by index in Texts
}

// RowFault tells why a row of a file could not be read.
type RowFault struct{ Status, Message string }

// AddCorpusFile stores a file for SetCorpus, and returns its id. A file that
// does not become the corpus is deleted after a day.
func (s *Store) AddCorpusFile(ctx context.Context, grammar int64, name string, content io.Reader) (int64, error) {
	if err := s.dropStrayBlobs(ctx); err != nil {
		return 0, err
	}
	return s.writeBlob(ctx, grammar, name, content)
}

// ReadCorpusFile copies a file that was added to the grammar to w.
func (s *Store) ReadCorpusFile(ctx context.Context, grammar, file int64, w io.Writer) (name string, err error) {
	return s.readBlob(ctx, grammar, file, w)
}

// SetCorpus makes rows, which were read from c.File as c says, the grammar's
// corpus. The old one stays until the new one is whole. With a c.ID, only that
// corpus is replaced. If the disk is full, a file that no corpus needs is deleted.
func (s *Store) SetCorpus(ctx context.Context, grammar int64, c Corpus, rows CorpusRows) error {
	texts, err := s.writeBlob(ctx, grammar, "", bytes.NewReader(rows.encode()))
	if err == nil {
		err = s.pointCorpusAt(ctx, grammar, c, texts, len(rows.Texts))
	}
	if err != nil {
		_ = s.dropBlob(context.WithoutCancel(ctx), texts) // or else it goes as a stray
	}
	if errors.Is(err, ErrFull) {
		_ = s.DropCorpusFile(context.WithoutCancel(ctx), grammar, c.File)
	}
	return err
}

func (s *Store) pointCorpusAt(ctx context.Context, grammar int64, c Corpus, texts int64, count int) error {
	reading, err := json.Marshal(c.Reading)
	if err != nil {
		return err
	}
	const set = `INSERT OR REPLACE INTO corpora (item_id, file_id, texts_id, reading, row_count)
		SELECT item_id, id, ?, ?, ? FROM blobs WHERE id = ? AND item_id = ? AND whole AND ? IN (SELECT 0 UNION SELECT texts_id FROM corpora)`
	return s.changeCorpus(ctx, grammar, func(tx *sql.Tx) error {
		found, err := affects(tx.ExecContext(ctx, set, texts, string(reading), count, c.File, grammar, c.ID))
		if err == nil && !found {
			return fail(ErrNotFound, "that file is no longer stored; upload it again")
		}
		return err
	})
}

// DropCorpusFile deletes a file that was added to the grammar, unless it has become the corpus.
func (s *Store) DropCorpusFile(ctx context.Context, grammar, file int64) error {
	var added bool
	err := s.reader.QueryRowContext(ctx, `SELECT count(*) FROM blobs WHERE id = ? AND item_id = ?`, file, grammar).Scan(&added)
	if err != nil || !added {
		return err
	}
	return s.dropBlob(ctx, file)
}

// DeleteCorpus deletes a grammar's corpus, if it has one, and its labels.
func (s *Store) DeleteCorpus(ctx context.Context, grammar int64) error {
	if err := s.DeleteLabels(ctx, grammar); err != nil {
		return err
	}
	return s.changeCorpus(ctx, grammar, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM corpora WHERE item_id = ?`, grammar)
		return err
	})
}

// changeCorpus runs change, and then deletes what only the old corpus needed.
func (s *Store) changeCorpus(ctx context.Context, grammar int64, change func(*sql.Tx) error) error {
	var old Corpus
	err := s.write(ctx, func(tx *sql.Tx) (err error) {
		if old, err = readCorpus(ctx, tx, grammar); err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
		return change(tx)
	})
	if err == nil && old.ID != 0 {
		_, _ = s.dropBlob(ctx, old.ID), s.dropBlob(ctx, old.File) // or else they go as strays
	}
	return err
}

// Corpus describes a grammar's corpus. Without one it is ErrNotFound.
func (s *Store) Corpus(ctx context.Context, grammar int64) (Corpus, error) {
	return readCorpus(ctx, s.reader, grammar)
}

func readCorpus(ctx context.Context, q querier, grammar int64) (c Corpus, err error) {
	const read = `SELECT texts_id, file_id, name, reading, row_count FROM corpora JOIN blobs ON id = file_id WHERE corpora.item_id = ?`
	var reading []byte
	if err = q.QueryRowContext(ctx, read, grammar).Scan(&c.ID, &c.File, &c.Name, &reading, &c.Rows); err == nil {
		err = json.Unmarshal(reading, &c.Reading)
	}
	return c, orMissing(err, "the grammar has no corpus")
}

// CorpusSource reads the rows of a grammar's corpus a chunk at a time. It ends
// with ErrNotFound if the corpus is replaced or deleted meanwhile.
func (s *Store) CorpusSource(grammar int64, c Corpus) corpus.Source {
	return func(ctx context.Context, visit func(corpus.Row)) error {
		rows := &rowDecoder{ctx: ctx, reading: c.Reading, visit: visit}
		if _, err := s.readBlob(ctx, grammar, c.ID, rows); err != nil {
			return err
		}
		if rows.pending.Len() > 0 {
			return errDamagedCorpus
		}
		return nil
	}
}

// CorpusRows returns all the rows of the grammar's corpus with that ID.
func (s *Store) CorpusRows(ctx context.Context, grammar, id int64) (CorpusRows, error) {
	rows := CorpusRows{Faults: map[int]RowFault{}}
	err := s.CorpusSource(grammar, Corpus{ID: id})(ctx, func(row corpus.Row) {
		rows.Texts = append(rows.Texts, row.Text)
		if row.Status != "" {
			rows.Faults[row.ID] = RowFault{string(row.Status), row.Message}
		}
	})
	if err != nil {
		return CorpusRows{}, err
	}
	return rows, nil
}

// CorpusTexts returns the texts of a grammar's corpus; none if it has no corpus.
func (s *Store) CorpusTexts(ctx context.Context, grammar int64) ([]string, error) {
	c, err := s.Corpus(ctx, grammar)
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	rows, err := s.CorpusRows(ctx, grammar, c.ID)
	return rows.Texts, err
}

// encode writes each row's text, status and message, each after its length as a uvarint.
func (r CorpusRows) encode() (data []byte) {
	for i, text := range r.Texts {
		fault := r.Faults[i]
		for _, field := range [...]string{text, fault.Status, fault.Message} {
			data = append(binary.AppendUvarint(data, uint64(len(field))), field...)
		}
	}
	return data
}

var errDamagedCorpus = errors.New("the stored corpus is damaged")

// rowDecoder undoes encode, a chunk at a time. The texts of a chunk share its memory.
type rowDecoder struct {
	ctx     context.Context
	reading Reading
	visit   func(corpus.Row)
	id      int             // of the next row
	pending strings.Builder // its beginning
}

func (d *rowDecoder) Write(chunk []byte) (int, error) {
	d.pending.Write(chunk)
	data := d.pending.String()
	for d.ctx.Err() == nil {
		fields, rest, whole := cutRow(data)
		if !whole {
			break
		}
		d.visit(corpus.Row{
			ID: d.id, Number: d.id/d.reading.Width() + 1, Input: d.reading.Input,
			Text: fields[0], Status: core.Status(fields[1]), Message: fields[2],
		})
		d.id, data = d.id+1, rest
	}
	if len(data) < d.pending.Len() { // or else a long row would be copied for each of its chunks
		d.pending.Reset()
		d.pending.WriteString(data)
	}
	return len(chunk), d.ctx.Err()
}

// cutRow takes the first row off data, if all of it is there.
func cutRow(data string) (fields [3]string, rest string, whole bool) {
	for i := range fields {
		length, n := binary.Uvarint([]byte(data[:min(len(data), binary.MaxVarintLen64)]))
		if n <= 0 || length > uint64(len(data)-n) {
			return fields, "", false
		}
		fields[i], data = data[n:n+int(length)], data[n+int(length):]
	}
	return fields, data, true
}
