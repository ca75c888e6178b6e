package parquetfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

// chunk reads the pages of one leaf in one group of rows.
type chunk struct {
	file *File
	leaf *node

	in         *bufio.Reader
	size       int64
	codec      format.CompressionCodec
	dictionary parquet.Dictionary

	// What is left of the present page. Levels that can only be 0 are nil.
	count                    int
	repetitions, definitions []uint8
	indexes                  []int32 // into the dictionary, if values is nil
	values                   parquet.ValueReader
	one                      [1]parquet.Value
	held                     int64
}

var errShortPage = errors.New("a page holds less than its header claims")

func (c *chunk) start(meta *format.ColumnMetaData) {
	offset := meta.DataPageOffset
	if meta.DictionaryPageOffset > 0 && (offset == 0 || meta.DictionaryPageOffset < offset) {
		offset = meta.DictionaryPageOffset
	}
	size := max(min(meta.TotalCompressedSize, c.file.content.Size()-offset, c.file.content.Size()), 0)
	in := bufio.NewReaderSize(io.NewSectionReader(c.file.content, offset, size), int(min(size, 4096)))
	*c = chunk{file: c.file, leaf: c.leaf, in: in, size: size, codec: meta.Codec}
}

// readRow appends the leaf's values in the next row, and takes their size from
// room. Once that is used up it only passes over them.
func (c *chunk) readRow(values []parquet.Value, room *int) ([]parquet.Value, error) {
	for first := true; first || c.leaf.repetition > 0; first = false {
		if more, err := c.fill(); err != nil || !more && !first {
			return values, err
		} else if !more {
			return values, errors.New("it ends early")
		}
		if starts := c.repetitions == nil || c.repetitions[0] == 0; starts && !first {
			break
		} else if first && !starts {
			return values, errors.New("it starts inside a list")
		}
		value, err := c.next()
		if err != nil {
			return values, err
		}
		if !first {
			*room-- // a comma
		}
		if value.Kind() == parquet.ByteArray || value.Kind() == parquet.FixedLenByteArray {
			*room -= len(value.ByteArray())
		}
		if *room >= 0 {
			values = append(values, value)
		}
	}
	return values, nil
}

// fill reports whether there is a further value.
func (c *chunk) fill() (bool, error) {
	for c.count == 0 {
		if _, err := c.in.Peek(1); errors.Is(err, io.EOF) {
			return false, nil
		}
		if err := c.readPage(); err != nil {
			return false, unexpected(err)
		}
	}
	return true, nil
}

func (c *chunk) next() (parquet.Value, error) {
	c.count--
	var value parquet.Value
	repetition, definition := takeLevel(&c.repetitions), takeLevel(&c.definitions)
	switch {
	case definition < c.leaf.definition:
	case c.values != nil:
		if n, _ := c.values.ReadValues(c.one[:]); n == 0 { // the only error is io.EOF
			return value, errShortPage
		}
		value = c.one[0]
	case c.indexes[0] < 0 || int(c.indexes[0]) >= c.dictionary.Len():
		return value, errors.New("a value is not in the dictionary")
	default:
		value, c.indexes = c.dictionary.Index(c.indexes[0]), c.indexes[1:]
	}
	return value.Level(repetition, definition, 0), nil
}

func takeLevel(levels *[]uint8) int {
	if *levels == nil {
		return 0
	}
	level := (*levels)[0]
	*levels = (*levels)[1:]
	return int(level)
}

func (c *chunk) readPage() error {
	var header format.PageHeader
	if err := decodeThrift(c.in, c.size, &header); err != nil {
		return err
	}
	size := int(header.UncompressedPageSize)
	if header.CompressedPageSize < 0 || int64(header.CompressedPageSize) > c.size || size < 0 {
		return fmt.Errorf("a page claims %d bytes that inflate to %d, in a column of %d", header.CompressedPageSize, size, c.size)
	}
	c.file.inflated += int64(size)
	if err := c.file.limits.Check(c.file.inflated); err != nil {
		return err
	}
	data := make([]byte, header.CompressedPageSize)
	if _, err := io.ReadFull(c.in, data); err != nil {
		return err
	}
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(data) {
		return errors.New("a page does not match its checksum")
	}
	switch {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		return c.readDictionary(&header.DictionaryPageHeader.V, data, size)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		return c.readVersion1(&header.DataPageHeader.V, data, size)
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		return c.readVersion2(&header.DataPageHeaderV2.V, data, size)
	}
	return fmt.Errorf("a page of type %v cannot be read", header.Type)
}

func (c *chunk) readDictionary(header *format.DictionaryPageHeader, data []byte, size int) error {
	data, err := decompress(c.codec, data, size)
	if err != nil {
		return err
	}
	values, err := c.decodeValues(format.Plain, data, int(header.NumValues))
	if err == nil {
		c.dictionary = c.leaf.physical.NewDictionary(0, int(header.NumValues), values)
	}
	return err
}

func (c *chunk) readVersion1(header *format.DataPageHeader, data []byte, size int) error {
	data, err := decompress(c.codec, data, size)
	if err != nil {
		return err
	}
	var repetitions, definitions []byte
	if c.leaf.repetition > 0 && header.RepetitionLevelEncoding != format.RLE || c.leaf.definition > 0 && header.DefinitionLevelEncoding != format.RLE {
		return errors.New("its levels have an obsolete encoding; write the file again with a present-day program")
	}
	if c.leaf.repetition > 0 {
		repetitions, data = cutSized(data)
	}
	if c.leaf.definition > 0 {
		definitions, data = cutSized(data)
	}
	return c.startPage(int(header.NumValues), repetitions, definitions, header.Encoding, data)
}

// cutSized splits off bytes that follow their length. Both parts are empty if
// the data is too short.
func cutSized(data []byte) (sized, rest []byte) {
	if len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) {
		return nil, nil
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:]
}

func (c *chunk) readVersion2(header *format.DataPageHeaderV2, data []byte, size int) (err error) {
	middle := int(header.RepetitionLevelsByteLength)
	end := middle + int(header.DefinitionLevelsByteLength)
	if middle < 0 || end < middle || end > min(len(data), size) {
		return errShortPage
	}
	values := data[end:]
	if !header.IsCompressed.Valid || header.IsCompressed.V {
		if values, err = decompress(c.codec, values, size-end); err != nil {
			return err
		}
	}
	return c.startPage(int(header.NumValues), data[:middle], data[middle:end], header.Encoding, values)
}

func (c *chunk) startPage(count int, repetitions, definitions []byte, enc format.Encoding, data []byte) (err error) {
	if count < 0 {
		return errShortPage
	}
	const indexBytes = 4
	if err := c.hold(indexBytes*int64(count) - c.held); err != nil {
		return err
	}
	if c.repetitions, err = decodeLevels(repetitions, c.leaf.repetition, count); err != nil {
		return err
	}
	if c.definitions, err = decodeLevels(definitions, c.leaf.definition, count); err != nil {
		return err
	}
	present := count
	for _, level := range c.definitions {
		if int(level) < c.leaf.definition {
			present--
		}
	}
	c.count = count
	if present == 0 {
		return nil
	}
	return c.startValues(present, enc, data)
}

// hold accounts for memory that runs and differences inflate to, beyond the
// size of their page.
func (c *chunk) hold(size int64) error {
	c.held += size
	c.file.held += size
	return c.file.limits.Check(c.file.held)
}

func decodeLevels(data []byte, highest, count int) ([]uint8, error) {
	if highest == 0 {
		return nil, nil
	}
	levels, err := decodeRuns[uint8](data, bits.Len(uint(highest)), count)
	if len(levels) > 0 && int(slices.Max(levels)) > highest {
		return nil, errors.New("a value is nested deeper than its column")
	}
	return levels, err
}

func (c *chunk) startValues(count int, enc format.Encoding, data []byte) (err error) {
	c.values = nil
	switch {
	case enc == format.RLEDictionary || enc == format.PlainDictionary: //nolint:staticcheck // Spark still writes the older name
		if c.dictionary == nil || len(data) == 0 {
			return errShortPage
		}
		c.indexes, err = decodeRuns[int32](data[1:], int(data[0]), count)
	case enc == format.RLE && c.leaf.physical.Kind() == parquet.Boolean:
		runs, _ := cutSized(data)
		c.dictionary = booleans
		c.indexes, err = decodeRuns[int32](runs, 1, count)
	default:
		var values encoding.Values
		if values, err = c.decodeValues(enc, data, count); err == nil {
			c.values = c.leaf.physical.NewPage(0, count, values).Values()
		}
	}
	return err
}

func (c *chunk) decodeValues(enc format.Encoding, data []byte, count int) (values encoding.Values, err error) {
	if enc == format.RLE || count < 0 {
		return values, errShortPage
	}
	if err := c.checkDeltas(enc, data, count); err != nil {
		return values, err
	}
	physical := c.leaf.physical
	if values, err = physical.Decode(physical.NewValues(nil, nil), data, parquet.LookupEncoding(enc)); err != nil {
		return values, err
	}
	decoded, offsets := values.Data()
	width := int64(physical.Length()) // in bits, but in bytes for a fixed array
	if physical.Kind() == parquet.FixedLenByteArray {
		width *= 8
	}
	if physical.Kind() == parquet.ByteArray && len(offsets) <= count || 8*int64(len(decoded)) < width*int64(count) {
		return values, errShortPage
	}
	return values, nil
}

// checkDeltas looks at the sizes that the delta encodings state for themselves.
func (c *chunk) checkDeltas(enc format.Encoding, data []byte, count int) error {
	if enc != format.DeltaBinaryPacked && enc != format.DeltaLengthByteArray && enc != format.DeltaByteArray {
		return nil
	}
	var stated uint64
	rest := data
	for range 3 { // the size of a block, the parts in a block, the values
		var n int
		stated, n = binary.Uvarint(rest)
		rest = rest[max(n, 0):]
	}
	if stated != uint64(count) {
		return errShortPage
	}
	if enc != format.DeltaByteArray {
		return nil
	}
	prefixes, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, data)
	if err != nil {
		return err
	}
	var repeated int64
	for _, length := range prefixes {
		repeated += int64(max(length, 0))
	}
	return c.hold(repeated)
}

// booleans lets runs of booleans be read as runs of indexes.
var booleans = func() parquet.Dictionary {
	d := parquet.BooleanType.NewDictionary(0, 0, parquet.BooleanType.NewValues(nil, nil))
	d.Insert(make([]int32, 2), []parquet.Value{parquet.BooleanValue(false), parquet.BooleanValue(true)})
	return d
}()

// decodeRuns reads count numbers of a width in bits, stored as runs of one number
// and packed groups of eight. Unlike the library, it stops at count.
func decodeRuns[T uint8 | int32](data []byte, width, count int) ([]T, error) {
	out := make([]T, 0, count)
	for len(out) < count {
		head, n := binary.Uvarint(data)
		if n <= 0 || width > 32 {
			return nil, errShortPage
		}
		length, stride := int(min(head>>1, uint64(count))), 0
		size := (width + 7) / 8
		if head&1 == 1 {
			length, stride, size = 8*length, width, length*width
		}
		run := data[n:min(n+size, len(data))] // a last group may lack its padding
		length = min(length, count-len(out))
		if (length-1)*stride+width > 8*len(run) {
			return nil, errShortPage
		}
		for i := range length {
			var word [8]byte
			copy(word[:], run[i*stride/8:])
			out = append(out, T(binary.LittleEndian.Uint64(word[:])>>(i*stride%8)&(1<<width-1)))
		}
		data = data[n+len(run):]
	}
	return out, nil
}
