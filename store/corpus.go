package store

import (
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
	NowColumn   string       `json:"now_column"`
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

// waitingFiles is how many of a grammar's uploads may wait for their column to be chosen.
const waitingFiles = 3

// AddCorpusFile stores a file for SetCorpus, and returns its id. A file that does not
// become the corpus is deleted after an hour, or once the grammar has a few newer ones.
func (s *Store) AddCorpusFile(ctx context.Context, grammar int64, name string, content io.Reader) (int64, error) {
	if err := s.dropBlobsWhere(ctx, `item_id = ? AND name != '' AND whole ORDER BY id DESC LIMIT -1 OFFSET ?`, grammar, waitingFiles-1); err != nil {
		return 0, err
	}
	return s.writeBlob(ctx, grammar, name, copying(content))
}

// CorpusFile opens a file that was added to the grammar. Copies of the Blob read apart from each other.
func (s *Store) CorpusFile(ctx context.Context, grammar, file int64) (Blob, error) {
	return s.openBlob(ctx, grammar, file)
}

// AddRow takes a corpus's next text, with its own reference time if it has one.
type AddRow func(text string, now core.Now, fault RowFault) error

// SetCorpus is WriteCorpus for rows that are in memory.
func (s *Store) SetCorpus(ctx context.Context, grammar int64, c Corpus, rows CorpusRows) error {
	return s.WriteCorpus(ctx, grammar, c, func(add AddRow) (Reading, error) {
		for i, text := range rows.Texts {
			if err := add(text, core.Now{}, rows.Faults[i]); err != nil {
				return c.Reading, err
			}
		}
		return c.Reading, nil
	})
}

// WriteCorpus makes the texts that read finds in c.File the grammar's corpus; read tells how it
// read them. The old corpus stays until the new one is whole. With a c.ID, only that
// corpus is replaced. If the disk is full, a file that no corpus needs is deleted.
func (s *Store) WriteCorpus(ctx context.Context, grammar int64, c Corpus, read func(AddRow) (Reading, error)) error {
	count := 0
	texts, err := s.writeBlob(ctx, grammar, "", func(w io.Writer) (err error) {
		var row []byte
		c.Reading, err = read(func(text string, now core.Now, fault RowFault) error {
			if fault.Status == "" {
				fault.Message = now.String()
			}
			row, count = appendRow(row[:0], text, fault), count+1
			_, err := w.Write(row)
			return err
		})
		return err
	})
	lasting := context.WithoutCancel(ctx)
	if err == nil {
		if err = s.pointCorpusAt(ctx, grammar, c, texts, count); err != nil {
			_ = s.dropBlobs(lasting, texts) // or else it goes as a stray
		}
	}
	if errors.Is(err, ErrFull) {
		_ = s.DropCorpusFile(lasting, grammar, c.File)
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
			return errNoBlob
		}
		return err
	})
}

// DropCorpusFile deletes a file that was added to the grammar, unless it has become the corpus.
func (s *Store) DropCorpusFile(ctx context.Context, grammar, file int64) error {
	return s.dropBlobsWhere(ctx, `id = ? AND item_id = ?`, file, grammar)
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
		_ = s.dropBlobs(ctx, old.ID, old.File) // or else they go as strays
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
		texts, err := s.openBlob(ctx, grammar, c.ID)
		if err != nil {
			return err
		}
		if _, err := texts.WriteTo(rows); err != nil {
			return err
		}
		if rows.pending.Len() > 0 {
			return errDamagedCorpus
		}
		return nil
	}
}

// CorpusBytes returns about how much memory all the rows of a corpus take.
func (s *Store) CorpusBytes(ctx context.Context, grammar int64, c Corpus) (int64, error) {
	const stringBytes = 20 // in a slice that grows
	texts, err := s.openBlob(ctx, grammar, c.ID)
	if c.NowColumn != "" {
		texts.Size += 2 * stringBytes * int64(c.Rows)
	}
	return texts.Size + stringBytes*int64(c.Rows), err
}

// appendRow writes a row's text, status and message, each after its length as a uvarint.
// A row with no status has its reference time in place of the message.
func appendRow(data []byte, text string, fault RowFault) []byte {
	for _, field := range [...]string{text, fault.Status, fault.Message} {
		data = append(binary.AppendUvarint(data, uint64(len(field))), field...)
	}
	return data
}

var errDamagedCorpus = errors.New("the stored corpus is damaged")

// rowDecoder undoes appendRow, a chunk at a time. The texts of a chunk share its memory.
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
		row := corpus.Row{ID: d.id, Number: d.id/d.reading.Width() + 1, Input: d.reading.Input, Text: fields[0], Status: core.Status(fields[1])}
		if row.Status != "" {
			row.Message = fields[2]
		} else if err := row.Now.UnmarshalText([]byte(fields[2])); err != nil {
			return 0, errDamagedCorpus
		}
		d.visit(row)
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
