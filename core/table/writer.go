package table

import (
	"context"
	"io"
	"unsafe"
)

// writer is an output in some format. Where a method takes columns, they are
// those that the source has had so far.
type writer interface {
	newEncoder(columns []string) encoder

	// write takes, in order, what the encoders for these columns have made.
	write(encoded []byte, columns []string) error

	// finish completes the output.
	finish(ctx context.Context, columns []string) error

	// release frees what the writer holds, whether it has finished or not.
	release()
}

// encoder adds a row's part of the output, given the outcome of each of its
// texts. It runs in a worker, so it does all of a format's work that need not be
// done in order.
type encoder func(out *output, row *Row, found []outcome) error

// isSliceOf reports whether part lies in the memory of whole. Most values are slices of their
// row's text, so an encoder that has searched that for bytes to escape need not search them.
func isSliceOf(part, whole string) bool {
	offset := uintptr(unsafe.Pointer(unsafe.StringData(part))) - uintptr(unsafe.Pointer(unsafe.StringData(whole)))
	return offset < uintptr(len(whole)) && len(part) <= len(whole)-int(offset)
}

// maxOutputBytes is how much a batch encodes before it starts to write.
const maxOutputBytes = 2 << 20

// output collects what a batch has for one writer.
type output struct {
	buf   []byte
	write func([]byte) error // waits for the earlier batches
}

// spill writes what has been collected if that is much. An encoder calls it
// between the lines of a row, since a row can have any number of them.
func (o *output) spill() error {
	if len(o.buf) < maxOutputBytes {
		return nil
	}
	err := o.write(o.buf)
	o.buf = o.buf[:0]
	return err
}

// streamWriter is a writer whose encoder leaves nothing more to do.
type streamWriter struct {
	w        io.Writer
	head     []byte // written before anything else
	encoders func(columns []string) encoder
}

func (s *streamWriter) newEncoder(columns []string) encoder { return s.encoders(columns) }

func (s *streamWriter) write(encoded []byte, _ []string) (err error) {
	if len(s.head) > 0 {
		encoded, s.head = append(s.head, encoded...), nil
	}
	if len(encoded) > 0 {
		_, err = s.w.Write(encoded)
	}
	return err
}

func (s *streamWriter) finish(context.Context, []string) error { return s.write(nil, nil) }
func (s *streamWriter) release()                               {}
