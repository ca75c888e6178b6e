package table

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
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

// checkedReader counts what is read through it, and fails for good once check does.
type checkedReader struct {
	io.Reader
	check func(total int64) error // may be nil
	total int64
	err   error
}

func (g *checkedReader) Read(p []byte) (n int, err error) {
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

// content is the bytes of a file, or of the file that it packs.
type content struct {
	name   string
	stream *bufio.Reader
	file   *io.SectionReader // nil without random access
}

// startsWith waits for a further byte only while the magic still fits. In the
// magic, ? is any byte.
func (c *content) startsWith(magic string) bool {
	for i := range len(magic) {
		if start, _ := c.stream.Peek(i + 1); len(start) <= i || start[i] != magic[i] && magic[i] != '?' {
			return false
		}
	}
	return true
}

// compression is a way to compress a stream.
type compression struct {
	name, magic string
	open        func(io.Reader) (io.ReadCloser, error)
}

var compressions = []compression{
	{"gzip", "\x1f\x8b", func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }},
	{"bzip2", "BZh?1AY&SY", openBzip2},
	{"bzip2", "BZh?\x17rE8P", openBzip2}, // of an empty file
	{"Zstandard", "\x28\xB5\x2F\xFD", openZstd},
	{"Zstandard", "?\x2A\x4D\x18", openZstd}, // pzstd starts with a frame to skip
}

var compressedName = regexp.MustCompile(`(?i)\.(gz|gzip|bz2|zstd?)$`)

func openBzip2(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }

func openZstd(r io.Reader) (io.ReadCloser, error) {
	const maxWindow = 128 << 20 // as in the zstd program
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func (c *content) compression() *compression {
	for i := range compressions {
		if c.startsWith(compressions[i].magic) {
			return &compressions[i]
		}
	}
	return nil
}

// unpack replaces compressed content, or a ZIP archive of one file, by what it
// holds. Only one layer is unpacked, since each multiplies the inflation.
func (r *Reader) unpack(c *content) error {
	var inner io.Reader
	var err error
	if method := c.compression(); method != nil {
		inner, err = r.inflate(method, c.stream, c.file)
	} else {
		if r.opts.MaxBytes > 0 {
			c.stream = bufio.NewReaderSize(&checkedReader{Reader: c.stream, check: r.checkSize}, chunkBytes)
		}
		inner, err = r.unzip(c)
	}
	c.name = compressedName.ReplaceAllString(c.name, "")
	if inner == nil || err != nil {
		return err
	}
	c.stream, c.file = bufio.NewReaderSize(inner, chunkBytes), nil
	if inner, err = r.unzip(c); inner != nil || c.compression() != nil {
		return errors.New("this is packed twice; unpack it first")
	}
	return err
}

// inflate holds every prefix of a stream to the limits. A file's start is tried
// first, so that one which inflates hugely is refused before any of its rows is parsed.
func (r *Reader) inflate(method *compression, stream io.Reader, file *io.SectionReader) (io.Reader, error) {
	if file != nil {
		start := io.NewSectionReader(file, 0, 2*freeInflation/int64(r.opts.MaxInflation))
		trial, err := r.inflate(method, start, nil)
		if err == nil {
			_, err = io.Copy(io.Discard, trial)
		}
		if refusal, ok := errors.AsType[*OptionError](err); ok {
			return nil, refusal
		}
	}
	packed := &checkedReader{Reader: stream}
	inflated, err := method.open(packed)
	if err != nil {
		return nil, fmt.Errorf("the %s data is damaged or cut off: %w", method.name, err)
	}
	r.closers = append(r.closers, func() error {
		_ = inflated.Close() // it only repeats an error of Read
		return nil
	})
	return &checkedReader{Reader: packedData{inflated, method.name}, check: func(size int64) error { return r.checkInflation(packed.total, size) }}, nil
}

// packedData says what "unexpected EOF" means.
type packedData struct {
	io.Reader
	method string
}

func (d packedData) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the %s data is damaged or cut off: %w", d.method, err)
	}
	return n, err
}

const zipMagic = "PK\x03\x04"

// unzip opens the one file of a ZIP archive, and gives the content its name. It
// returns nil for a workbook, and for content that is no archive.
func (r *Reader) unzip(c *content) (io.Reader, error) {
	if !c.startsWith(zipMagic) {
		return nil, nil
	}
	if err := r.spool(c); err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(c.file, c.file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under those paths
		return nil, fmt.Errorf("the workbook or ZIP archive is damaged or cut off: %w", err)
	}
	var files []*zip.File
	workbook := false
	for _, file := range archive.File {
		if advice := foreignParts[file.Name]; advice != "" {
			return nil, errors.New(advice)
		}
		workbook = workbook || file.Name == "[Content_Types].xml" || strings.HasPrefix(file.Name, "xl/")
		if !file.FileInfo().IsDir() && !strings.HasPrefix(path.Base(file.Name), ".") {
			files = append(files, file)
		}
	}
	switch {
	case workbook:
		return nil, nil
	case len(files) != 1:
		return nil, fmt.Errorf("this is a ZIP archive of %d files; unpack it, and read the folder or one file", len(files))
	case files[0].Flags&1 != 0:
		return nil, errors.New("this ZIP archive has a password; unpack it first")
	}
	// archive/zip holds the file to the size that it claims.
	if err := r.checkInflation(c.file.Size(), int64(min(files[0].UncompressedSize64, math.MaxInt64))); err != nil {
		return nil, err
	}
	inner, err := files[0].Open()
	if err != nil {
		return nil, fmt.Errorf("this ZIP archive cannot be read (%w); unpack it first", err)
	}
	r.closers = append(r.closers, inner.Close)
	c.name = files[0].Name
	return packedData{inner, "ZIP"}, nil
}

// spool gives content random access, by a temporary copy if need be.
func (r *Reader) spool(c *content) error {
	r.live = false
	if c.file != nil {
		return nil
	}
	temp, err := newTempFile()
	if err != nil {
		return err
	}
	r.closers = append(r.closers, temp.Close)
	size, err := io.Copy(temp, c.stream)
	c.file = io.NewSectionReader(temp, 0, size)
	c.stream = bufio.NewReader(io.NewSectionReader(temp, 0, size))
	return err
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
func (r *Reader) openBinary(c *content, open func(*io.SectionReader) error) (err error) {
	if err := cmp.Or(r.checkOptionsFit(), r.spool(c)); err != nil {
		return err
	}
	defer recoverDamage(&err)
	if err := open(c.file); err != nil {
		return err
	}
	next := r.next
	r.next = func(rec *record) (err error) {
		defer recoverDamage(&err)
		return next(rec)
	}
	return nil
}

func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the file is damaged: %v", cause)
	}
}
