package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errPageSize = errors.New("a page does not inflate to the size that its header claims")

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

// decompress never takes more memory than the size that the page states.
func decompress(codec format.CompressionCodec, data []byte, size int) ([]byte, error) {
	switch {
	case codec == format.Uncompressed:
		return data, nil
	case size == 0: // of a column of nulls; some programs compress nothing into something, and some do not
		return nil, nil
	}
	page := make([]byte, size)
	n, err := decompressInto(page, codec, data)
	if err == nil && n != size {
		err = errPageSize
	}
	return page, err
}

func decompressInto(page []byte, codec format.CompressionCodec, data []byte) (int, error) {
	switch codec {
	case format.Snappy:
		if n, err := snappy.DecodedLen(data); err != nil || n != len(page) {
			return n, err
		}
		out, err := snappy.Decode(page, data)
		return len(out), err
	case format.Zstd:
		decoder, err := zstdDecoder()
		if err != nil {
			return 0, err
		}
		out, err := decoder.DecodeAll(data, page[:0])
		return copy(page, out), err
	case format.Gzip:
		in, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return 0, err
		}
		return readExactly(page, in)
	case format.Brotli:
		return readExactly(page, brotli.NewReader(bytes.NewReader(data)))
	case format.Lz4Raw:
		return lz4.UncompressBlock(data, page)
	case format.Lz4:
		return decompressOldLZ4(page, data)
	}
	return 0, fmt.Errorf("the codec %v cannot be read; write the file with Snappy or Zstandard", codec)
}

// readExactly reads on to the end, where a stream has its checksum.
func readExactly(page []byte, in io.Reader) (int, error) {
	n, err := io.ReadFull(in, page)
	if err != nil {
		return n, err
	}
	surplus, err := io.Copy(io.Discard, io.LimitReader(in, 1))
	return n + int(surplus), err
}

// decompressOldLZ4 reads the codec that the format left unclear: Spark writes
// Hadoop's blocks under it, and other programs an LZ4 frame or one bare block.
func decompressOldLZ4(page, data []byte) (int, error) {
	if bytes.HasPrefix(data, []byte("\x04\x22\x4D\x18")) {
		return readExactly(page, lz4.NewReader(bytes.NewReader(data)))
	}
	if decompressHadoop(page, data) {
		return len(page), nil
	}
	return lz4.UncompressBlock(data, page)
}

// decompressHadoop reads blocks that each state their inflated size, and then
// hold one or more pieces that each state their own.
func decompressHadoop(page, data []byte) bool {
	for missing := 0; len(data) >= 4; {
		size := int(binary.BigEndian.Uint32(data))
		if data = data[4:]; missing == 0 {
			missing = size
			continue
		}
		if size > len(data) || missing > len(page) {
			return false
		}
		n, err := lz4.UncompressBlock(data[:size], page[:missing])
		if err != nil {
			return false
		}
		page, data, missing = page[n:], data[size:], missing-n
	}
	return len(page) == 0 && len(data) == 0
}
