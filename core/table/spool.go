package table

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
)

// spoolWriter keeps packed rows in a temporary file until the last is known.
// Parquet needs each column's type before its first value, and only the values
// can tell it.
type spoolWriter struct {
	*layout
	w       io.Writer
	convert func(context.Context, *spoolWriter) error
	file    tempFile
	spool   *bufio.Writer
	origins origins
	blind   bool // nothing depends on the shapes, which stay empty

	header []string // once finished
	shapes []shape  // for each column
	tail   int      // how many columns follow the place where late ones go in
	unused []int    // the sparse columns that are left out, last first
	cells  []packed
}

func newSpoolWriter(l *layout, w io.Writer, convert func(context.Context, *spoolWriter) error) (*spoolWriter, error) {
	file, err := newTempFile()
	if err != nil {
		return nil, err
	}
	return &spoolWriter{layout: l, w: w, tail: len(l.table(nil)), convert: convert, file: file, spool: bufio.NewWriterSize(file, chunkBytes)}, nil
}

func (s *spoolWriter) newEncoder(input []string) encoder { return s.packer(input, packed.input) }
func (s *spoolWriter) release()                          { _ = s.file.Close() }

func (s *spoolWriter) write(encoded []byte, _ []string) error {
	for rows := packed(encoded); len(rows) > 0 && !s.blind; {
		s.cells, rows = rows.nextRow(s.cells[:0])
		s.growShapes(len(s.cells))
		for i, cell := range s.cells {
			s.shapes[i].add(s.origins.unpack(cell))
		}
	}
	_, _ = s.spool.Write(binary.LittleEndian.AppendUint64(nil, uint64(len(encoded)))) // the next Write repeats an error
	_, err := s.spool.Write(encoded)
	return err
}

func (s *spoolWriter) growShapes(n int) {
	if n > len(s.shapes) {
		s.shapes = widen(s.shapes, n, s.tail)
	}
}

// widen adds zero items before the last tail ones, up to the length n.
func widen[T any](items []T, n, tail int) []T {
	return slices.Insert(items, max(0, len(items)-tail), make([]T, n-len(items))...)
}

func without[T any](items []T, lastFirst []int) []T {
	for _, at := range lastFirst {
		items = slices.Delete(items, at, at+1)
	}
	return items
}

func (s *spoolWriter) finish(ctx context.Context, input []string) error {
	columns := s.table(input)
	s.growShapes(len(columns))
	for i, c := range slices.Backward(columns) {
		if c.sparse && s.shapes[i].kinds == 0 {
			s.unused = append(s.unused, i)
		}
	}
	s.header, s.shapes = without(namesOf(columns), s.unused), without(s.shapes, s.unused)
	if err := s.spool.Flush(); err != nil {
		return err
	}
	if _, err := s.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	return s.convert(ctx, s)
}

// eachRow visits the rows, each with as many cells as the header.
func (s *spoolWriter) eachRow(ctx context.Context, visit func(cells []packed) error) error {
	in := bufio.NewReaderSize(s.file, chunkBytes)
	var block []byte
	for ctx.Err() == nil {
		var size uint64
		if err := binary.Read(in, binary.LittleEndian, &size); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		block = slices.Grow(block[:0], int(size))[:size]
		if _, err := io.ReadFull(in, block); err != nil {
			return err
		}
		for rows := packed(block); len(rows) > 0; {
			s.cells, rows = rows.nextRow(s.cells[:0])
			if len(s.cells) < len(s.header) || len(s.unused) > 0 {
				s.cells = without(widen(s.cells, len(s.header)+len(s.unused), s.tail), s.unused)
			}
			if err := visit(s.cells); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// tempFile is a file that is gone once it is closed.
type tempFile struct{ *os.File }

func newTempFile() (tempFile, error) {
	file, err := os.CreateTemp("", "espalier-*")
	if err == nil {
		_ = os.Remove(file.Name()) // where an open file can be removed, even a crash leaves nothing
	}
	return tempFile{file}, err
}

func (t tempFile) Close() error {
	defer os.Remove(t.Name())
	return t.File.Close()
}
