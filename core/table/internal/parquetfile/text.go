package parquetfile

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// textOf returns the exact text of a leaf's value.
func (n *node) textOf(v parquet.Value) (typed.Class, string) {
	switch v.Kind() {
	case parquet.Boolean:
		return typed.Bool, strconv.FormatBool(v.Boolean())
	case parquet.Int32:
		return n.integerText(int64(v.Int32()), uint64(v.Uint32()))
	case parquet.Int64:
		return n.integerText(v.Int64(), v.Uint64())
	case parquet.Float:
		return floatText(float64(v.Float()), 32)
	case parquet.Double:
		return floatText(v.Double(), 64)
	case parquet.Int96: // Spark's timestamp: nanoseconds of the day, and a Julian day
		const julianDayOfEpoch = 2440588
		parts := v.Int96()
		at := time.Unix((int64(parts[2])-julianDayOfEpoch)*typed.SecondsADay, int64(parts[1])<<32|int64(parts[0]))
		return typed.Instant, at.UTC().Format(typed.InstantLayout)
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return n.arrayText(v.ByteArray())
	}
	return typed.Null, ""
}

func (n *node) integerText(signed int64, unsigned uint64) (typed.Class, string) {
	switch t := n.logical.(type) {
	case *format.DateType:
		return typed.Date, time.Unix(signed*typed.SecondsADay, 0).UTC().Format(time.DateOnly)
	case *format.TimeType:
		return typed.Time, sinceEpoch(signed, t.Unit).Format(typed.TimeLayout)
	case *format.TimestampType:
		if t.IsAdjustedToUTC {
			return typed.Instant, sinceEpoch(signed, t.Unit).Format(typed.InstantLayout)
		}
		return typed.Timestamp, sinceEpoch(signed, t.Unit).Format(typed.TimestampLayout)
	case *format.DecimalType:
		return decimalText(strconv.FormatInt(signed, 10), t)
	case *format.IntType:
		if !t.IsSigned {
			return typed.Number, strconv.FormatUint(unsigned, 10)
		}
	}
	return typed.Number, strconv.FormatInt(signed, 10)
}

// maxDecimalBytes is far past the 32 bytes of the widest decimal in use. Writing
// out a longer one would take more than linear time.
const maxDecimalBytes = 1024

func (n *node) arrayText(data []byte) (typed.Class, string) {
	switch t := n.logical.(type) {
	case *format.StringType, *format.JsonType, *format.EnumType:
		return typed.Text, string(data)
	case *format.DecimalType:
		if len(data) > 0 && len(data) <= maxDecimalBytes {
			unscaled := new(big.Int).SetBytes(data)
			if data[0] >= 0x80 {
				unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
			}
			return decimalText(unscaled.String(), t)
		}
	case *format.Float16Type:
		if len(data) == 2 {
			return floatText(halfFloat(binary.LittleEndian.Uint16(data)), 64)
		}
	case *format.UUIDType:
		if id, err := uuid.FromBytes(data); err == nil {
			return typed.Text, id.String()
		}
	}
	return typed.Text, bytesText(data)
}

// bytesText reads bytes as text if they are that: some programs do not mark their strings.
func bytesText(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	return base64.StdEncoding.EncodeToString(data)
}

func decimalText(unscaled string, t *format.DecimalType) (typed.Class, string) {
	text, _ := typed.PlainNumber(unscaled, -int(t.Scale)) // it has no exponent
	return typed.Number, text
}

func sinceEpoch(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(n).UTC()
	}
	return time.Unix(0, n).UTC()
}

// halfFloat reads IEEE 754 binary16.
func halfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// floatText keeps a point in a whole number, so that it stays a float. What JSON
// has no number for is text.
func floatText(f float64, bits int) (typed.Class, string) {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return typed.Text, "NaN"
	case math.IsInf(f, 1):
		return typed.Text, "Infinity"
	case math.IsInf(f, -1):
		return typed.Text, "-Infinity"
	case size >= 1e15 || size < 1e-6 && size > 0:
		return typed.Number, strconv.FormatFloat(f, 'e', -1, bits)
	}
	text := strconv.FormatFloat(f, 'f', -1, bits)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return typed.Number, text
}
