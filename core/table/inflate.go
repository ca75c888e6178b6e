package table

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// freeInflation is the size up to which any file may inflate. Small files
// often compress far better than large ones, and do no harm.
const freeInflation = 16 << 20

func (r *Reader) checkSize(size int64) error {
	if r.opts.MaxBytes > 0 && size > r.opts.MaxBytes {
		return optionErrorf("max-bytes", "the content is over the limit of %d bytes", r.opts.MaxBytes)
	}
	return nil
}

func (r *Reader) checkInflation(packed, size int64) error {
	if size > freeInflation && size/int64(r.opts.MaxInflation) > packed {
		return optionErrorf("max-inflation", "the file inflates to over %d times its size, which is the limit", r.opts.MaxInflation)
	}
	return r.checkSize(size)
}

// guard counts what is read through it, and fails for good once check does.
type guard struct {
	io.Reader
	check func(total int64) error // may be nil
	total int64
	err   error
}

func (g *guard) Read(p []byte) (n int, err error) {
	if g.err != nil {
		return 0, g.err
	}
	n, g.err = g.Reader.Read(p)
	g.total += int64(n)
	if g.check != nil {
		if err := g.check(g.total); err != nil {
			n, g.err = 0, err
		}
	}
	return n, g.err
}

// gunzip inflates a stream, and holds every prefix of it to the limits. A file's
// start is tried first, so that one which inflates hugely is refused before any
// of its rows is parsed.
func (r *Reader) gunzip(stream io.Reader, file *io.SectionReader) (io.Reader, error) {
	if file != nil {
		start := io.NewSectionReader(file, 0, 2*freeInflation/int64(r.opts.MaxInflation))
		trial, err := r.gunzip(start, nil)
		if err == nil {
			_, err = io.Copy(io.Discard, trial)
		}
		if refusal, ok := errors.AsType[*OptionError](err); ok {
			return nil, refusal
		}
	}
	packed := &guard{Reader: stream}
	inflated, err := gzip.NewReader(packed)
	if err != nil {
		return nil, fmt.Errorf("the gzip data is damaged: %w", err)
	}
	return &guard{Reader: gzipErrors{inflated}, check: func(size int64) error { return r.checkInflation(packed.total, size) }}, nil
}

// gzipErrors says what "unexpected EOF" means.
type gzipErrors struct{ io.Reader }

func (g gzipErrors) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the gzip data is damaged or cut off: %w", err)
	}
	return n, err
}

// sectionOf returns random access to the rest of in, or nil if it has none.
func sectionOf(in io.Reader) *io.SectionReader {
	file, ok := in.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	if f, ok := in.(*os.File); ok {
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
			return nil
		}
	}
	start, err1 := file.Seek(0, io.SeekCurrent)
	end, err2 := file.Seek(0, io.SeekEnd)
	_, err3 := file.Seek(start, io.SeekStart)
	if errors.Join(err1, err2, err3) != nil {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}

// openBinary gives a format that needs it random access, and turns the panics
// with which its library may meet a damaged file into errors.
func (r *Reader) openBinary(stream io.Reader, file *io.SectionReader, open func(*io.SectionReader) error) (err error) {
	r.live = false
	if file == nil {
		temp, err := newTempFile()
		if err != nil {
			return err
		}
		r.closers = append(r.closers, temp.Close)
		size, err := io.Copy(temp, stream)
		if err != nil {
			return err
		}
		file = io.NewSectionReader(temp, 0, size)
	}
	defer recoverDamage(&err)
	if err := open(file); err != nil {
		return err
	}
	next := r.next
	r.next = func() (rec record, err error) {
		defer recoverDamage(&err)
		return next()
	}
	return nil
}

func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the file is damaged: %v", cause)
	}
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
