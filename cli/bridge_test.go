package cli

// clients/python/tests has the tests of what the bridge does. These are of how it reads.

import (
	"encoding/binary"
	"io"
	"strings"
	"testing"
)

func TestBridgeEndsWithItsInput(t *testing.T) {
	for input, want := range map[string]int{"": exitOK, "nonsense\n": exitUsage, `{"sizes":[9]}` + "\nshort": exitUsage} {
		if got := espalier(t, input, "__bridge"); got.status != want || got.out != "" {
			t.Errorf("%q: got %+v", input, got)
		}
	}
}

func FuzzColumnRows(f *testing.F) {
	offsets := func(ends ...uint64) []byte {
		data, _ := binary.Append(nil, binary.NativeEndian, ends)
		return data
	}
	f.Add(offsets(0, 5, 8), []byte("1.1255kg"), []byte{1, 0}, offsets(0, 10, 10), []byte("2026-03-04"))
	f.Add(offsets(0, 9), []byte("short"), []byte{}, []byte{}, []byte{})
	f.Add(offsets(2, 1), []byte("back"), []byte{}, []byte{}, []byte{})
	f.Add(offsets(0, 1, 2), []byte("ab"), []byte{0}, []byte{}, []byte{})
	f.Fuzz(func(t *testing.T, offsets, data, numbers, nowOffsets, nows []byte) {
		rows, err := newColumnRows([][]byte{offsets, data, numbers, nowOffsets, nows})
		if err != nil {
			return
		}
		for i := range rows.texts.len() {
			if row, err := rows.Read(); err != nil || row.Number != i+1 || len(numbers) == 0 && !strings.Contains(string(data), row.Text) {
				t.Fatalf("row %d is %+v, %v", i+1, row, err)
			}
		}
		if _, err := rows.Read(); err != io.EOF { //nolint:errorlint // as a Source must return it
			t.Errorf("got %v after the last row", err)
		}
	})
}
