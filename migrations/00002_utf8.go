package migrations

// Schema 1 kept lists and corpus files as they were uploaded, and detected their
// encoding at each reading. This step stores the text that was read, as UTF-8.

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/convert"
)

func storeUTF8(ctx context.Context, tx *sql.Tx) error {
	const trigger = `CREATE TRIGGER versions_are_immutable BEFORE UPDATE ON versions
BEGIN
    SELECT RAISE(ABORT, 'a published version cannot change');
END`
	// What is not whole was left by an upload that failed.
	if _, err := tx.ExecContext(ctx, `DROP TRIGGER versions_are_immutable; DELETE FROM blobs WHERE NOT whole`); err != nil {
		return err
	}
	if err := eachID(ctx, tx, `SELECT min(id) FROM versions WHERE id > ? AND format != 'xml'`, convertList); err != nil {
		return fmt.Errorf("converting a list to UTF-8: %w", err)
	}
	if err := eachID(ctx, tx, `SELECT min(file_id) FROM corpora WHERE file_id > ?`, convertCorpus); err != nil {
		return fmt.Errorf("converting a corpus to UTF-8: %w", err)
	}
	_, err := tx.ExecContext(ctx, trigger)
	return err
}

// eachID calls convert with each id that the query finds after the last.
func eachID(ctx context.Context, tx *sql.Tx, next string, convert func(context.Context, *sql.Tx, int64) error) error {
	for id := (sql.NullInt64{}); ; {
		if err := tx.QueryRowContext(ctx, next, id.Int64).Scan(&id); err != nil || !id.Valid {
			return err
		}
		if err := convert(ctx, tx, id.Int64); err != nil {
			return err
		}
	}
}

func convertList(ctx context.Context, tx *sql.Tx, version int64) error {
	var content []byte
	if err := tx.QueryRowContext(ctx, `SELECT content FROM versions WHERE id = ?`, version).Scan(&content); err != nil {
		return err
	}
	text, err := convert.OldTextToUTF8(content, "")
	if err != nil || bytes.Equal(text, content) {
		return err
	}
	digest := sha256.Sum256(text)
	_, err = tx.ExecContext(ctx, `UPDATE versions SET content = ?, digest = ? WHERE id = ?`, text, digest[:], version)
	return err
}

func convertCorpus(ctx context.Context, tx *sql.Tx, file int64) error {
	const read = `SELECT name, encoding, (SELECT coalesce(sum(length(data)), 0) FROM chunks WHERE blob_id = id)
		FROM corpora JOIN blobs ON id = file_id WHERE id = ?`
	var name, encoding string
	var size int
	if err := tx.QueryRowContext(ctx, read, file).Scan(&name, &encoding, &size); err != nil {
		return err
	}
	// Joining the chunks in SQL would take twice the memory, and fail past a gigabyte.
	content := make([]byte, 0, size)
	for number := 0; len(content) < size; number++ {
		var chunk []byte
		if err := tx.QueryRowContext(ctx, `SELECT data FROM chunks WHERE blob_id = ? AND number = ?`, file, number).Scan(&chunk); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		content = append(content, chunk...)
	}
	converted, err := convertFile(name, encoding, content)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if _, err := tx.ExecContext(ctx, `UPDATE corpora SET encoding = '' WHERE file_id = ?`, file); err != nil || converted == nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `DELETE FROM chunks WHERE blob_id = ?`, file); err != nil {
		return err
	}
	for number, chunk := range slices.Collect(slices.Chunk(converted, 1<<20)) {
		if _, err := tx.ExecContext(ctx, `INSERT INTO chunks (blob_id, number, data) VALUES (?, ?, ?)`, file, number, chunk); err != nil {
			return err
		}
	}
	return nil
}

var (
	pageName    = regexp.MustCompile(`(?i)\.(html?|xhtml)(\.gz)?$`)
	metaCharset = regexp.MustCompile(`(?i)<meta[^>]+charset\s*=\s*["']?([\w-]+)`)
)

// convertFile returns a corpus file as UTF-8, compressed if it was, or nil if it needs no change.
func convertFile(name, encoding string, content []byte) (converted []byte, err error) {
	zipped := bytes.HasPrefix(content, []byte("\x1f\x8b"))
	if zipped {
		r, err := gzip.NewReader(bytes.NewReader(content))
		if err != nil {
			return nil, err
		}
		if content, err = io.ReadAll(r); err != nil {
			return nil, err
		}
	}
	if bytes.HasPrefix(content, []byte("PK\x03\x04")) || bytes.HasPrefix(content, []byte("PAR1")) && bytes.HasSuffix(content, []byte("PAR1")) {
		return nil, nil // XLSX or Parquet
	}
	if encoding == "" && pageName.MatchString(name) && !utf8.Valid(content) {
		if m := metaCharset.FindSubmatch(content[:min(len(content), 4096)]); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
			if _, err := convert.OldTextToUTF8(nil, string(m[1])); err == nil { // the name is a known one
				encoding = string(m[1])
			}
		}
	}
	if converted, err = convert.OldTextToUTF8(content, encoding); err != nil || bytes.Equal(converted, content) {
		return nil, err
	}
	if !zipped {
		return converted, nil
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(converted); err != nil {
		return nil, err
	}
	err = w.Close()
	return packed.Bytes(), err
}
