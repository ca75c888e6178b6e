package charset

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// sampleBytes is how much of a text decides its encoding.
const sampleBytes = 64 << 10

// Reader decodes a stream to UTF-8.
//
// ASCII is the same in every encoding that has to be guessed, so the guess
// waits for the first other byte, however late that comes. Bytes that are wrong
// for the encoding come out as invalid UTF-8, which lets the caller blame the
// one row that holds them.
type Reader struct {
	source   *bufio.Reader
	encoding encoding.Encoding // nil until it is known
	decoded  io.Reader         // nil until then too
	started  bool
}

// NewReader returns a Reader of r. An empty encoding is detected; a byte order
// mark overrides a named one.
func NewReader(r io.Reader, encoding string) (*Reader, error) {
	enc, err := lookup(encoding)
	if err != nil {
		return nil, err
	}
	return &Reader{source: bufio.NewReaderSize(r, sampleBytes), encoding: enc}, nil
}

// Encoding names the encoding of what has been read so far.
func (r *Reader) Encoding() string { return nameOf(r.encoding) }

// Read waits for no more than the end of the current line, so that typed lines
// are answered at once.
func (r *Reader) Read(p []byte) (int, error) {
	if r.decoded != nil {
		return r.decoded.Read(p)
	}
	if _, err := r.source.Peek(1); err != nil {
		return 0, err
	}
	if !r.started {
		return r.start(p)
	}
	ready, _ := r.source.Peek(min(len(p), r.source.Buffered()))
	if n := asciiPrefix(ready); n > 0 || len(p) == 0 {
		return r.source.Read(p[:n])
	}
	sample, whole, err := r.sample()
	if err != nil {
		return 0, err
	}
	enc := detect(sample, whole)
	if enc == nil {
		return 0, ErrUnknown
	}
	r.use(enc)
	return r.Read(p)
}

// start settles what the first bytes can settle, and then reads.
func (r *Reader) start(p []byte) (int, error) {
	r.started = true
	sample, _, err := r.sample()
	if err != nil {
		return 0, err
	}
	for _, mark := range marks {
		if bytes.HasPrefix(sample, []byte(mark.bytes)) {
			_, _ = r.source.Discard(len(mark.bytes)) // it is in the buffer
			r.use(mark.encoding)
			return r.Read(p)
		}
	}
	if r.encoding == nil {
		r.encoding = unmarkedUTF16(sample)
	}
	if r.encoding != nil {
		r.use(r.encoding)
	}
	return r.Read(p)
}

// sample returns what is ready to be read, having waited for a line end. whole
// is true if the text ends there.
func (r *Reader) sample() (sample []byte, whole bool, err error) {
	for {
		sample, _ = r.source.Peek(r.source.Buffered())
		if len(sample) == sampleBytes || bytes.ContainsAny(sample, "\r\n") {
			return sample, false, nil
		}
		if sample, err = r.source.Peek(len(sample) + 1); errors.Is(err, io.EOF) {
			return sample, true, nil
		} else if err != nil {
			return nil, false, err
		}
	}
}

func (r *Reader) use(enc encoding.Encoding) {
	r.encoding = enc
	switch enc {
	case unicode.UTF8:
		r.decoded = r.source
	case utf16LE, utf16BE: // these can hold a real U+FFFD
		r.decoded = transform.NewReader(r.source, enc.NewDecoder())
	default:
		r.decoded = transform.NewReader(r.source, strict{enc.NewDecoder()})
	}
}

// strict spoils the U+FFFD by which a decoder hides a wrong byte.
type strict struct{ transform.Transformer }

func (s strict) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = s.Transformer.Transform(dst, src, atEOF)
	for rest := dst[:written]; ; {
		at := bytes.Index(rest, []byte(string(utf8.RuneError)))
		if at < 0 {
			return written, read, err
		}
		rest = rest[at+copy(rest[at:], "\xFF\xFF\xFF"):]
	}
}

func asciiPrefix(p []byte) int {
	for i, b := range p {
		if b >= utf8.RuneSelf {
			return i
		}
	}
	return len(p)
}
