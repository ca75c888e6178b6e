package parquetfile

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

func TestEachLayoutOfTheOlderLZ4Codec(t *testing.T) {
	half := bytes.Repeat([]byte("5 kg "), 100)
	page := slices.Concat(half, half)
	block := func(data []byte) []byte {
		out := make([]byte, lz4.CompressBlockBound(len(data)))
		n, err := lz4.CompressBlock(data, out, nil)
		if err != nil {
			t.Fatal(err)
		}
		return out[:n]
	}
	size := func(data []byte) []byte { return binary.BigEndian.AppendUint32(nil, uint32(len(data))) }
	piece := slices.Concat(size(block(half)), block(half))
	var frame bytes.Buffer
	framer := lz4.NewWriter(&frame)
	if _, err := framer.Write(page); err != nil || framer.Close() != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{
		"bare":            block(page),
		"frame":           frame.Bytes(),
		"Hadoop's blocks": slices.Concat(size(half), piece, size(half), piece),
		"Hadoop's pieces": slices.Concat(size(page), piece, piece),
	} {
		if got, err := decompress(format.Lz4, data, len(page)); err != nil || !bytes.Equal(got, page) {
			t.Errorf("%s: %v", name, err)
		}
		if _, err := decompress(format.Lz4, data[:len(data)/2], len(page)); err == nil {
			t.Errorf("%s: half of it was read", name)
		}
	}
}

func TestACompressedPageOfNothingIsEmpty(t *testing.T) {
	for _, data := range [][]byte{nil, {0}} {
		if got, err := decompress(format.Snappy, data, 0); err != nil || len(got) > 0 {
			t.Errorf("%v: got %v, %v", data, got, err)
		}
	}
}

func TestHalfFloats(t *testing.T) {
	for bits, want := range map[uint16]float64{0x3e00: 1.5, 0xfbff: -65504, 0: 0, 1: 0x1p-24, 0x7c00: math.Inf(1)} {
		if got := halfFloat(bits); got != want {
			t.Errorf("%#x: got %v, want %v", bits, got, want)
		}
	}
}
